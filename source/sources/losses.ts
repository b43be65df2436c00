const NOTICE_EVERY_MS = 5000;

/** Counts what was lost and tells of it: at once the first time, and then no more than every few seconds. */
export class Losses {
	readonly #tell: (count: number) => void;
	#count = 0;
	#timer: NodeJS.Timeout | undefined;

	constructor(tell: (count: number) => void) {
		this.#tell = tell;
	}

	add(count = 1): void {
		this.#count += count;
		if (!this.#timer && this.#count > 0) {
			this.flush();
			this.#timer = setTimeout(() => {
				this.#timer = undefined;
				this.add(0);
			}, NOTICE_EVERY_MS).unref();
		}
	}

	flush(): void {
		if (this.#count > 0) {
			this.#tell(this.#count);
			this.#count = 0;
		}
	}
}
