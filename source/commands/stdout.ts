const CHUNK_SIZE = 512 * 1024;
const FLUSH_SIZE = 64 * 1024;
const MOST_SPARE_CHUNKS = 16;
/** The most bytes that a UTF-16 unit takes in UTF-8. */
const BYTES_PER_UNIT = 3;

/** Gathers small pieces into large writes, and tells when the reader is not keeping up. */
export class Stdout {
	/** Set while the caller should wait before writing more. */
	draining: Promise<void> | undefined;
	#chunk: Buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
	#length = 0;
	/** Reused, because the memory of a dropped buffer is freed late. */
	readonly #spare: Buffer[] = [];

	/** Returns `draining`. Bytes are copied, so the caller may reuse them. */
	write(piece: string | Buffer): Promise<void> | undefined {
		const most = typeof piece === 'string' ? piece.length * BYTES_PER_UNIT : piece.length;
		if (this.#length + most > CHUNK_SIZE) {
			this.flush();
		}

		if (most > CHUNK_SIZE) {
			this.#send(Buffer.from(piece));
			return this.draining;
		}

		if (this.#length === 0) {
			setImmediate(() => this.flush());
		}

		this.#length +=
			typeof piece === 'string' ? this.#chunk.write(piece, this.#length) : piece.copy(this.#chunk, this.#length);
		if (this.#length >= FLUSH_SIZE) {
			this.flush();
		}

		return this.draining;
	}

	flush(): void {
		if (this.#length === 0) {
			return;
		}

		const chunk = this.#chunk;
		const bytes = chunk.subarray(0, this.#length);
		this.#chunk = this.#spare.pop() ?? Buffer.allocUnsafeSlow(CHUNK_SIZE);
		this.#length = 0;
		this.#send(bytes, () => {
			if (this.#spare.length < MOST_SPARE_CHUNKS) {
				this.#spare.push(chunk);
			}
		});
	}

	#send(bytes: Buffer, onWritten?: () => void): void {
		if (!process.stdout.write(bytes, onWritten)) {
			this.draining ??= new Promise(resolve => {
				process.stdout.once('drain', () => {
					this.draining = undefined;
					resolve();
				});
			});
		}
	}
}
