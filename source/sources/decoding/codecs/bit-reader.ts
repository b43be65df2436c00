/** Reads numbers from bytes, the most significant bit first. Past the end it reads zeros, and `isOverrun` says so. */
export class BitReader {
	/** In bits. */
	position: number;
	readonly #bytes: Buffer;

	constructor(bytes: Buffer, position: number) {
		this.#bytes = bytes;
		this.position = position;
	}

	get isOverrun(): boolean {
		return this.position > this.#bytes.length * 8;
	}

	/** Up to 24 bits, which are left to be read again. */
	peek(count: number): number {
		const bytes = this.#bytes;
		const at = this.position >>> 3;
		const word = (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
		return (word << (this.position & 7)) >>> (32 - count);
	}

	/** Up to 24 bits. */
	read(count: number): number {
		const value = this.peek(count);
		this.position += count;
		return value;
	}

	readInt32(): number {
		return (this.read(16) << 16) | this.read(16);
	}
}
