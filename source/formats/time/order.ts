import type {DateOrder} from '../../records/types.ts';
import {DAY} from '../../support/duration.ts';
import {DASH, DOT} from '../bytes.ts';
import {latestMidnight, midnightOf} from './calendar.ts';
import {YEAR} from './omissions.ts';
import {fullYear} from './stamp.ts';

/** The numbers of a date such as 01/02/26, as written. The third is -1 in a date of two. */
export type Numbers = readonly [number, number, number];

export type DateOrderChoice = {
	readonly order: DateOrder;
	/** Whether the dates would make sense in another order too. */
	readonly assumed: boolean;
};

export const orderNames: Readonly<Record<DateOrder, string>> = {
	dmy: 'day, month, year',
	mdy: 'month, day, year',
	ymd: 'year, month, day',
};

/** The orders that such a date could be in, the most customary first. */
export function customaryOrders(separator: number, third: number): DateOrder[] {
	if (third < 0) {
		return ['mdy', 'dmy'];
	}

	if (third >= 100) {
		return separator === DOT || separator === DASH ? ['dmy', 'mdy'] : ['mdy', 'dmy'];
	}

	if (separator === DOT) {
		return ['dmy', 'ymd', 'mdy'];
	}

	return separator === DASH ? ['ymd', 'dmy', 'mdy'] : ['mdy', 'ymd', 'dmy'];
}

/** As `midnightOf`. `limit` places a date that has no year. */
export function midnightIn(order: DateOrder, [first, second, third]: Numbers, limit: number): number {
	const [month, day] = order === 'dmy' ? [second, first] : [first, second];
	if (third < 0) {
		return latestMidnight(month, day, limit);
	}

	return order === 'ymd' ? midnightOf(fullYear(first), second, third) : midnightOf(fullYear(third), month, day);
}

/** The order that makes most sense of some dates from one log, which was last written at `now`. */
export function chooseOrder(dates: readonly Numbers[], separator: number, now: number): DateOrderChoice {
	const readings = customaryOrders(separator, dates[0]![2]).map(order => {
		const days = dates.map(date => midnightIn(order, date, now + DAY)).filter(day => !Number.isNaN(day));
		return {order, count: days.length, first: Math.min(...days), last: Math.max(...days)};
	});
	type Reading = (typeof readings)[number];
	const best = (among: Reading[], score: (reading: Reading) => number | boolean): Reading[] => {
		const top = Math.max(...among.map(reading => Number(score(reading))));
		return among.filter(reading => Number(score(reading)) === top);
	};

	const possible = best(readings, ({count}) => count);
	let likely = best(possible, ({last}) => last <= now + DAY);
	// A log moves on by days, not by months.
	likely = best(likely, ({first, last}) => last - first < 25 * DAY);
	likely = best(likely, ({last}) => Math.abs(last - now) < 7 * DAY);
	likely = best(likely, ({last}) => last > now - 15 * YEAR);
	return {order: likely[0]!.order, assumed: possible.length > 1};
}
