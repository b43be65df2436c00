import {SlotNumbers} from './slot-numbers.ts';
import type {Aggregate, SlottedRows} from './types.ts';

const NONE = Number.POSITIVE_INFINITY;
// Each slot has its least value and the next one, and then the same of the negated values.
const WIDTH = 4;
const LEAST = 0;
const GREATEST = 2;

/** The least and the greatest of a field's numbers. It keeps the runners-up too, for when a record is taken back. */
export class Extremes extends SlotNumbers implements Aggregate<number[]> {
	readonly #field: string | undefined;

	constructor(field: string | undefined) {
		super(WIDTH, NONE);
		this.#field = field;
	}

	/** NaN where no record has a number. */
	min(slot: number): number {
		const value = this.values[slot * WIDTH + LEAST]!;
		return value === NONE ? Number.NaN : value;
	}

	max(slot: number): number {
		const value = this.values[slot * WIDTH + GREATEST]!;
		return value === NONE ? Number.NaN : 0 - value;
	}

	add(rows: SlottedRows, weight: number): void {
		if (weight < 0) {
			this.#takeBack(rows);
			return;
		}

		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		const {values} = this;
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

	save(slot: number): number[] {
		return Number.isNaN(this.min(slot)) ? [] : [this.min(slot), this.max(slot)];
	}

	merge(slot: number, [min, max]: number[]): void {
		if (min !== undefined && max !== undefined) {
			offer(this.values, slot * WIDTH + LEAST, min);
			offer(this.values, slot * WIDTH + GREATEST, -max);
		}
	}

	#takeBack(rows: SlottedRows): void {
		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		for (let row = 0; row < batch.count; row++) {
			if (slots[row]! >= 0) {
				withdraw(this.values, slots[row]! * WIDTH + LEAST, numbers[row]!);
				withdraw(this.values, slots[row]! * WIDTH + GREATEST, -numbers[row]!);
			}
		}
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
