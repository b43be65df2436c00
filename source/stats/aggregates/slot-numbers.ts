/** A few numbers for each slot, side by side in one array. */
export class SlotNumbers {
	values = new Float64Array(0);
	readonly #initial: readonly number[];

	/** Takes the numbers of an empty slot. */
	constructor(initial: readonly number[]) {
		this.#initial = initial;
	}

	reserve(slots: number): void {
		const old = this.values;
		const width = this.#initial.length;
		if (slots * width > old.length) {
			this.values = new Float64Array(Math.max(slots * width, old.length * 2));
			this.values.set(old);
			for (let slot = old.length / width; slot < this.values.length / width; slot++) {
				this.clear(slot);
			}
		}
	}

	clear(slot: number): void {
		const initial = this.#initial;
		for (let index = 0; index < initial.length; index++) {
			this.values[slot * initial.length + index] = initial[index]!;
		}
	}
}

/** An aggregate's part that is common to those whose state is two totals for each slot. */
export class TwoTotals {
	protected readonly totals = new SlotNumbers([0, 0]);

	reserve(slots: number): void {
		this.totals.reserve(slots);
	}

	save(slot: number): [number, number] {
		return [this.totals.values[slot * 2]!, this.totals.values[slot * 2 + 1]!];
	}

	merge(slot: number, [first, second]: [number, number]): void {
		this.totals.values[slot * 2]! += first;
		this.totals.values[slot * 2 + 1]! += second;
	}

	clear(slot: number): void {
		this.totals.clear(slot);
	}
}
