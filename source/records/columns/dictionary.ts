import {Column, type Spans} from './column.ts';

/** The id of a row that does not have the field. */
export const ABSENT = -1;
/** The id of a new value for which the dictionary has no room. */
export const OVERFLOW = -2;

const FIRST_CAPACITY = 64;
const GROWTH = 4;

/** Gives each different value a small number, counting from 0, with no string made. Values are compared in full. */
export class Dictionary {
	/** How many different values it holds. */
	size = 0;
	readonly #mostValues: number;
	readonly #mostBytes: number;
	#hashes = new Int32Array(FIRST_CAPACITY);
	/** Value `n` lies between `#bounds[n]` and `#bounds[n + 1]` in `#text`. */
	#bounds = new Int32Array(FIRST_CAPACITY + 1);
	#text = Buffer.allocUnsafeSlow(FIRST_CAPACITY * 16);
	#textView = viewOf(this.#text);
	/** A hash table of each value's id plus one. */
	#slots = new Int32Array(FIRST_CAPACITY * 4);
	#ids = new Int32Array(0);

	constructor(mostValues = 100_000, mostBytes = 8 * 1024 * 1024) {
		this.#mostValues = mostValues;
		this.#mostBytes = mostBytes;
	}

	/** Each row's id, `ABSENT` or `OVERFLOW`. The array is valid until the next call, and may be longer than the column. */
	ids(column: Spans): Int32Array {
		if (this.#ids.length < column.count) {
			this.#ids = new Int32Array(column.count * 2);
		}

		this.#lookUp(column, this.#ids);
		return this.#ids;
	}

	/** The id of one value, or `OVERFLOW`. */
	idOf(text: string): number {
		single.reset(1);
		single.set(0, text);
		this.#lookUp(single, singleId);
		return singleId[0]!;
	}

	text(id: number): string {
		return this.#text.toString('utf8', this.#bounds[id], this.#bounds[id + 1]);
	}

	/** Forgets every value, and keeps the memory. */
	clear(): void {
		this.size = 0;
		this.#slots.fill(0);
	}

	// This runs for every row, so it hashes and compares four bytes at a time. A column has spare bytes at its end.
	#lookUp(column: Spans, ids: Int32Array): void {
		const {start, end, count} = column;
		const view = viewOf(column.bytes);
		for (let row = 0; row < count; row++) {
			const from = start[row]!;
			if (from < 0) {
				ids[row] = ABSENT;
				continue;
			}

			const length = end[row]! - from;
			const whole = length & ~3;
			const tailMask = ~(-1 << ((length & 3) << 3));
			const tail = view.getInt32(from + whole, true) & tailMask;
			let hash = Math.imul(tail ^ length, 0x9e_37_79_b1);
			for (let at = 0; at < whole; at += 4) {
				hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(from + at, true), 0x85_eb_ca_6b);
			}

			hash ^= hash >>> 16;
			const slots = this.#slots;
			const known = this.#textView;
			let slot = hash & (slots.length - 1);
			let id = slots[slot]! - 1;
			for (; id >= 0; slot = (slot + 1) & (slots.length - 1), id = slots[slot]! - 1) {
				const place = this.#bounds[id]!;
				if (this.#hashes[id] === hash && this.#bounds[id + 1]! - place === length) {
					let differences = (known.getInt32(place + whole, true) & tailMask) ^ tail;
					for (let at = 0; at < whole; at += 4) {
						differences |= known.getInt32(place + at, true) ^ view.getInt32(from + at, true);
					}

					if (differences === 0) {
						break;
					}
				}
			}

			ids[row] = id >= 0 ? id : this.#append(hash, column.bytes, from, length);
		}
	}

	#append(hash: number, bytes: Buffer, start: number, length: number): number {
		const place = this.#bounds[this.size]!;
		if (this.size >= this.#mostValues || place + length > this.#mostBytes) {
			return OVERFLOW;
		}

		if (this.size === this.#hashes.length) {
			this.#grow();
		}

		if (place + length + 4 > this.#text.length) {
			const larger = Buffer.allocUnsafeSlow(Math.min((place + length) * GROWTH, this.#mostBytes) + 4);
			this.#text.copy(larger, 0, 0, place);
			this.#text = larger;
			this.#textView = viewOf(larger);
		}

		const id = this.size++;
		const text = this.#text;
		for (let offset = 0; offset < length; offset++) {
			text[place + offset] = bytes[start + offset]!;
		}

		this.#bounds[id + 1] = place + length;
		this.#hashes[id] = hash;
		this.#enter(id);
		return id;
	}

	#grow(): void {
		const capacity = this.size * (this.size < 16_384 ? GROWTH : 2);
		const hashes = new Int32Array(capacity);
		const bounds = new Int32Array(capacity + 1);
		hashes.set(this.#hashes);
		bounds.set(this.#bounds);
		this.#hashes = hashes;
		this.#bounds = bounds;
		this.#slots = new Int32Array(capacity * 2);
		for (let id = 0; id < this.size; id++) {
			this.#enter(id);
		}
	}

	#enter(id: number): void {
		const slots = this.#slots;
		let slot = this.#hashes[id]! & (slots.length - 1);
		while (slots[slot] !== 0) {
			slot = (slot + 1) & (slots.length - 1);
		}

		slots[slot] = id + 1;
	}
}

const single = new Column();
const singleId = new Int32Array(1);

function viewOf(bytes: Buffer): DataView {
	return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
