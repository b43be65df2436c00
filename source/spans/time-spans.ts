import {HASHES, SPAN_ID} from '../kernel/memory.ts';
import {loadSpans} from '../kernel/spans.ts';
import type {Spans} from '../records/columns/column.ts';

/**
 * A key is a number from 0 up to 1, or NaN for none. Two rows with one key differ only in their digits and ids, up to a few
 * words after their last span.
 */
export type RowsWithKeys = {readonly rows: ArrayLike<number>; readonly keys: ArrayLike<number>};

/** As source/kernel/wasm/time-spans.ts has it, for text with one character for each byte. */
const timeSpan = /\d(?:[ \]]{0,2}[hmnsu\xc2\xce]|:..\.)|PT\d/;

/** The rows whose text may state a span of time, such as `12 ms`, `0:00:01.25` or `PT1.25S`. */
export function rowsWithTimeSpans(spans: Spans): RowsWithKeys {
	const {bytes, start, end, count} = spans;
	const loaded = loadSpans(spans);
	if (loaded) {
		const {kernel, base} = loaded;
		const found = kernel.run.findTimeSpans(base, count);
		return {rows: kernel.view(4, SPAN_ID, found).slice(), keys: kernel.view(8, HASHES, found).slice()};
	}

	const rows: number[] = [];
	for (let row = 0; row < count; row++) {
		if (start[row]! >= 0 && timeSpan.test(bytes.toString('latin1', start[row], end[row]))) {
			rows.push(row);
		}
	}

	return {rows, keys: new Float64Array(rows.length).fill(Number.NaN)};
}
