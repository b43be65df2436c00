import {groupSpans} from '../formats/fields/spans.ts';
import {decodeText} from '../formats/text.ts';
import {hashSpans} from './hash-spans.ts';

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
export const VALUE_LIMIT = 256;
const TEXT_LIMIT = 4 * 1024 * 1024;
// In few large steps, since growing runs too seldom to be compiled.
const GROWTH = 16;
const SLOTS_PER_VALUE = 8 / 3;

// A table of more values than this does not stay in the processor's cache between batches.
const CACHED_VALUES = 4096;

const sameWeight = new Float64Array(1);
/** Keeps the compiler from dropping reads whose values are not needed. */
const prefetched = new Float64Array(1);

/**
 * Counts values straight from their bytes, with no string or object per line. Exact up to `EXACT_VALUES` different
 * ones. Past that the rarer half is dropped, and a count may then be too low by up to `error`.
 */
export class TopValues {
	error = 0;
	/** How many different values it holds. */
	size = 0;
	// The columns are dense, so that the frequent values stay in the processor's cache and merging skips no holes.
	#counts = new Float64Array(EXACT_VALUES / GROWTH ** 2);
	#hashes = new Int32Array(this.#counts.length * 2);
	#bounds = new Int32Array(this.#counts.length + 1);
	#text = Buffer.allocUnsafeSlow(TEXT_LIMIT / GROWTH ** 2);
	/** A hash table of each value's number plus one. */
	#slots = new Int32Array(this.#counts.length * SLOTS_PER_VALUE);

	get estimated(): boolean {
		return this.error > 0;
	}

	/** Counts each span that is not empty. All are hashed before any is looked up, so that the cache misses overlap. */
	add(bytes: Buffer, starts: Int32Array, ends: Int32Array, count: number, weight: number): void {
		const groups = weight === 1 ? groupSpans({bytes, start: starts, end: ends, count}) : undefined;
		const spans = groups ?? {bytes, start: starts, end: ends, count};
		const hashes = groups?.hashes() ?? hashSpans(bytes, starts, ends, count);
		sameWeight[0] = weight;
		if (this.size > CACHED_VALUES) {
			this.#prefetch(hashes, spans.count);
		}

		this.#count(hashes, bytes, spans.start, spans.end, spans.count, groups?.sizes ?? sameWeight, groups ? 1 : 0);
	}

	addText(text: string, weight: number): void {
		const bytes = Buffer.from(text);
		this.add(bytes, Int32Array.of(0), Int32Array.of(bytes.length), 1, weight);
	}

	/** The most frequent values, ties in order of value. */
	top(limit: number): TopValue[] {
		const counts = this.#counts;
		const best: number[] = [];
		const before = (a: number, b: number): boolean => (counts[b]! - counts[a]! || this.#compare(a, b)) < 0;
		let least = 1;
		const next = (from: number): number => nextAtLeast(counts, from, this.size, least);
		for (let value = next(0); value < this.size; value = next(value + 1)) {
			if (best.length < limit || before(value, best.at(-1)!)) {
				const place = best.findIndex(other => before(value, other));
				best.splice(place < 0 ? best.length : place, 0, value);
				best.length = Math.min(best.length, limit);
				least = best.length < limit ? 1 : counts[best.at(-1)!]!;
			}
		}

		return best.map(value => ({
			value: decodeText(this.#text, this.#bounds[value]!, this.#bounds[value + 1]!),
			count: counts[value]!,
		}));
	}

	save(): SavedValues {
		const {size, error} = this;
		return {size, error, hashes: this.#hashes, counts: this.#counts, bounds: this.#bounds, text: this.#text};
	}

	merge({size, error, hashes, counts, bounds, text}: SavedValues): void {
		this.error += error;
		const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
		this.#count(hashes, bytes, bounds, bounds.subarray(1), size, counts, 1);
	}

	/** Touches what `#count` will read. With no branch to guess, the processor waits for many cache misses at once. */
	#prefetch(hashes: Int32Array, count: number): void {
		const slots = this.#slots;
		const known = this.#hashes;
		const counts = this.#counts;
		let sum = 0;
		for (let span = 0; span < count; span++) {
			const entry = slots[firstSlot(slots, hashes[span * 2 + 1]!)]!;
			// An empty slot gives value 0.
			const value = (entry - 1) & ~((entry - 1) >> 31);
			sum += known[value * 2]! + counts[value]!;
		}

		prefetched[0] = sum;
	}

	/** Counting and merging share this one loop, which is then compiled once. Each span's weight is `step` further on. */
	#count(
		hashes: Int32Array,
		bytes: Buffer,
		starts: Int32Array,
		ends: Int32Array,
		count: number,
		weights: Float64Array,
		step: number,
	): void {
		for (let span = 0; span < count; span++) {
			const first = hashes[span * 2]!;
			if (first === 0) {
				continue;
			}

			const second = hashes[span * 2 + 1]!;
			const weight = weights[span * step]!;
			const slots = this.#slots;
			const known = this.#hashes;
			let slot = firstSlot(slots, second);
			let value = slots[slot]! - 1;
			while (value >= 0 && ((known[value * 2]! ^ first) | (known[value * 2 + 1]! ^ second)) !== 0) {
				slot = (slot + 1) & (slots.length - 1);
				value = slots[slot]! - 1;
			}

			if (value < 0 && weight > 0) {
				value = this.#append(first, second, bytes, starts[span]!, ends[span]!);
			}

			if (value >= 0) {
				this.#counts[value]! += weight;
			}
		}
	}

	#append(first: number, second: number, bytes: Buffer, start: number, end: number): number {
		const length = Math.min(end - start, VALUE_LIMIT);
		while (this.size === this.#counts.length || this.#bounds[this.size]! + length > this.#text.length) {
			this.#makeRoom();
		}

		const value = this.size++;
		const text = this.#text;
		const place = this.#bounds[value]!;
		for (let offset = 0; offset < length; offset++) {
			text[place + offset] = bytes[start + offset]!;
		}

		this.#bounds[value + 1] = place + length;
		this.#hashes[value * 2] = first;
		this.#hashes[value * 2 + 1] = second;
		enter(this.#slots, second, value);
		return value;
	}

	/** Grows, or else keeps only the values that are more frequent than the median. */
	#makeRoom(): void {
		const old = this.save();
		const full = old.counts.length === EXACT_VALUES;
		const room = full ? EXACT_VALUES : old.counts.length * GROWTH;
		if (full) {
			const floor = Math.max(1, medianOf(old.counts, old.size));
			this.error += floor;
			for (let value = 0; value < old.size; value++) {
				old.counts[value] = old.counts[value]! > floor ? old.counts[value]! : 0;
			}
		}

		this.#counts = new Float64Array(room);
		this.#hashes = new Int32Array(room * 2);
		this.#bounds = new Int32Array(room + 1);
		this.#text = Buffer.allocUnsafeSlow((TEXT_LIMIT * room) / EXACT_VALUES);
		this.#slots = new Int32Array(room * SLOTS_PER_VALUE);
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

function firstSlot(slots: Int32Array, hash: number): number {
	return (hash >>> 14) & (slots.length - 1);
}

function enter(slots: Int32Array, hash: number, value: number): void {
	let slot = firstSlot(slots, hash);
	while (slots[slot] !== 0) {
		slot = (slot + 1) & (slots.length - 1);
	}

	slots[slot] = value + 1;
}

function nextAtLeast(counts: Float64Array, from: number, size: number, least: number): number {
	let value = from;
	while (value < size && counts[value]! < least) {
		value++;
	}

	return value;
}

/** Of an even sample. */
function medianOf(counts: Float64Array, size: number): number {
	const sample = Float64Array.from({length: 1001}, (_, index) => counts[Math.floor((index * size) / 1001)]!);
	return sample.sort()[500]!;
}
