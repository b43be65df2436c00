import {LINE_ENDS, MOST_ROWS} from '../formats/fields/memory';
import {lanesOf, lanesUpTo, NEWLINE} from './bytes';

const LETTER_A = 65;

/**
 * Lists the lines from `start` on in `LINE_ENDS`, for the formats that are scanned in TypeScript, and returns how many.
 * Each has two words: its newline, and where its last run of three or more capitals ends, or an earlier place.
 */
export function listLineEnds(start: i32, end: i32): i32 {
	let to: i32 = LINE_ENDS;
	let capitalsEnd = start;
	let capitalsBefore: u64 = 0;
	for (let at = start; at < end && to < LINE_ENDS + (MOST_ROWS - 64) * 8; at += 64) {
		const a = v128.load(at);
		const b = v128.load(at, 16);
		const c = v128.load(at, 32);
		const d = v128.load(at, 48);
		const newlines = bitsOf(lanesOf(a, NEWLINE), lanesOf(b, NEWLINE), lanesOf(c, NEWLINE), lanesOf(d, NEWLINE));
		const capitals = bitsOf(capitalsIn(a), capitalsIn(b), capitalsIn(c), capitalsIn(d));
		const afterOne = (capitals << 1) | (capitalsBefore >> 63);
		const afterTwo = (capitals << 2) | (capitalsBefore >> 62);
		const afterThree = (capitals << 3) | (capitalsBefore >> 61);
		const runEnds = ~capitals & afterOne & afterTwo & afterThree;
		capitalsBefore = capitals;
		for (let left = newlines; left != 0 && at + <i32>ctz(left) < end; left &= left - 1) {
			const earlierEnds = runEnds & ((left & (0 - left)) - 1);
			store<i32>(to, at + <i32>ctz(left));
			store<i32>(to, select(at + 63 - <i32>clz(earlierEnds), capitalsEnd, earlierEnds != 0), 4);
			to += 8;
		}

		capitalsEnd = select(at + 63 - <i32>clz(runEnds), capitalsEnd, runEnds != 0);
	}

	return (to - LINE_ENDS) / 8;
}

@inline
function capitalsIn(bytes: v128): v128 {
	return lanesUpTo(i8x16.sub(bytes, i8x16.splat(<i8>LETTER_A)), 25);
}

@inline
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
	const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
	const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
	return (<u64>high << 32) | low;
}
