import {setImmediate} from 'node:timers/promises';
import {afterEach, expect, test, vi} from 'vitest';
import {StatusWatch} from '../../source/ui/panes/explain/status.ts';

const log = vi.hoisted(() => ({now: 0, pulse: 'calm', isComparable: true, looks: [] as number[]}));
const LOOK_MS = 200;

vi.mock('../../source/ui/panes/explain/pulse.ts', () => ({pulseOf: () => log.pulse}));
vi.mock('../../source/ui/panes/explain/run.ts', () => ({
	async explainRecent() {
		log.looks.push(log.now);
		log.now += LOOK_MS;
		return {explanation: {findings: [], isComparable: log.isComparable}};
	},
}));

afterEach(() => vi.restoreAllMocks());

/** Gives a function that follows a log for so many seconds, and returns the times of the looks, counted from then. */
async function follow(isComparable = true) {
	log.isComparable = isComparable;
	await import('../../source/ui/panes/explain/status-text.ts');
	vi.spyOn(performance, 'now').mockImplementation(() => log.now);
	const totals = {records: 0, last: 0};
	const watch = new StatusWatch({totals, mutes: {queries: []}, now: () => log.now, redraw() {}});
	return async (seconds: number, pulseAt: (second: number) => string) => {
		const start = log.now;
		log.looks = [];
		for (let second = 0; second < seconds; second++) {
			log.pulse = pulseAt(second);
			totals.records++;
			watch.update();
			await setImmediate();
			await vi.dynamicImportSettled();
			log.now += 1000;
		}

		return log.looks.map(time => (time - start) / 1000);
	};
}

test('a calm log is seldom explained, and its first change at once', async () => {
	const looksIn = await follow();
	const inCalm = await looksIn(740, () => 'calm');
	expect(inCalm.length).toBeGreaterThan(5);
	expect(inCalm.length * LOOK_MS).toBeLessThan(0.002 * 740_000);
	const [first] = await looksIn(10, () => 'more errors');
	expect(first).toBeLessThan(4);
});

test('changes that turn out to be nothing are looked into less and less', async () => {
	const looksIn = await follow();
	const looks = await looksIn(200, String);
	expect(looks[2] - looks[1]).toBeLessThan(10);
	expect(looks.at(-1) - looks.at(-2)).toBeGreaterThan(30);
});

test('a log that was too short to tell is explained again every half minute', async () => {
	const looksIn = await follow(false);
	expect(await looksIn(100, () => 'calm')).toHaveLength(4);
});
