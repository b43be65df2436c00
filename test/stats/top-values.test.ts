import fc from 'fast-check';
import {expect, onTestFinished, test, vi} from 'vitest';
import {EXACT_VALUES, TopValues} from '../../source/stats/top-values.ts';

function addText(values: TopValues, text: string, weight: number) {
	const bytes = Buffer.from(text);
	values.add({bytes, start: Int32Array.of(0), end: Int32Array.of(bytes.length), count: 1}, weight);
}

test('counts stay exact as the table grows, and through a merge', () => {
	const property = fc.property(fc.integer({min: 1, max: 9000}), fc.nat(240), (kinds, padding) => {
		const [one, other] = [new TopValues(), new TopValues()];
		const expected = new Map();
		for (let index = 0; index < 15_000; index++) {
			const value = `${(index * index) % kinds}`.padEnd(padding, '.');
			addText(index % 3 === 0 ? one : other, value, 1);
			expected.set(value, (expected.get(value) ?? 0) + 1);
		}

		one.merge(structuredClone(other.save()));
		const ranked = [...expected].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
		expect([one.size, one.error]).toEqual([expected.size, 0]);
		expect(one.top(50)).toEqual(ranked.slice(0, 50).map(([value, count]) => ({value, count})));
	});
	fc.assert(property, {seed: 1, numRuns: 12});
});

test('values that trickle in stay exact through both steps of growth, and a late one can lead', () => {
	const top = new TopValues();
	const now = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
	onTestFinished(() => now.mockRestore());
	for (let index = 0; index < 20_000; index++) {
		addText(top, `value ${index}`, index === 19_000 ? 9 : index === 5 ? 3 : 1);
	}

	expect([top.size, top.error]).toEqual([20_000, 0]);
	expect(top.top(3)).toEqual([
		{value: 'value 19000', count: 9},
		{value: 'value 5', count: 3},
		{value: 'value 0', count: 1},
	]);
});

test('a value that is taken back leaves the list', () => {
	const top = new TopValues();
	addText(top, 'half a li', 1);
	addText(top, 'half a li', -1);
	addText(top, 'never seen', -1);
	addText(top, 'half a line', 1);
	expect(top.top(5)).toEqual([{value: 'half a line', count: 1}]);
});

test.each([
	['values', 4 * EXACT_VALUES, 0],
	['text', 40_000, 256],
])('past its bound on %s it says how wrong it may be, and keeps what is frequent', (_, count, padding) => {
	const top = new TopValues();
	for (let index = 0; index < count; index++) {
		addText(top, index % 8 === 0 ? 'common' : `rare ${index}`.padEnd(padding), 1);
		if (index === count / 4) {
			expect(top.error).toBe(0);
		}
	}

	expect(top.size).toBeLessThanOrEqual(EXACT_VALUES);
	expect(top.error).toBeGreaterThan(0);
	expect(top.top(1)).toEqual([{value: 'common', count: count / 8}]);
});
