import {TwoTotals} from './slot-numbers.ts';
import type {Aggregate, SlottedRows} from './types.ts';

/** The sum of a field's numbers, and how many there are. */
export class Sums extends TwoTotals implements Aggregate<[number, number]> {
	readonly #field: string | undefined;

	constructor(field: string | undefined) {
		super();
		this.#field = field;
	}

	/** NaN where no record has a number. */
	sum(slot: number): number {
		return this.count(slot) > 0 ? this.values[slot * 2]! : Number.NaN;
	}

	count(slot: number): number {
		return this.values[slot * 2 + 1]!;
	}

	add(rows: SlottedRows, weight: number): void {
		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		const {values} = this;
		for (let row = 0; row < batch.count; row++) {
			const slot = slots[row]!;
			if (slot >= 0 && Number.isFinite(numbers[row])) {
				values[slot * 2]! += numbers[row]! * weight;
				values[slot * 2 + 1]! += weight;
			}
		}
	}
}
