import {DOT, SPACE} from '../../../formats/bytes.ts';
import type {Batch} from '../../../records/batch.ts';
import type {Column, DurationUnit} from '../../../records/columns/column.ts';
import {allFields} from '../../../records/columns/fields.ts';
import {DAY} from '../../../support/duration.ts';
import {BARE, inUnit, millisecondsIn, OTHER, quantitiesOf, TIME} from '../../units.ts';
import type {DerivedField} from '../types.ts';
import {findDurationsInWords} from './message-rows.ts';
import {type DurationName, durationName} from './names.ts';
import {type DurationOrigin, describeGuess} from './origins.ts';
import {findAppended, parseTimers, parseWrittenSpan} from './shapes.ts';
import {streamUnit} from './stream-unit.ts';
import {withoutUrlParameters} from './url-parameters.ts';

export {type DurationOrigin, describeGuess};

export type Durations = {
	/** Milliseconds for each row, or NaN. */
	readonly values: Float64Array;
	/** Each field that gave some row its duration. Empty when no row has one. */
	readonly origins: readonly DurationOrigin[];
	/** The rows whose duration is stated in the message's words. */
	readonly wordRows: readonly number[];
};

type Candidate = DurationName & {readonly field: string};

// More than this is a point in time, as in `time_ms=1767323045678`.
const LONGEST = 1000 * DAY;
const LETTER_P = 80;
/** Tells a line of Heroku's router, whose duration is `service`: `dyno=web.1 connect=1ms service=18ms`. */
const HEROKU_FIELD = 'dyno';

let scratch = new Float64Array(0);
let latest: {readonly batch: Batch; readonly durations: Durations} | undefined;

export const durationField: DerivedField = {
	name: '@duration',
	description: 'How long the work took, in milliseconds',
	fill: (batch, column) => column.setNumbers(durationsOf(batch).values),
};

/** The duration of every row. The result is valid until this is called for another batch. */
export function durationsOf(batch: Batch): Durations {
	if (latest?.batch !== batch) {
		const names = batch.fieldNames({skipsUrls: true});
		latest = {batch, durations: readDurations(batch, candidatesIn(batch, names), scratchFor(batch))};
	}

	return latest.durations;
}

/** One record's duration in milliseconds, and where it came from. */
export function durationAt(
	batch: Batch,
	index: number,
	record = batch.record(index),
): (DurationOrigin & {readonly milliseconds: number}) | undefined {
	const row = batch.slice(index, index + 1);
	const names = allFields(record).map(([name]) => name);
	const {values, origins} = readDurations(row, candidatesIn(row, names), new Float64Array(1));
	return origins[0] && {...origins[0], milliseconds: values[0]!};
}

/** As `durationsOf`, for a batch that is known to have no field with a duration. It is far cheaper. */
export function durationsInWords(batch: Batch): Durations {
	latest = undefined;
	return readDurations(batch, [], scratchFor(batch));
}

/** Whether the name is one that `@duration` can come from. */
export function isDurationField(name: string): boolean {
	return durationName(name) !== undefined;
}

/** Whether a text line that has this label may have a duration. */
export function hintsAtDuration(label: string): boolean {
	return isDurationField(label) || label === HEROKU_FIELD;
}

function scratchFor({count}: Batch): Float64Array {
	if (scratch.length < count) {
		scratch = new Float64Array(count * 2);
	}

	return scratch;
}

function readDurations(batch: Batch, candidates: readonly Candidate[], values: Float64Array): Durations {
	const reader = new DurationReader(batch, values);
	for (const candidate of candidates) {
		if (reader.missing > 0) {
			reader.read(candidate);
		}
	}

	if (reader.missing > 0) {
		reader.readMessages();
	}

	return {values, origins: reader.origins, wordRows: reader.wordRows};
}

/** The batch's fields that may hold a duration, the best first. Those in the configuration come before all others. */
function candidatesIn(batch: Batch, names: readonly string[]): Candidate[] {
	const configured = Object.entries(batch.reader.options.durations ?? {});
	const candidates: Candidate[] = [];
	for (const field of names) {
		const place = configured.findIndex(([name]) => name === field);
		const judged = place < 0 ? durationName(field) : {rank: place - configured.length, unit: configured[place]![1]};
		if (judged && (place >= 0 || !isUptime(batch, field))) {
			candidates.push({...judged, field});
		}
	}

	if (names.includes(HEROKU_FIELD)) {
		candidates.push({field: 'service', rank: 0, needsUnit: true});
	}

	return candidates.sort((a, b) => a.rank - b.rank || (a.field < b.field ? -1 : 1));
}

/** log4j's `%r` stands in place of a time, and counts from the program's start: `1204 [main] INFO Shop - Ready`. */
function isUptime({reader, rows}: Batch, field: string): boolean {
	return field === 'elapsed' && reader.format === 'log4j' && Number.isNaN(rows.time[0]);
}

/** Fills in the durations of one batch, from one field after another. */
class DurationReader {
	readonly origins: DurationOrigin[] = [];
	readonly wordRows: number[] = [];
	/** How many rows have no duration yet. */
	missing: number;
	readonly #batch: Batch;
	readonly #values: Float64Array;
	/** The unit that was guessed for the current field. */
	#guess: DurationUnit | undefined;

	constructor(batch: Batch, values: Float64Array) {
		this.#batch = batch;
		this.#values = values.fill(Number.NaN, 0, batch.count);
		this.missing = batch.count;
	}

	read(candidate: Candidate): void {
		const before = this.missing;
		const column = withoutUrlParameters(this.#batch, candidate.field);
		this.#guess = undefined;
		if (candidate.field === 'extra') {
			this.#readAppended(candidate, column);
		} else {
			this.#readQuantities(candidate, column);
		}

		if (this.missing < before) {
			this.origins.push({field: candidate.field, guess: this.#guess});
		}
	}

	/** For the rows that no field has given a duration. */
	readMessages(): void {
		findDurationsInWords(this.#batch, this.#values, (row, milliseconds) => {
			this.#set(row, milliseconds);
			if (!Number.isNaN(this.#values[row])) {
				this.wordRows.push(row);
			}
		});

		if (this.wordRows.length > 0) {
			this.origins.push({field: 'message', guess: undefined});
		}
	}

	#readQuantities(candidate: Candidate, column: Column): void {
		const factor = hasBareNumber(column) ? this.#bareFactor(candidate) : Number.NaN;
		if (column.hasOnlyNumbers) {
			this.#readNumbers(column.numbers(), factor);
			return;
		}

		const {kinds, values: numbers} = quantitiesOf(column);
		const values = this.#values;
		for (let row = 0; row < column.count; row++) {
			if (column.start[row]! < 0 || !Number.isNaN(values[row])) {
				continue;
			}

			if (kinds[row] === TIME) {
				this.#set(row, numbers[row]!);
			} else if (kinds[row] === BARE && !Number.isNaN(numbers[row])) {
				this.#set(row, inUnit(numbers[row]!, factor));
			} else if (!candidate.needsUnit && (kinds[row] === OTHER || column.bytes[column.start[row]!] === LETTER_P)) {
				const text = column.text(row)!;
				this.#set(row, (candidate.field === 'timers' ? parseTimers(text) : parseWrittenSpan(text)) ?? Number.NaN);
			}
		}
	}

	/** The usual case, in a loop that makes no call. */
	#readNumbers(numbers: Float64Array, factor: number): void {
		const values = this.#values;
		let found = 0;
		for (let row = 0; row < this.#batch.count; row++) {
			const milliseconds = inUnit(numbers[row]!, factor);
			if (milliseconds < LONGEST && Number.isNaN(values[row])) {
				values[row] = milliseconds;
				found++;
			}
		}

		this.missing -= found;
	}

	/** The milliseconds in one unit of the field's bare numbers, or NaN where those are no durations. */
	#bareFactor({field, unit, needsUnit}: Candidate): number {
		if (unit) {
			return millisecondsIn[unit];
		}

		if (needsUnit || field === 'timers') {
			return Number.NaN;
		}

		// Zeros alone decide no unit, and need none.
		const decided = streamUnit(this.#batch, field);
		this.#guess = decided?.isGuess ? decided.unit : undefined;
		return millisecondsIn[decided?.unit ?? 'ms'];
	}

	/** nginx appends seconds with three decimals, and Apache whole microseconds. Most lines have just that one number. */
	#readAppended({unit: configured}: Candidate, column: Column): void {
		const numbers = column.numbers();
		const {bytes, start, end, numberEnd} = column;
		const {status} = this.#batch.rows;
		const common = column.hasOnlyNumbers && !status.subarray(0, column.count).includes(0) && appendedUnitOf(column);
		if (common) {
			this.#readNumbers(numbers, millisecondsIn[configured ?? common]);
			this.#guess = configured ? undefined : common;
			return;
		}

		for (let row = 0; row < column.count; row++) {
			if (start[row]! < 0 || !Number.isNaN(this.#values[row]) || (status[row] === 0 && !configured)) {
				continue;
			}

			let number = numbers[row]!;
			let unit: DurationUnit | undefined = 's';
			const startsWithSeconds = bytes[numberEnd[row]! - 4] === DOT && numberEnd[row]! - 4 > start[row]!;
			const isAlone = numberEnd[row] === end[row];
			if (isAlone && !startsWithSeconds) {
				unit = hasDot(bytes, start[row]!, end[row]!) ? 's' : 'us';
			} else if (!isAlone && !(startsWithSeconds && bytes[numberEnd[row]!] === SPACE)) {
				const found = findAppended(column.text(row)!);
				number = found?.number ?? Number.NaN;
				unit = found?.unit;
			}

			this.#set(row, unit ? inUnit(number, millisecondsIn[configured ?? unit]) : number);
			if (!configured && !Number.isNaN(number)) {
				this.#guess ??= unit;
			}
		}
	}

	#set(row: number, milliseconds: number): void {
		if (milliseconds >= 0 && milliseconds < LONGEST) {
			this.#values[row] = milliseconds;
			this.missing--;
		}
	}
}

function hasBareNumber(column: Column): boolean {
	const numbers = column.numbers();
	for (let row = 0; row < column.count; row++) {
		if (column.numberEnd[row] === column.end[row] && !Number.isNaN(numbers[row])) {
			return true;
		}
	}

	return false;
}

/** The unit of a column of appended numbers, if all have three decimals or none has any. */
function appendedUnitOf({bytes, start, end, count}: Column): DurationUnit | undefined {
	let values = 0;
	let withDecimals = 0;
	let last = 0;
	for (let row = 0; row < count; row++) {
		if (start[row]! >= 0) {
			values++;
			withDecimals += +(end[row]! - 4 > start[row]! && bytes[end[row]! - 4] === DOT);
			last = Math.max(last, end[row]!);
		}
	}

	if (withDecimals === values) {
		return 's';
	}

	return bytes.subarray(0, last).includes(DOT) ? undefined : 'us';
}

function hasDot(bytes: Buffer, start: number, end: number): boolean {
	let at = start;
	while (at < end && bytes[at] !== DOT) {
		at++;
	}

	return at < end;
}
