import {DAY} from '../../support/duration.ts';

/** The start of a day as if it were in UTC, or NaN when there is no such day, or none that a log would state. */
export function midnightOf(year: number, month: number, day: number): number {
	if (year < 1900 || year > 2200 || month < 1 || month > 12 || day < 1) {
		return Number.NaN;
	}

	const midnight = Date.UTC(year, month - 1, day);
	return day <= 28 || midnight < Date.UTC(year, month, 1) ? midnight : Number.NaN;
}

/** The latest such day that starts no later than `limit`. */
export function latestMidnight(month: number, day: number, limit: number): number {
	const last = new Date(limit + DAY).getUTCFullYear();
	// The 29th of February can lie eight years back.
	for (let year = last; year >= last - 9; year--) {
		const midnight = midnightOf(year, month, day);
		if (midnight <= limit) {
			return midnight;
		}
	}

	return Number.NaN;
}
