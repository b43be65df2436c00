import {countRequests} from '../../query/derived/route.ts';
import type {Batch} from '../../records/batch.ts';
import type {Reader} from '../../records/types.ts';

/**
 * Spares a statistic the batches that cannot have its field. In some formats the fields are known only by parsing every
 * record, which costs several times the rest of the counting, and most such logs have no route and no duration at all.
 */
export class FieldHints {
	readonly #hint: RegExp;
	readonly #readers = new WeakMap<Reader, 'has the field' | 'needs a hint'>();

	/** Takes what the bytes must hold for a record that is no request to have the field. */
	constructor(hint: RegExp) {
		this.#hint = hint;
	}

	mayHave(batch: Batch): boolean {
		const {bytes, rows, count, reader} = batch;
		if (this.#readers.get(reader) !== 'needs a hint' || countRequests(batch) > 0) {
			return true;
		}

		return count > 0 && this.#hint.test(bytes.toString('latin1', rows.start[0], rows.end[count - 1]));
	}

	/** To be told what a look at a batch has found. */
	learn({reader, parsedCount, count}: Batch, found: boolean): void {
		// The configuration can give fields any name, and its formats write none into the log.
		const {durations = {}, customFormats = {}} = reader.options;
		const isConfigured = Object.keys(durations).length > 0 || Object.hasOwn(customFormats, reader.format);
		if (found || isConfigured) {
			this.#readers.set(reader, 'has the field');
		} else if (parsedCount > count / 2 && !this.#readers.has(reader)) {
			this.#readers.set(reader, 'needs a hint');
		}
	}
}
