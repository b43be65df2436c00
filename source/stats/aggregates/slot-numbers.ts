/** The base of an aggregate that keeps a fixed count of numbers for each slot, side by side in one array. */
export class SlotNumbers {
	protected values = new Float64Array(0);
	readonly #width: number;
	readonly #empty: number;

	/** Each of an empty slot's `width` numbers is `empty`. */
	constructor(width: number, empty = 0) {
		this.#width = width;
		this.#empty = empty;
	}

	reserve(slots: number): void {
		const old = this.values;
		if (slots * this.#width > old.length) {
			this.values = new Float64Array(Math.max(slots * this.#width, old.length * 2));
			this.values.set(old);
			// Zeros that are never written take no memory.
			if (this.#empty !== 0) {
				this.values.fill(this.#empty, old.length);
			}
		}
	}

	clear(slot: number): void {
		this.values.fill(this.#empty, slot * this.#width, (slot + 1) * this.#width);
	}
}

/** The base of an aggregate whose state is two totals for each slot. */
export class TwoTotals extends SlotNumbers {
	constructor() {
		super(2);
	}

	save(slot: number): [number, number] {
		return [this.values[slot * 2]!, this.values[slot * 2 + 1]!];
	}

	merge(slot: number, [first, second]: readonly [number, number]): void {
		this.values[slot * 2]! += first;
		this.values[slot * 2 + 1]! += second;
	}
}
