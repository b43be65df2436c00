const SLOTS = 30;

/**
 * A count over the last `span` milliseconds. It is exact for up to 30 different times of arrival. Past that, arrivals
 * share slots of a thirtieth of the span, and leave with the slot's first: the count is never too high.
 */
export class Window {
	/** Pairs of a time and a count, oldest first. Flat, since a rule may have thousands of windows. */
	readonly slots: number[];
	readonly #span: number;
	#count = 0;

	constructor(span: number, slots: number[] = []) {
		this.#span = span;
		this.slots = slots;
		for (let index = 1; index < slots.length; index += 2) {
			this.#count += slots[index]!;
		}
	}

	add(now: number, count = 1): void {
		const {slots} = this;
		const last = slots.length - 2;
		const sharesSlot = last >= 2 * SLOTS && now - slots[last]! < this.#span / SLOTS;
		if ((last >= 0 && slots[last] === now) || sharesSlot) {
			slots[last + 1]! += count;
		} else {
			this.count(now);
			slots.push(now, count);
		}

		this.#count += count;
	}

	count(now: number): number {
		const {slots} = this;
		let gone = 0;
		for (; gone < slots.length && now - slots[gone]! > this.#span; gone += 2) {
			this.#count -= slots[gone + 1]!;
		}

		if (gone > 0) {
			slots.splice(0, gone);
		}

		return this.#count;
	}
}
