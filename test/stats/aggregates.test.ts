import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Column} from '../../source/records/columns/column.ts';
import {parseColumn} from '../../source/stats/aggregates/columns.ts';
import {EXACT_DISTINCT} from '../../source/stats/aggregates/distinct.ts';
import {AggregateSet} from '../../source/stats/aggregates/set.ts';
import {Histogram} from '../../source/stats/histogram.ts';
import {batchOf, lines} from '../helpers/logs.ts';

const totals = {records: 100, milliseconds: 2000};
const setOf = (...columns: string[]) => new AggregateSet(columns.map(parseColumn));
const valuesOf = (set: AggregateSet, slot = 0) => set.columns.map((_, column) => set.value(column, slot, totals));

function add(set: AggregateSet, values: unknown[], weight = 1) {
	const batch = batchOf(values.map(n => `${JSON.stringify({level: 'info', msg: 'm', n})}\n`).join(''));
	set.add(batch, new Int32Array(batch.count), weight);
}

test('a percentile is within 1% of the true one, whatever the size and sign of the numbers', () => {
	const number = fc.oneof(fc.constant(0), fc.integer(), fc.double({min: 1e-6, max: 1e12, noNaN: true}));
	fc.assert(
		fc.property(fc.array(number, {minLength: 1, maxLength: 700, size: 'max'}), fc.nat(100), (numbers, percent) => {
			const [whole, half] = [new Histogram(), new Histogram()];
			for (const [index, value] of numbers.entries()) {
				(index % 2 ? whole : half).add(value, 1);
			}

			whole.add(1e15, 1);
			whole.merge(half.save());
			whole.add(1e15, -1);
			const expected = numbers.sort((a, b) => a - b)[Math.max(0, Math.ceil((percent * numbers.length) / 100) - 1)]!;
			expect(Math.abs(whole.quantile(percent / 100) - expected)).toBeLessThanOrEqual(Math.abs(expected) * 0.008);
		}),
		{seed: 2, numRuns: 150},
	);
});

test('columns take units, and survive JSON, a merge and a record that is taken back', () => {
	const columns = ['count', 'share', 'rate', 'sum(n)', 'avg(n)', 'min(n)', 'max(n)', 'p50(n)', 'distinct(n)'];
	const [one, other] = [setOf(...columns), setOf(...columns)];
	add(one, ['1.5s', 300, 'none']);
	add(one, [1]);
	add(one, [1], -1);
	add(other, [300, '100ms']);
	other.merge(0, JSON.parse(JSON.stringify(one.save(0))));
	expect(valuesOf(other)).toEqual([5, 0.05, 2.5, 2200, 550, 100, 1500, 300, 4]);
	other.clear(0);
	expect(valuesOf(other)).toEqual([0, 0, 0, ...new Array(5).fill(Number.NaN), 0]);
});

test('percentiles hold as slots grow from lists to histograms, and after a slot is used again', () => {
	const set = setOf('p50(n)');
	const batch = batchOf(lines(3000, index => `level=info n=${index + 1}\n`));
	const slotOf = (row: number) => (row < 90 ? row % 3 : 3);
	for (const _ of [1, 2]) {
		set.add(
			batch,
			Int32Array.from({length: batch.count}, (_, row) => slotOf(row)),
		);
		expect([0, 1, 2, 3].map(slot => valuesOf(set, slot)[0])).toEqual([43, 44, 45, expect.closeTo(1545, -1.3)]);
		for (const slot of [2, 0, 3, 1]) {
			set.clear(slot);
		}
	}
});

test('a count of distinct values is marked as an estimate past its bound, and stays close', () => {
	const set = setOf('distinct(n)');
	const batch = batchOf('INFO a\n'.repeat(10_000));
	const count = EXACT_DISTINCT * 1.5;
	for (let from = 0; from < count; from += batch.count) {
		expect(set.isEstimate(0, 0)).toBe(from > EXACT_DISTINCT);
		batch.column = () => Column.of(Array.from({length: batch.count}, (_, row) => `user-${from + row}`));
		set.add(batch, new Int32Array(batch.count));
	}

	expect(Math.abs(valuesOf(set)[0]! / count - 1)).toBeLessThan(0.01);
});

test.each([
	['p95', 'needs a field'],
	['count(x)', 'takes no field'],
	['cuont', 'did you mean count?'],
	['p101(x)', 'is no column'],
])('the column %s is refused', (text, reason) => {
	expect(() => parseColumn(text)).toThrow(reason);
});
