// Finds the texts that may state a span of time, such as `took 12 ms`. See source/spans/time-spans.ts.

import {HASHES, SPAN_ID, VALUE_END, VALUE_START} from '../memory';
import {bytesInRows, CLOSE_SQUARE, COLON, DOT, lanesBetween, lanesOf, SPACE, skipWord, ZERO} from './bytes';
import {hashWords} from './word-hash';

const SEARCHED_BYTES = 2000;
/** The rules look no further past a span's number. */
const CONTEXT_BYTES = 28;
/** The signs of a span take up to five bytes, so that many vectors overlap. */
const STEP = 12;
const LETTER_P = 80;
const LETTER_T = 84;

/** Lists their rows at `SPAN_ID` and their keys at `HASHES`, and returns how many they are. */
export function findTimeSpans(base: i32, count: i32): i32 {
	let found = 0;
	for (let row = 0; row < count; row++) {
		const offset = load<i32>(VALUE_START + row * 4);
		const end = base + load<i32>(VALUE_END + row * 4);
		const last = offset < 0 ? -1 : lastTimeSpan(base + offset, min(end, base + offset + SEARCHED_BYTES));
		if (last >= 0) {
			const contextEnd = last + CONTEXT_BYTES < end ? min(end, skipWord(last + CONTEXT_BYTES)) : end;
			store<i32>(SPAN_ID + found * 4, row);
			store<f64>(HASHES + found * 8, <f64>(hashWords(0, base + offset, contextEnd) >> 11) / 2 ** 53);
			found++;
		}
	}

	return found;
}

/** The last digit that stands before a unit, or in a span such as `0:00:01.25`, or the start of `PT1S`. -1 where there is none. */
@inline
function lastTimeSpan(start: i32, end: i32): i32 {
	let last = -1;
	for (let at = start; at < end; at += STEP) {
		const bytes = v128.load(at);
		const gaps = i8x16.bitmask(v128.or(lanesOf(bytes, SPACE), lanesOf(bytes, CLOSE_SQUARE)));
		const units = unitStarts(bytes);
		const clocks = i8x16.bitmask(lanesOf(bytes, COLON)) & (i8x16.bitmask(lanesOf(bytes, DOT)) >> 3);
		const endings = clocks | units | (gaps & ((units | (gaps & (units >> 1))) >> 1));
		const digits = i8x16.bitmask(lanesBetween(bytes, ZERO, 10));
		const periods = i8x16.bitmask(v128.and(lanesOf(bytes, LETTER_P), lanesOf(v128.load(at, 1), LETTER_T)));
		const spans = ((digits & (endings >> 1)) | (periods & (digits >> 2))) & ((1 << min(STEP, end - at)) - 1);
		last = spans == 0 ? last : at + 31 - clz(spans);
	}

	return last;
}

/** A bit for each `h`, `m`, `n`, `s` and `u`, and for the first byte of either `µ`. */
@inline
function unitStarts(bytes: v128): i32 {
	const byLowHalf = v128(0, 0, 4, 2, 0, 2, 0, 0, 1, 0, 0, 0, 0, 1, 5, 0);
	return bytesInRows(bytes, byLowHalf, v128(0, 0, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 4, 0, 0, 0));
}
