import {LINE_ENDS, MOST_ROWS} from '../formats/fields/memory';
import {lanesOf, NEWLINE} from './bytes';

/** Lists the newlines from `start` on in `LINE_ENDS`, for the formats that are scanned in TypeScript. Returns how many. */
export function listLineEnds(start: i32, end: i32): i32 {
	let to: i32 = LINE_ENDS;
	for (let at = start; at < end && to < LINE_ENDS + (MOST_ROWS - 64) * 4; at += 64) {
		const low = <u32>(newlinesAt(at) | (newlinesAt(at + 16) << 16));
		const high = <u32>(newlinesAt(at + 32) | (newlinesAt(at + 48) << 16));
		let bits = (<u64>high << 32) | low;
		// The first is written whether or not there is one, since a branch on that could not be foreseen.
		do {
			store<i32>(to, at + <i32>ctz(bits));
			to += <i32>(bits != 0) * 4;
			bits &= bits - 1;
		} while (bits != 0);
	}

	while (to > LINE_ENDS && load<i32>(to - 4) >= end) {
		to -= 4;
	}

	return (to - LINE_ENDS) / 4;
}

@inline
function newlinesAt(at: i32): i32 {
	return i8x16.bitmask(lanesOf(v128.load(at), NEWLINE));
}
