import {decodeText} from '../formats/text.ts';
import {hashSpans} from './hash-spans.ts';

export type TopValue = {readonly value: string; readonly count: number};

/** Plain data, for passing between threads. */
export type SavedValues = {readonly slots: Int32Array; readonly arena: Uint8Array; readonly error: number};

const MOST_SLOTS = 131_072;
export const EXACT_VALUES = MOST_SLOTS * 0.75;
/** Longer values are told apart in full, but kept and shown only up to here. */
export const VALUE_LIMIT = 256;
const ARENA_LIMIT = 4 * 1024 * 1024;

// A slot is six integers, so that a look-up touches one cache line: two hashes, a place, a length and a float count.
const STRIDE = 6;
const SECOND_HASH = 1;
const PLACE = 2;
const LENGTH = 3;

/**
 * Counts values straight from their bytes, with no string or object per line. Exact up to `EXACT_VALUES` different
 * ones. Past that the rarer half is dropped, and a count may then be too low by up to `error`.
 */
export class TopValues {
	error = 0;
	/** How many different values it holds. */
	size = 0;
	#slots = new Int32Array(256 * STRIDE);
	#counts = new Float64Array(this.#slots.buffer);
	#mask = 255;
	#arena = Buffer.allocUnsafeSlow(1024);
	#used = 0;

	get estimated(): boolean {
		return this.error > 0;
	}

	/** Counts each span that is not empty. All are hashed before any is looked up, so that the cache misses overlap. */
	add(bytes: Buffer, starts: ArrayLike<number>, ends: ArrayLike<number>, count: number, weight: number): void {
		const hashes = hashSpans(bytes, starts, ends, count);
		for (let index = 0; index < count; index++) {
			const first = hashes[index * 2]!;
			if (first === 0) {
				continue;
			}

			const second = hashes[index * 2 + 1]!;
			const slot = (second >>> 15) & this.#mask;
			if (this.#slots[slot * STRIDE] === first && this.#slots[slot * STRIDE + SECOND_HASH] === second) {
				this.#counts[slot * 3 + 2]! += weight;
			} else {
				this.#count(first, second, bytes, starts[index]!, Math.min(ends[index]! - starts[index]!, VALUE_LIMIT), weight);
			}
		}
	}

	addText(text: string, weight: number): void {
		const bytes = Buffer.from(text);
		this.add(bytes, [0], [bytes.length], 1, weight);
	}

	/** The most frequent values, ties in order of value. */
	top(limit: number): TopValue[] {
		const counts = this.#counts;
		const best: number[] = [];
		const before = (a: number, b: number): boolean =>
			(counts[b / 2 + 2]! - counts[a / 2 + 2]! || this.#compare(a, b)) < 0;
		for (let slot = 0; slot < this.#slots.length; slot += STRIDE) {
			if (counts[slot / 2 + 2]! > 0 && (best.length < limit || before(slot, best.at(-1)!))) {
				const place = best.findIndex(other => before(slot, other));
				best.splice(place < 0 ? best.length : place, 0, slot);
				best.length = Math.min(best.length, limit);
			}
		}

		return best.map(slot => {
			const start = this.#slots[slot + PLACE]!;
			return {value: decodeText(this.#arena, start, start + this.#slots[slot + LENGTH]!), count: counts[slot / 2 + 2]!};
		});
	}

	save(): SavedValues {
		return {slots: this.#slots, arena: this.#arena, error: this.error};
	}

	merge(saved: SavedValues): void {
		this.error += saved.error;
		this.#copyFrom(saved, 0);
	}

	#count(first: number, second: number, bytes: Uint8Array, start: number, length: number, weight: number): void {
		const slots = this.#slots;
		let index = (second >>> 15) & this.#mask;
		for (; slots[index * STRIDE] !== 0; index = (index + 1) & this.#mask) {
			if (slots[index * STRIDE] === first && slots[index * STRIDE + SECOND_HASH] === second) {
				this.#counts[index * 3 + 2]! += weight;
				return;
			}
		}

		if (weight <= 0) {
			return;
		}

		// A sparse table has few collisions, so it fills up only once it can grow no more.
		const room = this.#mask + 1 < MOST_SLOTS ? (this.#mask + 1) / 4 : EXACT_VALUES;
		if (this.size >= room || this.#used + length > this.#arena.length) {
			this.#makeRoom(length);
			this.#count(first, second, bytes, start, length, weight);
			return;
		}

		const arena = this.#arena;
		const place = this.#used;
		for (let offset = 0; offset < length; offset++) {
			arena[place + offset] = bytes[start + offset]!;
		}

		slots[index * STRIDE] = first;
		slots[index * STRIDE + SECOND_HASH] = second;
		slots[index * STRIDE + PLACE] = place;
		slots[index * STRIDE + LENGTH] = length;
		this.#counts[index * 3 + 2] = weight;
		this.#used += length;
		this.size++;
	}

	#makeRoom(length: number): void {
		if (this.size >= EXACT_VALUES || this.#used + length > ARENA_LIMIT) {
			this.#dropRarerHalf();
		} else if (this.#used + length > this.#arena.length) {
			const larger = Buffer.allocUnsafeSlow(Math.min(ARENA_LIMIT, this.#arena.length * 16));
			this.#arena.copy(larger);
			this.#arena = larger;
		} else {
			this.#grow();
		}
	}

	/** In few large steps, since this runs too seldom to be compiled. */
	#grow(): void {
		const old = this.#slots;
		this.#allocate(Math.min(MOST_SLOTS, (this.#mask + 1) * 8));
		const slots = this.#slots;
		for (let from = 0; from < old.length; from += STRIDE) {
			if (old[from] !== 0) {
				let index = (old[from + SECOND_HASH]! >>> 15) & this.#mask;
				while (slots[index * STRIDE] !== 0) {
					index = (index + 1) & this.#mask;
				}

				for (let part = 0; part < STRIDE; part++) {
					slots[index * STRIDE + part] = old[from + part]!;
				}
			}
		}
	}

	#dropRarerHalf(): void {
		const old = this.save();
		const floor = this.#medianCount();
		this.error += floor;
		this.#allocate(this.#mask + 1);
		this.#arena = Buffer.allocUnsafeSlow(this.#arena.length);
		this.#used = 0;
		this.size = 0;
		this.#copyFrom(old, floor);
	}

	#allocate(capacity: number): void {
		this.#slots = new Int32Array(capacity * STRIDE);
		this.#counts = new Float64Array(this.#slots.buffer);
		this.#mask = capacity - 1;
	}

	#copyFrom({slots, arena}: SavedValues, floor: number): void {
		const counts = new Float64Array(slots.buffer);
		for (let slot = 0; slot < slots.length; slot += STRIDE) {
			const count = counts[slot / 2 + 2]!;
			if (count > floor) {
				this.#count(
					slots[slot]!,
					slots[slot + SECOND_HASH]!,
					arena,
					slots[slot + PLACE]!,
					slots[slot + LENGTH]!,
					count,
				);
			}
		}
	}

	#medianCount(): number {
		const sample: number[] = [];
		for (let index = 0; index <= this.#mask && sample.length < 1001; index++) {
			if (this.#slots[index * STRIDE] !== 0) {
				sample.push(this.#counts[index * 3 + 2]!);
			}
		}

		return Math.max(1, sample.sort((a, b) => a - b)[sample.length >> 1]!);
	}

	#compare(a: number, b: number): number {
		const slots = this.#slots;
		const shared = Math.min(slots[a + LENGTH]!, slots[b + LENGTH]!);
		for (let offset = 0; offset < shared; offset++) {
			const difference = this.#arena[slots[a + PLACE]! + offset]! - this.#arena[slots[b + PLACE]! + offset]!;
			if (difference !== 0) {
				return difference;
			}
		}

		return slots[a + LENGTH]! - slots[b + LENGTH]!;
	}
}
