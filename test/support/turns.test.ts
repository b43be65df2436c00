import {expect, test} from 'vitest';
import {inTurn} from '../../source/support/turns.ts';
import {FrameScheduler} from '../../source/terminal/frame-scheduler.ts';

test.each([
	['key', ['frame', 'work']],
	['news', ['work', 'frame']],
])('a frame for %s and work that was waiting run as %j', async (reason, expected) => {
	const order = [];
	const scheduler = new FrameScheduler({ready: () => true, flooded: () => false, draw: () => order.push('frame')});
	const work = inTurn(() => order.push('work'));
	scheduler.request(reason);
	await work;
	await new Promise(setImmediate);
	expect(order).toEqual(expected);
});
