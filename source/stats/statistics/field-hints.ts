import {countRequests} from '../../query/derived/route.ts';
import type {Batch} from '../../records/batch.ts';
import type {Reader} from '../../records/types.ts';
import {SECOND} from '../../support/duration.ts';

const TRICKLE_BYTES = 512 * 1024;
/** A look that had to parse is followed by this many times as many records that go by the hint. */
const HINTED_PER_PARSED = 30;

/**
 * Spares a statistic the batches that cannot have its field. In some formats the fields are known only by parsing every
 * record, which costs several times the rest of the counting, and most such logs have no route and no duration at all.
 */
export class FieldHints {
	readonly #hint: RegExp;
	readonly #haveField = new WeakSet<Reader>();
	/** How many more records go by the hint. Not all of them, since a few odd lines say little about a log. */
	readonly #hinted = new WeakMap<Reader, number>();
	#second = {start: 0, bytes: 0, followsFlood: false};

	/** Takes what the bytes must hold for a record that is no request to have the field. */
	constructor(hint: RegExp) {
		this.#hint = hint;
	}

	mayHave(batch: Batch): boolean {
		const {bytes, rows, count, reader} = batch;
		if (count === 0 || this.#haveField.has(reader) || isConfigured(reader) || countRequests(batch) > 0) {
			return count > 0;
		}

		const [start, end] = [rows.start[0]!, rows.end[count - 1]!];
		const hinted = this.#hinted.get(reader) ?? 0;
		this.#hinted.set(reader, Math.max(0, hinted - count));
		const goesByHint = hinted > 0 || (!isStructured(reader) && this.#isTrickle(end - start));
		return !goesByHint || this.#hint.test(bytes.toString('latin1', start, end));
	}

	/** Columns beat the hint only once their code has warmed up, which a first screen or a quiet log never makes it do. */
	#isTrickle(bytes: number): boolean {
		const now = performance.now();
		if (now - this.#second.start > SECOND) {
			const followsFlood = this.#second.bytes > TRICKLE_BYTES && now - this.#second.start < 2 * SECOND;
			this.#second = {start: now, bytes: 0, followsFlood};
		}

		this.#second.bytes += bytes;
		return this.#second.bytes <= TRICKLE_BYTES && !this.#second.followsFlood;
	}

	/** To be told what a look at a batch has found. */
	learn({reader, parsedCount, count}: Batch, found: boolean): void {
		if (found) {
			this.#haveField.add(reader);
		} else if (parsedCount > count / 2) {
			this.#hinted.set(reader, count * HINTED_PER_PARSED);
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
