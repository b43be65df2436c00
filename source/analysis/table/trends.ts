import {ERROR} from '../../records/levels.ts';
import {SlotNumbers} from '../../stats/aggregates/slot-numbers.ts';
import type {Aggregate, SlottedRows} from '../../stats/aggregates/types.ts';

/** `TREND_STEPS` steps of time. Records outside them are in no trend. Plain data. */
export type TrendAxis = {readonly from: number; readonly step: number};
export type TrendKind = 'records' | 'errors' | 'duration';

export const TREND_STEPS = 48;
// Each step has its records, its errors, the sum of its durations, and how many durations that is.
const RECORDS = 0;
const ERRORS = 1;
const DURATION_SUM = 2;
const DURATIONS = 3;
const PER_STEP = 4;
const PER_SLOT = TREND_STEPS * PER_STEP;
/** Steps are joined until they have this many durations, since the mean of fewer is mostly chance. */
const LEAST_DURATIONS = 20;
/** Many logs round to the millisecond, so a mean below that is no basis for a factor. */
const LEAST_MEAN = 1;

/** How each row's records, errors and mean duration ran over time. It saves pairs of a place and its number. */
export class Trends extends SlotNumbers implements Aggregate<number[]> {
	readonly #axis: TrendAxis;

	constructor(axis: TrendAxis) {
		super(PER_SLOT);
		this.#axis = axis;
	}

	/** The trend up to a time, in so many cells. */
	cells(slot: number, kind: TrendKind, until: number, count: number): number[] {
		const steps = Math.max(1, Math.min(TREND_STEPS, Math.ceil((until - this.#axis.from) / this.#axis.step)));
		return Array.from({length: count}, (_, cell) => {
			const first = Math.floor((cell * steps) / count);
			const end = Math.max(first + 1, Math.floor(((cell + 1) * steps) / count));
			const sum = (part: number): number => this.#sum(slot, first, end, part);
			if (kind === 'duration') {
				return sum(DURATION_SUM) / sum(DURATIONS) || 0;
			}

			// Cells span unequal numbers of steps, so a sum would show a pattern that the log does not have.
			return sum(kind === 'errors' ? ERRORS : RECORDS) / (end - first);
		});
	}

	/** The greatest factor by which the mean duration of some stretch exceeds that of the time before. NaN with too few. */
	slowdown(slot: number): number {
		const numbers = this.values;
		let greatest = Number.NaN;
		let leastEarlierMean = Number.POSITIVE_INFINITY;
		let [sum, count, earlierSum, earlierCount] = [0, 0, 0, 0];
		for (let place = slot * PER_SLOT; place < (slot + 1) * PER_SLOT; place += PER_STEP) {
			sum += numbers[place + DURATION_SUM]!;
			count += numbers[place + DURATIONS]!;
			if (count < LEAST_DURATIONS) {
				continue;
			}

			if (earlierCount > 0) {
				greatest = Math.max(greatest || 0, sum / count / Math.max(leastEarlierMean, LEAST_MEAN));
			}

			earlierSum += sum;
			earlierCount += count;
			leastEarlierMean = Math.min(leastEarlierMean, earlierSum / earlierCount);
			sum = 0;
			count = 0;
		}

		return greatest;
	}

	add(rows: SlottedRows, weight: number): void {
		const {batch, slots} = rows;
		const {time, level} = batch.rows;
		const durations = rows.numbers('@duration');
		const {from, step} = this.#axis;
		const numbers = this.values;
		for (let row = 0; row < batch.count; row++) {
			const index = Math.floor((time[row]! - from) / step);
			if (slots[row]! >= 0 && index >= 0 && index < TREND_STEPS) {
				const place = slots[row]! * PER_SLOT + index * PER_STEP;
				numbers[place + RECORDS]! += weight;
				numbers[place + ERRORS]! += weight * +(level[row]! <= ERROR);
				if (!Number.isNaN(durations[row])) {
					numbers[place + DURATION_SUM]! += weight * durations[row]!;
					numbers[place + DURATIONS]! += weight;
				}
			}
		}
	}

	save(slot: number): number[] {
		const saved: number[] = [];
		for (let place = 0; place < PER_SLOT; place++) {
			if (this.values[slot * PER_SLOT + place] !== 0) {
				saved.push(place, this.values[slot * PER_SLOT + place]!);
			}
		}

		return saved;
	}

	merge(slot: number, saved: number[]): void {
		for (let index = 0; index < saved.length; index += 2) {
			this.values[slot * PER_SLOT + saved[index]!]! += saved[index + 1]!;
		}
	}

	#sum(slot: number, first: number, end: number, part: number): number {
		let sum = 0;
		for (let step = first; step < end; step++) {
			sum += this.values[slot * PER_SLOT + step * PER_STEP + part]!;
		}

		return sum;
	}
}
