import fc from 'fast-check';
import {expect, test} from 'vitest';
import {Trend} from '../../source/stats/groups/trend.ts';

test('a trend counts each time in its own bucket, in any order and however far it has to widen', () => {
	const times = fc.array(fc.oneof(fc.integer({min: -90_000, max: 90_000}), fc.integer()), {minLength: 1});
	const property = fc.property(times, all => {
		const trend = new Trend();
		for (const time of all) {
			trend.add(time, 1);
		}

		const buckets = all.map(time => Math.floor(time / trend.width) - trend.first);
		expect(trend.counts.length).toBeLessThanOrEqual(32);
		expect([Math.min(...buckets), Math.max(...buckets)].map(Math.abs)).toEqual([0, trend.counts.length - 1]);
		expect(trend.counts).toEqual(trend.counts.map((_, index) => buckets.filter(one => one === index).length));
	});
	fc.assert(property, {seed: 1});
});
