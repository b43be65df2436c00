import type {Batch} from '../records/batch.ts';
import {DAY} from '../support/duration.ts';
import {plural} from '../support/numbers.ts';

/** Some records, and the times of the first and the last. */
type Stretch = {first: number; last: number; records: number};

/** The time that a log covers. `first` and `last` are infinite while no record states a time. */
export type Extent = {
	readonly first: number;
	readonly last: number;
	/** How many records are dated so far from the rest that they are left out, and the time of the furthest. */
	readonly strays: number;
	readonly strayTime: number;
};

export type SavedDays = readonly Stretch[];

const MOST_DAYS = 20_000;
/** Days that are further apart than this belong to different stretches. */
const GAP = 30 * DAY;
/** A few records this far from the rest are strays, even where their date is a plausible one. */
const WIDE_GAP = 300 * DAY;
const FEW = 0.1;
/** Clocks that were never set start in 1900, 1970 or 1980. */
export const EARLIEST_PLAUSIBLE = Date.UTC(1990, 0);
const AROUND_NOW = 2 * DAY;

/** Finds the time that a log covers, without the stray lines that a wrong clock dated 1970 or 2099. */
export class TimeSpan {
	readonly #days = new Map<number, Stretch>();
	/** The day that was last added to, which is nearly always the next one too. */
	#day: Stretch | undefined;
	#dayNumber = Number.NaN;
	#extent: Extent | undefined;

	get extent(): Extent {
		this.#extent ??= extentOf(this.save(), Date.now());
		return this.#extent;
	}

	/** `first` and `last` lie on one day. A negative count takes records back. */
	add(first: number, last: number, records: number): void {
		const number = Math.floor(first / DAY);
		if (number !== this.#dayNumber) {
			this.#dayNumber = number;
			this.#day = this.#dayOf(number, first);
		}

		const day = this.#day!;
		day.first = first < day.first ? first : day.first;
		day.last = last > day.last ? last : day.last;
		day.records += records;
		this.#extent = undefined;
	}

	addBatch({rows: {time}, count}: Batch, weight: number): void {
		for (let row = 0; row < count; ) {
			const dayStart = Math.floor(time[row]! / DAY) * DAY;
			const from = row;
			let first = time[row]!;
			let last = first;
			for (; row < count && time[row]! >= dayStart && time[row]! < dayStart + DAY; row++) {
				first = time[row]! < first ? time[row]! : first;
				last = time[row]! > last ? time[row]! : last;
			}

			if (row === from) {
				row++;
			} else {
				this.add(first, last, (row - from) * weight);
			}
		}
	}

	save(): SavedDays {
		return [...this.#days.values()].filter(day => day.records > 0);
	}

	merge(days: SavedDays): void {
		for (const {first, last, records} of days) {
			this.add(first, last, records);
		}
	}

	#dayOf(number: number, time: number): Stretch {
		// Past the bound, whole years share an entry. Its key is no whole number, so it is no day's.
		const hasRoom = this.#days.size < MOST_DAYS || this.#days.has(number);
		const key = hasRoom ? number : Math.floor(number / 365) + 0.5;
		const day = this.#days.get(key) ?? {first: time, last: time, records: 0};
		this.#days.set(key, day);
		return day;
	}
}

/** `2 records dated far from the rest, such as 1970-01-01, are left out of the time span`, if there are any. */
export function describeStrays({strays, strayTime}: Extent): string | undefined {
	if (strays === 0) {
		return undefined;
	}

	const date = new Date(strayTime).toISOString().split('T')[0];
	const example = strays === 1 ? ` (${date}) is` : `, such as ${date}, are`;
	return `${plural(strays, 'record')} dated far from the rest${example} left out of the time span`;
}

function extentOf(days: SavedDays, now: number): Extent {
	const stretches = stretchesOf(days);
	const total = recordsIn(stretches);
	// A plausible date wins, unless nearly the whole log has a wrong clock.
	const score = (stretch: Stretch): number => stretch.records * (isPlausible(stretch, now) ? 100 : 1);
	const main = stretches.reduce((best, stretch) => (score(stretch) >= score(best) ? stretch : best), stretches[0]!);
	if (!main) {
		return {first: Number.POSITIVE_INFINITY, last: Number.NEGATIVE_INFINITY, strays: 0, strayTime: Number.NaN};
	}

	const kept = {...main};
	const place = stretches.indexOf(main);
	for (const side of [stretches.slice(place + 1), stretches.slice(0, place).reverse()]) {
		const plausible = side.filter(stretch => isPlausible(stretch, now));
		while (plausible.length > 0 && belongs(plausible, kept, total, now)) {
			extend(kept, plausible.shift()!);
		}
	}

	const [earliest, latest] = [stretches[0]!.first, stretches.at(-1)!.last];
	const strayTime = kept.first - earliest > latest - kept.last ? earliest : latest;
	return {first: kept.first, last: kept.last, strays: total - kept.records, strayTime};
}

/** Whether the nearest of the stretches on one side is part of the log's own time. */
function belongs(side: readonly Stretch[], kept: Stretch, total: number, now: number): boolean {
	const nearest = side[0]!;
	const gap = Math.max(nearest.first - kept.last, kept.first - nearest.last);
	const isNear = gap <= Math.max(WIDE_GAP, kept.last - kept.first);
	// An old log that has come alive again must show what arrives.
	const reachesNow = side.some(stretch => stretch.last >= now - AROUND_NOW);
	return isNear || reachesNow || recordsIn(side) > total * FEW;
}

function stretchesOf(days: SavedDays): Stretch[] {
	const stretches: Stretch[] = [];
	for (const day of days.toSorted((a, b) => a.first - b.first)) {
		const latest = stretches.at(-1);
		if (latest && day.first - latest.last <= GAP) {
			extend(latest, day);
		} else {
			stretches.push({...day});
		}
	}

	return stretches;
}

function isPlausible({first, last}: Stretch, now: number): boolean {
	return last >= EARLIEST_PLAUSIBLE && first <= now + AROUND_NOW;
}

function extend(stretch: Stretch, other: Stretch): void {
	stretch.first = Math.min(stretch.first, other.first);
	stretch.last = Math.max(stretch.last, other.last);
	stretch.records += other.records;
}

function recordsIn(stretches: readonly Stretch[]): number {
	return stretches.reduce((sum, stretch) => sum + stretch.records, 0);
}
