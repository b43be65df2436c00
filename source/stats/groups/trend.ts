import {SECOND} from '../../support/duration.ts';

const BUCKETS = 32;

export type SavedTrend = {readonly width: number; readonly first: number; readonly counts: readonly number[]};

/** A small histogram over time that widens its buckets to hold whatever it is given. */
export class Trend implements SavedTrend {
	width = SECOND;
	/** The number of the first bucket, counted from the epoch. */
	first = Number.NaN;
	counts: number[] = [];

	add(time: number, weight: number): void {
		const index = Math.floor(time / this.width) - this.first;
		if (index >= 0 && index < this.counts.length) {
			this.counts[index]! += weight;
		} else {
			this.#stretch(time);
			this.counts[Math.floor(time / this.width) - this.first]! += weight;
		}
	}

	merge({width, first, counts}: SavedTrend): void {
		for (const [index, count] of counts.entries()) {
			this.add((first + index + 0.5) * width, count);
		}
	}

	/** The counts in `slots` equal parts of the time from `start` to `end`. */
	resample(start: number, end: number, slots: number): number[] {
		const result = new Array<number>(slots).fill(0);
		const slotOf = (time: number): number => Math.max(0, Math.min(slots, ((time - start) / (end - start)) * slots));
		for (const [index, count] of this.counts.entries()) {
			const from = slotOf((this.first + index) * this.width);
			const to = slotOf((this.first + index + 1) * this.width);
			// A few records spread over several slots would look like more than there are.
			if (count <= Math.ceil(to) - Math.floor(from)) {
				result[Math.min(slots - 1, Math.floor((from + to) / 2))]! += count;
				continue;
			}

			for (let slot = Math.floor(from); slot < to; slot++) {
				result[slot]! += (count * (Math.min(to, slot + 1) - Math.max(from, slot))) / (to - from);
			}
		}

		return result;
	}

	#stretch(time: number): void {
		const old = {...this};
		const low = old.counts.length > 0 ? Math.min(time, old.first * old.width) : time;
		const high = old.counts.length > 0 ? Math.max(time, (old.first + old.counts.length - 1) * old.width) : time;
		while (Math.floor(high / this.width) - Math.floor(low / this.width) >= BUCKETS) {
			this.width *= 2;
		}

		this.first = Math.floor(low / this.width);
		this.counts = new Array<number>(Math.floor(high / this.width) - this.first + 1).fill(0);
		this.merge(old);
	}
}
