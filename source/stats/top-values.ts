import {decodeText} from '../formats/text.ts';
import type {Spans} from '../records/columns/column.ts';
import {CountTable, type ListedCounts, LONGEST_COUNTED_TEXT} from '../spans/count-table.ts';
import {hashSpans} from '../spans/hash-spans.ts';

export type TopValue = {readonly value: string; readonly count: number};

/** One column per fact, in the order in which the values were first seen. Plain data, for passing between threads. */
export type SavedValues = {
	readonly size: number;
	readonly error: number;
	/** Two for each value. */
	readonly hashes: Int32Array;
	readonly counts: Float64Array;
	/** Value `n` lies between `bounds[n]` and `bounds[n + 1]` in `text`. */
	readonly bounds: Int32Array;
	readonly text: Uint8Array;
};

export const EXACT_VALUES = 98_304;
/** Longer values are told apart in full, but kept and shown only up to here. */
export const VALUE_LIMIT = LONGEST_COUNTED_TEXT;
const TEXT_LIMIT = 4 * 1024 * 1024;
// In a scan it grows only once, since growing runs too seldom to be compiled.
const FIRST_VALUES = EXACT_VALUES / 256;
// Values that take longer than this to fill it may never need the full size, and get a step between.
const TRICKLE_MS = 500;
const MIDDLE_VALUES = EXACT_VALUES / 8;
const SAMPLED_VALUES = 1024;

const sameWeight = new Float64Array(1);

/**
 * Counts values straight from their bytes, with no string or object per line. Exact up to `EXACT_VALUES` different
 * ones. Past that the rarer half is dropped, and a count may then be too low by up to `error`.
 */
export class TopValues {
	error = 0;
	/** How many different values it holds. */
	size = 0;
	/** The slot of each value, in the order in which they were first seen. */
	#slots = new Int32Array(FIRST_VALUES);
	#bounds = new Int32Array(this.#slots.length + 1);
	#text = Buffer.allocUnsafeSlow((TEXT_LIMIT * FIRST_VALUES) / EXACT_VALUES);
	readonly #table = new CountTable(this.#slots.length);
	readonly #madeAt = performance.now();

	get estimated(): boolean {
		return this.error > 0;
	}

	/** Counts each span that is not empty, and returns how many those are. */
	add(spans: Spans, weight: number): number {
		sameWeight[0] = weight;
		const values = weight > 0 ? this.#slots.length - this.size : 0;
		const textStart = this.#bounds[this.size]!;
		const counted = this.#table.countInKernel(spans, weight, {values, textStart, textEnd: this.#text.length});
		if (!counted) {
			return this.#count(spans, hashSpans(spans), sameWeight, 0);
		}

		const {slots, text, ends} = counted.entered;
		this.#slots.set(slots, this.size);
		this.#text.set(text, textStart);
		this.#bounds.set(ends, this.size + 1);
		this.size += slots.length;
		this.#count(counted.left, counted.hashes, sameWeight, 0);
		return counted.filled;
	}

	/** The most frequent values, ties in order of value. */
	top(limit: number): TopValue[] {
		// The top of a few values sets a floor that spares most others a comparison.
		const sample = this.#table.list(this.#slots.subarray(0, Math.min(this.size, SAMPLED_VALUES)), 1);
		const floor = sample.counts.sort().at(-limit);
		const {places, counts} = this.#list(floor ?? 1);
		const before = (a: number, b: number): boolean =>
			(counts[b]! - counts[a]! || this.#compare(places[a]!, places[b]!)) < 0;
		const best: number[] = [];
		for (let index = 0, least = 1; index < places.length; index++) {
			if (counts[index]! >= least && (best.length < limit || before(index, best.at(-1)!))) {
				best.splice(best.findLastIndex(other => before(other, index)) + 1, 0, index);
				best.length = Math.min(best.length, limit);
				least = best.length < limit ? 1 : counts[best.at(-1)!]!;
			}
		}

		return best.map(index => ({value: this.#textOf(places[index]!), count: counts[index]!}));
	}

	save(): SavedValues {
		const {size, error} = this;
		const {hashes, counts} = this.#list(Number.NEGATIVE_INFINITY);
		return {size, error, hashes, counts, bounds: this.#bounds, text: this.#text};
	}

	merge({size, error, hashes, counts, bounds, text}: SavedValues): void {
		this.error += error;
		const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
		this.#count({bytes, start: bounds, end: bounds.subarray(1), count: size}, hashes, counts, 1);
	}

	#list(least: number): ListedCounts {
		return this.#table.list(this.#slots.subarray(0, this.size), least);
	}

	#textOf(value: number): string {
		return decodeText(this.#text, this.#bounds[value]!, this.#bounds[value + 1]!);
	}

	/**
	 * Counting and merging share this one loop, which is then compiled once. Each span's weight is `step` further on.
	 * Returns how many spans were not empty.
	 */
	#count({bytes, start, end, count}: Spans, hashes: Int32Array, weights: Float64Array, step: number): number {
		const table = this.#table;
		let filled = 0;
		for (let span = 0; span < count; span++) {
			const first = hashes[span * 2]!;
			if (first === 0) {
				continue;
			}

			const second = hashes[span * 2 + 1]!;
			const weight = weights[span * step]!;
			const slot = table.find(first, second);
			filled++;
			if (table.isTaken(slot)) {
				table.add(slot, weight);
			} else if (weight > 0) {
				table.add(this.#append(first, second, bytes, start[span]!, end[span]!), weight);
			}
		}

		return filled;
	}

	/** Returns the new value's slot. */
	#append(first: number, second: number, bytes: Buffer, start: number, end: number): number {
		const length = Math.min(end - start, VALUE_LIMIT);
		while (this.size === this.#slots.length || this.#bounds[this.size]! + length > this.#text.length) {
			this.#makeRoom();
		}

		const value = this.size++;
		const text = this.#text;
		const place = this.#bounds[value]!;
		for (let offset = 0; offset < length; offset++) {
			text[place + offset] = bytes[start + offset]!;
		}

		this.#bounds[value + 1] = place + length;
		const slot = this.#table.enter(first, second);
		this.#slots[value] = slot;
		return slot;
	}

	/** Grows, or else keeps only the values that are more frequent than the median. */
	#makeRoom(): void {
		const old = this.save();
		if (this.#slots.length === EXACT_VALUES) {
			const floor = Math.max(1, medianOf(old.counts, old.size));
			this.error += floor;
			for (let value = 0; value < old.size; value++) {
				old.counts[value] = old.counts[value]! > floor ? old.counts[value]! : 0;
			}
		}

		const isTrickle = this.#slots.length === FIRST_VALUES && performance.now() - this.#madeAt > TRICKLE_MS;
		const values = isTrickle ? MIDDLE_VALUES : EXACT_VALUES;
		this.#table.reset(values);
		this.#bounds = new Int32Array(values + 1);
		this.#text = Buffer.allocUnsafeSlow((TEXT_LIMIT * values) / EXACT_VALUES);
		this.#slots = new Int32Array(values);
		this.size = 0;
		this.merge({...old, error: 0});
	}

	#compare(a: number, b: number): number {
		const text = this.#text;
		const bounds = this.#bounds;
		const [aLength, bLength] = [bounds[a + 1]! - bounds[a]!, bounds[b + 1]! - bounds[b]!];
		for (let offset = 0; offset < aLength && offset < bLength; offset++) {
			const difference = text[bounds[a]! + offset]! - text[bounds[b]! + offset]!;
			if (difference !== 0) {
				return difference;
			}
		}

		return aLength - bLength;
	}
}

/** The median of an evenly spaced sample of the counts. */
function medianOf(counts: Float64Array, size: number): number {
	const sample = Float64Array.from({length: 1001}, (_, index) => counts[Math.floor((index * size) / 1001)]!);
	return sample.sort()[500]!;
}
