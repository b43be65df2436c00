import {bucketOf, Histogram, type SavedHistogram} from '../histogram.ts';
import type {Aggregate, SlottedRows} from './types.ts';

/** A histogram of a field's numbers for each slot. */
export class Percentiles implements Aggregate<SavedHistogram> {
	readonly #field: string | undefined;
	readonly #histograms: (Histogram | undefined)[] = [];

	constructor(field: string | undefined) {
		this.#field = field;
	}

	get bytes(): number {
		return this.#histograms.reduce((sum, histogram) => sum + (histogram?.bytes ?? 0), 0);
	}

	/** NaN where no record has a number. */
	quantile(slot: number, share: number): number {
		return this.#histograms[slot]?.quantile(share) ?? Number.NaN;
	}

	reserve(slots: number): void {
		while (this.#histograms.length < slots) {
			this.#histograms.push(undefined);
		}
	}

	add(rows: SlottedRows): void {
		this.#count(rows, 1);
	}

	remove(rows: SlottedRows): void {
		this.#count(rows, -1);
	}

	save(slot: number): SavedHistogram {
		return this.#histograms[slot]?.save() ?? [];
	}

	merge(slot: number, saved: SavedHistogram): void {
		if (saved.length > 0) {
			this.#histograms[slot] ??= new Histogram();
			this.#histograms[slot].merge(saved);
		}
	}

	clear(slot: number): void {
		this.#histograms[slot] = undefined;
	}

	#count(rows: SlottedRows, weight: number): void {
		const {batch, slots} = rows;
		const numbers = rows.numbers(this.#field);
		const histograms = this.#histograms;
		for (let row = 0; row < batch.count; row++) {
			const slot = slots[row]!;
			if (slot >= 0 && Number.isFinite(numbers[row])) {
				histograms[slot] ??= new Histogram();
				histograms[slot].addToBucket(bucketOf(numbers[row]!), weight);
			}
		}
	}
}
