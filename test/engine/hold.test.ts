import {afterEach, beforeEach, expect, test, vi} from 'vitest';
import type {EngineOptions} from '../../source/engine/engine.ts';
import {feedEngine} from '../helpers/feed.ts';
import {appLine} from '../helpers/logs.ts';

beforeEach(() => void vi.useFakeTimers({toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval']}));
afterEach(() => void vi.useRealTimers());

async function follow(options: Partial<EngineOptions> = {}) {
	const settled: string[] = [];
	const grown: string[][] = [];
	const feed = await feedEngine({'app.log': ''}, {backlog: 'ordered', ...options}, engine => {
		engine.onSettled(batch => {
			settled.push(...Array.from({length: batch.count}, (_, index) => batch.record(index).raw));
		});
		engine.onGrown((whole, before) => grown.push([before.record(0).raw, whole.record(0).raw]));
	});
	return {...feed, settled, grown};
}

const fatal = appLine(1, 'fatal', 'out of memory');
const half = fatal.slice(0, 23);

test('a last line without a newline is passed on within seconds, and its rest is no second record', async () => {
	const {write, settled, grown} = await follow();
	await write('app.log', half);
	vi.advanceTimersByTime(2000);
	expect(settled).toEqual([]);
	vi.advanceTimersByTime(2000);
	expect(settled).toEqual([half]);

	await write('app.log', fatal.slice(half.length));
	vi.advanceTimersByTime(10_000);
	expect(settled).toEqual([half]);
	expect(grown).toEqual([[half, fatal.trimEnd()]]);
	expect(vi.getTimerCount()).toBe(0);
});

test.each([
	['indented lines', '  retrying\n'],
	['dots on its last line', '.'],
])('an error is passed on once, within seconds, while %s keep following it', async (_, more) => {
	const {write, settled} = await follow();
	await write('app.log', `${appLine(1, 'error', 'database is down')} `);
	for (let step = 0; step < 100; step++) {
		await write('app.log', more);
		vi.advanceTimersByTime(100);
		expect(settled.length).toBeGreaterThanOrEqual(step < 40 ? 0 : 1);
	}

	expect(settled).toEqual([expect.stringContaining('database is down')]);
});

test('a half line counts once across a restart', async () => {
	const first = await follow();
	await first.write('app.log', half);
	vi.advanceTimersByTime(5000);
	const channels = first.engine.checkpoints();
	expect(channels['app.log'][0].offset).toBe(0);

	const second = await follow({resume: {savedAt: 0, channels}});
	await second.write('app.log', fatal + appLine(2, 'info', 'up'));
	vi.advanceTimersByTime(5000);
	expect(second.settled).toEqual([appLine(2, 'info', 'up').trimEnd()]);
	expect(second.grown).toEqual([[half, fatal.trimEnd()]]);

	const rotated = await follow({resume: {savedAt: 0, channels}});
	await rotated.write('app.log', appLine(7200, 'error', 'another file'));
	vi.advanceTimersByTime(5000);
	expect(rotated.settled).toHaveLength(1);
});
