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
		if (this.counts.length === 0) {
			this.first = Math.floor(time / this.width);
		}

		for (; this.#spanWith(time) > BUCKETS; this.width *= 2) {
			// Each wider bucket starts at an even one.
			const counts = this.first % 2 === 0 ? this.counts : [0, ...this.counts];
			this.counts = counts
				.filter((_, index) => index % 2 === 0)
				.map((count, index) => count + (counts[index * 2 + 1] ?? 0));
			this.first = Math.floor(this.first / 2);
		}

		const bucket = Math.floor(time / this.width);
		for (; bucket < this.first; this.first--) {
			this.counts.unshift(0);
		}

		while (bucket >= this.first + this.counts.length) {
			this.counts.push(0);
		}
	}

	/** How many buckets it would take to reach this time too. */
	#spanWith(time: number): number {
		const bucket = Math.floor(time / this.width);
		return Math.max(bucket + 1, this.first + this.counts.length) - Math.min(bucket, this.first);
	}
}
