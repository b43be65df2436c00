import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Window} from '../../../source/alerts/rules/window.ts';

test('the count is never too high, misses at most a thirtieth of the span, and stays small', () => {
	const property = fc.property(fc.array(fc.nat(400), {maxLength: 300, size: 'max'}), gaps => {
		const window = new Window(6000);
		const arrivals: number[] = [];
		let now = 0;
		for (const gap of gaps) {
			now += gap % 3 === 0 ? gap : gap % 20;
			window.add(now);
			arrivals.push(now);
			const within = (span: number) => arrivals.filter(time => now - time <= span).length;
			expect(window.count(now)).toBeLessThanOrEqual(within(6000));
			expect(window.count(now)).toBeGreaterThanOrEqual(within(arrivals.length <= 30 ? 6000 : 5800));
			expect(window.slots.length).toBeLessThanOrEqual(2 * 62);
		}
	});
	fc.assert(property, {seed: 6, numRuns: 40});
});
