/** Reads Kafka's wire types. Offsets are plain numbers, which are exact up to nine quadrillion. */
export class Cursor {
	readonly #bytes: Buffer;
	at = 0;

	constructor(bytes: Buffer) {
		this.#bytes = bytes;
	}

	int16(): number {
		return this.#bytes.readInt16BE(this.skip(2));
	}

	int32(): number {
		return this.#bytes.readInt32BE(this.skip(4));
	}

	int64(): number {
		return this.int32() * 2 ** 32 + (this.int32() >>> 0);
	}

	/** A zigzag number of variable length. */
	varint(): number {
		let value = 0;
		for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
			byte = this.#bytes[this.skip(1)]!;
			value += (byte & 0x7f) * scale;
		}

		return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
	}

	/** A length of -1 stands for null, and gives no bytes. */
	bytes(length: number): Buffer {
		return this.#bytes.subarray(this.skip(Math.max(0, length)), this.at);
	}

	list<Item>(read: () => Item): Item[] {
		const items: Item[] = [];
		for (let left = this.int32(); left > 0; left--) {
			items.push(read());
		}

		return items;
	}

	/** Returns the place before the skip. */
	skip(length: number): number {
		if (!(length >= 0 && this.at + length <= this.#bytes.length)) {
			throw new Error('the data is cut off or damaged');
		}

		this.at += length;
		return this.at - length;
	}
}
