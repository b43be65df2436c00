const MOST_KEPT = 4 * 1024 * 1024;
/** Joined strings are quickest to copy while they are in the processor's cache. */
const MOST_PENDING = 8 * 1024;

/** Gathers lines as bytes. */
export class LineBuffer {
	readonly #encoding: 'latin1' | 'utf8';
	#bytes = Buffer.alloc(0);
	#length = 0;
	#pending = '';

	constructor(encoding: 'latin1' | 'utf8') {
		this.#encoding = encoding;
	}

	get length(): number {
		return this.#length;
	}

	add(text: string): void {
		this.#pending += text;
		if (this.#pending.length >= MOST_PENDING) {
			this.#encode();
		}
	}

	/** What has been added. It is valid until more is. */
	take(): Buffer {
		this.#encode();
		const lines = this.#bytes.subarray(0, this.#length);
		this.#length = 0;
		if (this.#bytes.length > MOST_KEPT) {
			this.#bytes = Buffer.alloc(0);
		}

		return lines;
	}

	#encode(): void {
		const room = this.#length + 3 * this.#pending.length;
		if (room > this.#bytes.length) {
			const larger = Buffer.allocUnsafeSlow(2 * room);
			this.#bytes.copy(larger, 0, 0, this.#length);
			this.#bytes = larger;
		}

		this.#length += this.#bytes.write(this.#pending, this.#length, this.#encoding);
		this.#pending = '';
	}
}
