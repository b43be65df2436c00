import {hashSpans} from '../../spans/hash-spans.ts';
import type {Aggregate, SlottedRows} from './types.ts';

/** How many times the sample was halved, and then two hashes and a count for each value in it. */
type SavedSample = readonly number[];

/** How many different values of all slots together are counted exactly. */
export const EXACT_DISTINCT = 400_000;
/** However many slots there are, each may keep this many values. */
const SMALLEST_SAMPLE = 64;
const ENTRY = 3;

/** How many different values a field has in each slot. Past a bound, the largest slots go by a sample of their values. */
export class Distinct implements Aggregate<SavedSample> {
	readonly #field: string;
	readonly #samples: (ValueSample | undefined)[] = [];
	#mostInSlot = EXACT_DISTINCT;
	/** How many values may come before the bound has to be checked again. */
	#room = EXACT_DISTINCT;

	constructor(field: string | undefined) {
		this.#field = field!;
	}

	get bytes(): number {
		return this.#samples.reduce((sum, sample) => sum + (sample?.bytes ?? 0), 0);
	}

	count(slot: number): number {
		const sample = this.#samples[slot];
		return sample ? sample.present * 2 ** sample.halvings : 0;
	}

	isEstimate(slot: number): boolean {
		return (this.#samples[slot]?.halvings ?? 0) > 0;
	}

	reserve(slots: number): void {
		while (this.#samples.length < slots) {
			this.#samples.push(undefined);
		}
	}

	add({batch, slots}: SlottedRows, weight: number): void {
		const column = batch.column(this.#field);
		const {start} = column;
		const hashes = hashSpans(column);
		for (let row = 0; row < batch.count; row++) {
			if (slots[row]! >= 0 && start[row]! >= 0) {
				// An empty value has no hash, and is a value too. Those of other values are odd.
				const isEmpty = hashes[row * 2] === 0;
				const sample = this.#sampleOf(slots[row]!);
				this.#room -= isEmpty ? sample.add(2, 0, weight) : sample.add(hashes[row * 2]!, hashes[row * 2 + 1]!, weight);
			}
		}

		this.#bound();
	}

	save(slot: number): SavedSample {
		return this.#samples[slot]?.save() ?? [0];
	}

	merge(slot: number, saved: SavedSample): void {
		const sample = this.#sampleOf(slot);
		while (sample.halvings < saved[0]!) {
			sample.halve();
		}

		for (let index = 1; index < saved.length; index += ENTRY) {
			this.#room -= sample.add(saved[index]!, saved[index + 1]!, saved[index + 2]!);
		}

		this.#bound();
	}

	clear(slot: number): void {
		this.#samples[slot] = undefined;
	}

	#sampleOf(slot: number): ValueSample {
		this.#samples[slot] ??= new ValueSample();
		return this.#samples[slot];
	}

	#bound(): void {
		while (this.#room < 0) {
			let held = 0;
			for (const sample of this.#samples) {
				while (sample && sample.size > this.#mostInSlot) {
					sample.halve();
				}

				held += sample?.size ?? 0;
			}

			const canShrink = this.#mostInSlot >= SMALLEST_SAMPLE * 2;
			if (held > EXACT_DISTINCT * 0.9 && canShrink) {
				this.#mostInSlot >>= 1;
			} else {
				this.#room = Math.max(EXACT_DISTINCT - held, EXACT_DISTINCT / 10);
			}
		}
	}
}

/** Counts values by their hashes. After each halving it keeps only those whose hash starts with one more zero bit. */
class ValueSample {
	halvings = 0;
	/** How many values it holds, and how many of them have not been taken back. */
	size = 0;
	present = 0;
	#entries = new Int32Array(4 * ENTRY);

	get bytes(): number {
		return 200 + this.#entries.byteLength;
	}

	/** Returns 1 if the value is new, else 0. The first hash is never 0. */
	add(first: number, second: number, weight: number): number {
		if (Math.clz32(first) < this.halvings) {
			return 0;
		}

		const entries = this.#entries;
		const mask = entries.length / ENTRY - 1;
		let place = (second >>> 8) & mask;
		while (
			entries[place * ENTRY] !== 0 &&
			(entries[place * ENTRY] !== first || entries[place * ENTRY + 1] !== second)
		) {
			place = (place + 1) & mask;
		}

		const isNew = entries[place * ENTRY] === 0;
		const before = entries[place * ENTRY + 2]!;
		const after = Math.max(0, Math.min(before + weight, 0x7f_ff_ff_ff));
		entries[place * ENTRY] = first;
		entries[place * ENTRY + 1] = second;
		entries[place * ENTRY + 2] = after;
		this.present += Math.sign(after) - Math.sign(before);
		if (isNew && ++this.size > mask * 0.8) {
			this.#rebuild(entries.length * 2);
		}

		return +isNew;
	}

	halve(): void {
		this.halvings++;
		this.#rebuild(Math.max(4 * ENTRY, this.#entries.length / 2));
	}

	save(): SavedSample {
		const saved = [this.halvings];
		const entries = this.#entries;
		for (let index = 0; index < entries.length; index += ENTRY) {
			if (entries[index + 2] !== 0) {
				saved.push(entries[index]!, entries[index + 1]!, entries[index + 2]!);
			}
		}

		return saved;
	}

	#rebuild(length: number): void {
		const old = this.#entries;
		this.#entries = new Int32Array(length);
		this.size = 0;
		this.present = 0;
		for (let index = 0; index < old.length; index += ENTRY) {
			if (old[index + 2] !== 0) {
				this.add(old[index]!, old[index + 1]!, old[index + 2]!);
			}
		}
	}
}
