/** Whole numbers up to this size take one to four bytes. Any other takes nine. */
const SMALL = 2 ** 26;
const FLOAT_FOLLOWS = 1;

/** Lists of numbers as bytes. As arrays, the figures of 100,000 rows would take ten times the memory between threads. */
export class PackedLists {
	#bytes: Buffer;
	#at = 0;

	/** Takes the bytes to read, or none for writing. */
	constructor(bytes: Uint8Array = new Uint8Array(0)) {
		this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
	}

	get written(): Uint8Array {
		return this.#bytes.subarray(0, this.#at);
	}

	write(lists: readonly (readonly number[])[]): void {
		const room = lists.reduce((sum, list) => sum + (list.length + 1) * 9, 9);
		if (this.#at + room > this.#bytes.length) {
			const larger = Buffer.allocUnsafeSlow((this.#at + room) * 2);
			this.#bytes.copy(larger, 0, 0, this.#at);
			this.#bytes = larger;
		}

		this.#writeNumber(lists.length);
		for (const list of lists) {
			this.#writeNumber(list.length);
			for (const number of list) {
				this.#writeNumber(number);
			}
		}
	}

	/** What the next `write` was given. */
	read(): number[][] {
		const lists: number[][] = [];
		for (let left = this.#readNumber(); left > 0; left--) {
			const list: number[] = [];
			for (let length = this.#readNumber(); length > 0; length--) {
				list.push(this.#readNumber());
			}

			lists.push(list);
		}

		return lists;
	}

	/** A small whole number is doubled, and written seven bits to a byte. The top bit says that more follow. */
	#writeNumber(number: number): void {
		const bytes = this.#bytes;
		if (!(Number.isInteger(number) && number >= 0 && number < SMALL)) {
			bytes[this.#at] = FLOAT_FOLLOWS;
			this.#at = bytes.writeDoubleLE(number, this.#at + 1);
			return;
		}

		let rest = number << 1;
		for (; rest > 127; rest >>= 7) {
			bytes[this.#at++] = rest | 128;
		}

		bytes[this.#at++] = rest;
	}

	#readNumber(): number {
		const bytes = this.#bytes;
		if (bytes[this.#at] === FLOAT_FOLLOWS) {
			this.#at += 9;
			return bytes.readDoubleLE(this.#at - 8);
		}

		let number = 0;
		for (let shift = 0, more = true; more; shift += 7) {
			more = bytes[this.#at]! > 127;
			number |= (bytes[this.#at++]! & 127) << shift;
		}

		return number >> 1;
	}
}
