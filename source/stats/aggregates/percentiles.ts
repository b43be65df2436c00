import {bucketsOf, Histogram, NO_BUCKET, pairsOf, rankOf, roundestValueIn, type SavedHistogram} from '../histogram.ts';
import {ShortLists} from './short-lists.ts';
import type {Aggregate, SlottedRows} from './types.ts';

/** Up to this many values, a list of their buckets is smaller than a histogram. */
const MOST_LISTED = 1024;
const scratch = new Int16Array(MOST_LISTED);

/** The distribution of a field's numbers in each slot: a list of buckets while they are few, and then a histogram. */
export class Percentiles implements Aggregate<SavedHistogram> {
	readonly #field: string | undefined;
	readonly #lists = new ShortLists();
	readonly #histograms: (Histogram | undefined)[] = [];

	constructor(field: string | undefined) {
		this.#field = field;
	}

	get bytes(): number {
		return this.#histograms.reduce((sum, histogram) => sum + (histogram?.bytes ?? 0), this.#lists.bytes);
	}

	/** NaN where no record has a number. */
	quantile(slot: number, share: number): number {
		const length = this.#lists.length(slot);
		if (length > 0) {
			return roundestValueIn(this.#lists.sorted(slot, scratch)[rankOf(share, length) - 1]!);
		}

		return this.#histograms[slot]?.quantile(share) ?? Number.NaN;
	}

	reserve(slots: number): void {
		this.#lists.reserve(slots);
		while (this.#histograms.length < slots) {
			this.#histograms.push(undefined);
		}
	}

	add(rows: SlottedRows, weight: number): void {
		const {batch, slots} = rows;
		const buckets = bucketsOf(rows.numbers(this.#field), batch.count);
		for (let row = 0; row < batch.count; row++) {
			if (slots[row]! >= 0 && buckets[row] !== NO_BUCKET) {
				this.#addToBucket(slots[row]!, buckets[row]!, weight);
			}
		}
	}

	save(slot: number): SavedHistogram {
		return this.#histograms[slot]?.save() ?? pairsOf(this.#lists.sorted(slot, scratch));
	}

	merge(slot: number, saved: SavedHistogram): void {
		for (let index = 0; index < saved.length; index += 2) {
			this.#addToBucket(slot, saved[index]!, saved[index + 1]!);
		}
	}

	clear(slot: number): void {
		this.#histograms[slot] = undefined;
		this.#lists.clear(slot);
	}

	#addToBucket(slot: number, bucket: number, weight: number): void {
		const histogram = this.#histograms[slot];
		if (histogram) {
			histogram.addToBucket(bucket, weight);
		} else if (weight > 0 && this.#lists.length(slot) + weight <= MOST_LISTED) {
			for (let added = 0; added < weight; added++) {
				this.#lists.push(slot, bucket);
			}
		} else {
			this.#toHistogram(slot).addToBucket(bucket, weight);
		}
	}

	#toHistogram(slot: number): Histogram {
		const histogram = new Histogram();
		histogram.merge(this.save(slot));
		this.#lists.clear(slot);
		this.#histograms[slot] = histogram;
		return histogram;
	}
}
