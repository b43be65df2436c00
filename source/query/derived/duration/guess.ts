import {Batch} from '../../../records/batch.ts';
import type {Column} from '../../../records/columns/column.ts';
import type {Reader} from '../../../records/types.ts';
import type {TimeUnit} from '../../units.ts';

const MOST_VALUES = 500;
const NEWLINE = 10;
/** nginx's own names, and the short forms that its documentation gives them. */
const nginxNames = /^(?:request_time|upstream_(?:response|header|connect)_time|rt|urt)$/;

const guesses = new WeakMap<Reader, Map<string, TimeUnit>>();

/**
 * The likely unit of a field's bare numbers. It is settled once for each source, from its first records, so that a slow
 * hour is not taken for a smaller unit. Only a field that those records lack is judged by this batch.
 */
export function guessUnit(batch: Batch, name: string): TimeUnit {
	const known = guesses.get(batch.reader) ?? new Map<string, TimeUnit>();
	let unit = known.get(name);
	if (unit === undefined) {
		const early = bareNumbers(sampleOf(batch).column(name));
		unit = unitOf(name, early.length > 0 ? early : bareNumbers(batch.column(name)));
		guesses.set(batch.reader, known.set(name, unit));
	}

	return unit;
}

/** Whether a guess is as good as stated: nginx always writes these in seconds. */
export function isConventional(name: string, unit: TimeUnit): boolean {
	return unit === 's' && name.endsWith('_time') && nginxNames.test(name);
}

function unitOf(name: string, values: readonly string[]): TimeUnit {
	const numbers = values.map(Number).filter(number => number > 0);
	const median = numbers.sort((a, b) => a - b)[numbers.length >> 1] ?? 0;
	const decimals = Math.max(0, ...values.map(value => /\.(\d+)/.exec(value)?.[1]?.length ?? 0));
	if (nginxNames.test(name)) {
		return decimals === 0 && median >= 10 ? 'ms' : 's';
	}

	if (decimals === 0) {
		// Go writes a time.Duration in JSON as whole nanoseconds: `"duration":1843211`.
		return median >= 100_000 ? 'ns' : 'ms';
	}

	// `0.042` and `2.345` read as seconds, `12.5` and `3.25` as milliseconds.
	return median < 1 || (median < 10 && decimals >= 3) ? 's' : 'ms';
}

function sampleOf(batch: Batch): Batch {
	const {sample = new Uint8Array(0)} = batch.reader.options;
	const bytes = Buffer.from(sample.buffer, sample.byteOffset, sample.lastIndexOf(NEWLINE) + 1);
	return Batch.scan(batch, bytes);
}

function bareNumbers(column: Column): string[] {
	const values: string[] = [];
	for (let row = 0; row < column.count && values.length < MOST_VALUES; row++) {
		const text = column.text(row);
		if (text !== undefined && /^\d+(?:\.\d+)?(?:e-?\d+)?$/.test(text)) {
			values.push(text);
		}
	}

	return values;
}
