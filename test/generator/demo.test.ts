import {expect, test} from 'vitest';
import {createDemoSource} from '../../source/generator/demo.ts';
import {until} from '../helpers/cli.ts';
import {runSource} from '../helpers/streams.ts';

test('the demo has a past with an outage, whose requests can be traced, and then a new error', async () => {
	const {sink, stop} = runSource(createDemoSource({}, '1'));
	await until(() => sink.liveLines('app.log').some(line => line.includes('Payment gateway')));
	await stop();
	const past = sink.lines('app.log').slice(0, -sink.liveLines('app.log').length);
	const outage = past.filter(line => line.includes('No database connection'));
	const id = /request_id=\w+/.exec(outage[0]!)![0];
	expect(outage.length).toBeGreaterThan(300);
	expect(past[past.indexOf(outage[0]!) + 2]).toMatch(/^\tat /);
	expect(past.join()).not.toContain('Payment gateway');
	expect(sink.lines('access.log').filter(line => line.includes(id))).toEqual([expect.stringContaining('" 503 ')]);
	expect(sink.liveLines('access.log').length).toBeGreaterThan(10);
	expect(sink.streams.map(({isEnded}) => isEnded)).toEqual([true, true, true]);
});
