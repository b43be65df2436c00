import {Merge, type MergeInput} from '../../engine/merge.ts';
import type {Batch} from '../../records/batch.ts';

const MOST_BYTES = 32 * 1024 * 1024;

/** Holds batches from several sources, and then hands their records on in the order of their times. */
export class TimeSorter {
	readonly #merge: Merge;
	readonly #inputs = new Map<string, MergeInput>();
	#bytes = 0;

	constructor(emit: (batch: Batch) => void) {
		// A merge that is blocked never starts by itself.
		this.#merge = new Merge(emit, () => true);
	}

	get isFull(): boolean {
		return this.#bytes >= MOST_BYTES;
	}

	add(batch: Batch): void {
		const input = this.#inputs.get(batch.source) ?? this.#merge.input();
		this.#inputs.set(batch.source, input);
		this.#bytes += batch.bytes.length;
		input.push(batch);
	}

	/** Hands on all that it holds. It cannot be used afterwards. */
	finish(): void {
		for (const input of this.#inputs.values()) {
			input.release();
		}

		this.#merge.start();
	}
}
