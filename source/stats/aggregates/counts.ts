import {ERROR} from '../../records/levels.ts';
import {TwoTotals} from './slot-numbers.ts';
import type {Aggregate, SlottedRows} from './types.ts';

/** How many records each slot has, and how many of them are errors. */
export class Counts extends TwoTotals implements Aggregate<[number, number]> {
	records(slot: number): number {
		return this.values[slot * 2]!;
	}

	errors(slot: number): number {
		return this.values[slot * 2 + 1]!;
	}

	add({batch, slots}: SlottedRows, weight: number): void {
		const {level} = batch.rows;
		const {values} = this;
		for (let row = 0; row < batch.count; row++) {
			const slot = slots[row]!;
			if (slot >= 0) {
				values[slot * 2]! += weight;
				values[slot * 2 + 1]! += weight * +(level[row]! <= ERROR);
			}
		}
	}
}
