/** Lets a few pieces of work run at once. The rest wait, in the order in which they came. */
export class Slots {
	#free: number;
	readonly #waiting: Array<() => void> = [];

	constructor(count: number) {
		this.#free = count;
	}

	async run(work: () => Promise<void>): Promise<void> {
		if (--this.#free < 0) {
			await new Promise<void>(resolve => this.#waiting.push(resolve));
		}

		try {
			await work();
		} finally {
			this.#free++;
			this.#waiting.shift()?.();
		}
	}
}
