const FLUSH_SIZE = 64 * 1024;

/** Gathers small pieces into large writes, and tells when the reader is not keeping up. */
export class Stdout {
	#text = '';
	#draining: Promise<void> | undefined;

	/** Returns a promise when the caller should wait before writing more. */
	write(text: string): Promise<void> | undefined {
		if (this.#text === '') {
			setImmediate(() => this.flush());
		}

		this.#text += text;
		if (this.#text.length >= FLUSH_SIZE) {
			this.flush();
		}

		return this.#draining;
	}

	flush(): void {
		const text = this.#text;
		this.#text = '';
		if (text !== '' && !process.stdout.write(text)) {
			this.#draining ??= new Promise(resolve => {
				process.stdout.once('drain', () => {
					this.#draining = undefined;
					resolve();
				});
			});
		}
	}
}
