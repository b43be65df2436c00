import {SlotNumbers} from './slot-numbers.ts';
import type {Aggregate, SlottedRows} from './types.ts';

const NONE = Number.POSITIVE_INFINITY;
// Each slot has its least value and the next one, and then the same of the negated values.
const WIDTH = 4;
const LEAST = 0;
const GREATEST = 2;

/** The least and the greatest of a field's numbers. It keeps the runners-up too, to fall back on in `remove`. */
export class Extremes implements Aggregate<number[]> {
	readonly #field: string | undefined;
	readonly #numbers = new SlotNumbers([NONE, NONE, NONE, NONE]);

	constructor(field: string | undefined) {
		this.#field = field;
	}

	/** NaN where no record has a number. */
	min(slot: number): number {
		const value = this.#numbers.values[slot * WIDTH + LEAST]!;
		return value === NONE ? Number.NaN : value;
	}

	max(slot: number): number {
		const value = this.#numbers.values[slot * WIDTH + GREATEST]!;
		return value === NONE ? Number.NaN : 0 - value;
	}

	reserve(slots: number): void {
		this.#numbers.reserve(slots);
	}

	add(rows: SlottedRows): void {
		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		const {values} = this.#numbers;
		for (let row = 0; row < batch.count; row++) {
			const slot = slots[row]!;
			const number = numbers[row]!;
			// Few numbers are worth the calls.
			const isExtreme =
				slot >= 0 && (number < values[slot * WIDTH + LEAST + 1]! || -number < values[slot * WIDTH + GREATEST + 1]!);
			if (isExtreme && Number.isFinite(number)) {
				offer(values, slot * WIDTH + LEAST, number);
				offer(values, slot * WIDTH + GREATEST, -number);
			}
		}
	}

	remove(rows: SlottedRows): void {
		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		for (let row = 0; row < batch.count; row++) {
			if (slots[row]! >= 0) {
				withdraw(this.#numbers.values, slots[row]! * WIDTH + LEAST, numbers[row]!);
				withdraw(this.#numbers.values, slots[row]! * WIDTH + GREATEST, -numbers[row]!);
			}
		}
	}

	save(slot: number): number[] {
		return Number.isNaN(this.min(slot)) ? [] : [this.min(slot), this.max(slot)];
	}

	merge(slot: number, [min, max]: number[]): void {
		if (min !== undefined && max !== undefined) {
			offer(this.#numbers.values, slot * WIDTH + LEAST, min);
			offer(this.#numbers.values, slot * WIDTH + GREATEST, -max);
		}
	}

	clear(slot: number): void {
		this.#numbers.clear(slot);
	}
}

function offer(values: Float64Array, place: number, value: number): void {
	if (value < values[place + 1]!) {
		values[place + 1] = Math.max(value, values[place]!);
		values[place] = Math.min(value, values[place]!);
	}
}

function withdraw(values: Float64Array, place: number, value: number): void {
	if (value === values[place]) {
		values[place] = values[place + 1]!;
		values[place + 1] = NONE;
	} else if (value === values[place + 1]) {
		values[place + 1] = NONE;
	}
}
