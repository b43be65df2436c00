import {countRequests} from '../../query/derived/route.ts';
import type {Batch} from '../../records/batch.ts';
import type {Reader} from '../../records/types.ts';
import {SECOND} from '../../support/duration.ts';

const TRICKLE_BYTES = 512 * 1024;

/**
 * Spares a statistic the batches that cannot have its field. In some formats the fields are known only by parsing every
 * record, which costs several times the rest of the counting, and most such logs have no route and no duration at all.
 */
export class FieldHints {
	readonly #hint: RegExp;
	readonly #readers = new WeakMap<Reader, 'has the field' | 'needs a hint'>();
	#second = {start: 0, bytes: 0};

	/** Takes what the bytes must hold for a record that is no request to have the field. */
	constructor(hint: RegExp) {
		this.#hint = hint;
	}

	mayHave(batch: Batch): boolean {
		const {bytes, rows, count, reader} = batch;
		const known = this.#readers.get(reader);
		if (count === 0 || known === 'has the field' || isConfigured(reader) || countRequests(batch) > 0) {
			return count > 0;
		}

		const [start, end] = [rows.start[0]!, rows.end[count - 1]!];
		const goesByHint = known === 'needs a hint' || (!isStructured(reader) && this.#isTrickle(end - start));
		return !goesByHint || this.#hint.test(bytes.toString('latin1', start, end));
	}

	/** Columns beat the hint only once their code has warmed up, which a first screen or a quiet log never makes it do. */
	#isTrickle(bytes: number): boolean {
		const now = performance.now();
		if (now - this.#second.start > SECOND) {
			this.#second = {start: now, bytes: 0};
		}

		this.#second.bytes += bytes;
		return this.#second.bytes <= TRICKLE_BYTES;
	}

	/** To be told what a look at a batch has found. */
	learn({reader, parsedCount, count}: Batch, found: boolean): void {
		if (found) {
			this.#readers.set(reader, 'has the field');
		} else if (parsedCount > count / 2 && !this.#readers.has(reader)) {
			this.#readers.set(reader, 'needs a hint');
		}
	}
}

/** The configuration can give fields any name, and its formats write none into the log. */
function isConfigured({options: {durations = {}, customFormats = {}}, format}: Reader): boolean {
	return Object.keys(durations).length > 0 || Object.hasOwn(customFormats, format);
}

/** The scan has found the fields of these already. */
function isStructured({format}: Reader): boolean {
	return format === 'json' || format === 'logfmt';
}
