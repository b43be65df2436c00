import type {Batch} from '../../../records/batch.ts';
import {WARN} from '../../../records/levels.ts';
import {lackOfLabel} from '../../fields/labels.ts';
import {decodeException, exceptionOf} from './cache.ts';
import {ERROR_FIELDS, errorMessageIn} from './error-fields.ts';

const LETTER_E = 101;
const LETTER_O = 111;
const LETTER_R = 114;
const QUOTE = 34;
const BACKSLASH = 92;
const COLON = 58;
const EQUALS = 61;
const DOT = 46;
const LOWER_CASE = 32;
const lacksErrorLabel = lackOfLabel(/err/i);

/** The first line of the innermost exception's message, or else of a problem's `error` field. */
export function exceptionMessageOf(batch: Batch, index: number): string | undefined {
	const exception = exceptionOf(batch, index);
	if (exception === undefined) {
		return errorFieldOf(batch, index);
	}

	// The cached exception may be that of a record with other numbers.
	const message = /\d/.test(exception.message) ? decodeException(batch, index)?.message : exception.message;
	return message || undefined;
}

/** The error that a record without a stack carries in a field, as in `msg="request failed" err="no route"`. */
export function errorFieldOf(batch: Batch, index: number): string | undefined {
	if (endOfErrorKey(batch, index) < 0) {
		return undefined;
	}

	for (const name of ERROR_FIELDS) {
		const message = errorMessageIn(batch.value(index, name));
		if (message !== undefined) {
			return message;
		}
	}

	return undefined;
}

/**
 * The place after the next `err` or `error` that ends a key or a part of one, or -1. Most problems have no such field, and
 * this spares looking for each name.
 */
export function endOfErrorKey(batch: Batch, index: number, from = batch.rows.start[index]!): number {
	const {bytes, rows} = batch;
	const end = rows.level[index]! <= WARN && !lacksErrorLabel(batch) ? rows.end[index]! : from;
	// One of the two `r` stands at an even distance.
	for (let step = from + 1; step < end - 1; step += 2) {
		if (bytes[step] !== LETTER_R) {
			continue;
		}

		const at = bytes[step - 1] === LETTER_R && step - 1 > from ? step - 1 : step;
		if (bytes[at + 1] !== LETTER_R || (bytes[at - 1]! | LOWER_CASE) !== LETTER_E) {
			continue;
		}

		let after = bytes[at + 2] === LETTER_O && bytes[at + 3] === LETTER_R ? at + 4 : at + 2;
		if (bytes[after] === EQUALS || bytes[after] === DOT) {
			return after;
		}

		while (bytes[after] === BACKSLASH) {
			after++;
		}

		if (bytes[after] === QUOTE && bytes[after + 1] === COLON) {
			return after + 1;
		}
	}

	return -1;
}
