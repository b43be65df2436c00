// Heads are looked up in a copy of the line whose first IPv4 addresses are all the same one. Otherwise each of the 81 ways
// in which the lengths of an address's numbers can vary would be a head of its own.

import {byteAt, copy, DOT, isDigit, isLetter, lanesOf, NEWLINE, skipDigits, ZERO} from './bytes';

/** The bytes of `100.`. formats/skim/heads.ts has the whole address. */
const NUMBER_AND_DOT = 0x2e303031;
const ADDRESS_LENGTH = 15;
const MOST_ADDRESSES = 4;
const SEARCHED_BYTES = 112;
const LONGEST_COPY = 1024;
/** The three dots of an address lie within nine bytes, so that windows of 64 overlap by eight. */
const WINDOW_STEP = 56;
const COPY = memory.data(LONGEST_COPY + 256, 16);
/** For each address, where it ends in the copy and in the line. */
const ENDS = memory.data(MOST_ADDRESSES * 8, 4);

/** The text that `copyWithoutAddresses` has given ends here. */
export let copyEnd = 0;
let addressCount = 0;

/** Stands for `copyWithoutAddresses` in a log whose heads have had no address. */
@inline
export function takeAsItIs(start: i32, end: i32): i32 {
	addressCount = 0;
	copyEnd = end;
	return start;
}

@inline
export function hasAddressBefore(offset: i32): bool {
	return addressCount > 0 && load<i32>(ENDS) - ADDRESS_LENGTH < offset;
}

/** Returns the start of the copy, or that of the line where it has no address. */
export function copyWithoutAddresses(start: i32, end: i32): i32 {
	takeAsItIs(start, end);
	let from = start;
	let to = <i32>COPY;
	const limit = end - start > LONGEST_COPY ? start : min(end, start + SEARCHED_BYTES);
	for (let window = start; window < limit; window += WINDOW_STEP) {
		for (let dots = firstDotsAt(window); dots != 0 && addressCount < MOST_ADDRESSES; dots &= dots - 1) {
			let first = window + <i32>ctz(dots);
			while (first > from && isDigit(byteAt(first - 1))) {
				first--;
			}

			const last = first < from || (first > start && isInName(first - 1)) ? -1 : endOfAddress(first);
			if (last >= 0 && last <= end) {
				to = copy(to, from, first);
				v128.store(to, i32x4.splat(NUMBER_AND_DOT));
				to += ADDRESS_LENGTH;
				from = last;
				store<i32>(ENDS + addressCount * 8, to - <i32>COPY);
				store<i32>(ENDS + addressCount++ * 8, last - start, 4);
			}
		}
	}

	if (addressCount == 0) {
		return start;
	}

	copyEnd = copy(to, from, end);
	store<u8>(copyEnd, NEWLINE);
	return <i32>COPY;
}

/** Turns an offset into the copy into one into the line. */
@inline
export function offsetInLine(offset: i32): i32 {
	let index = addressCount - 1;
	while (index >= 0 && load<i32>(ENDS + index * 8) > offset) {
		index--;
	}

	return index < 0 ? offset : offset - load<i32>(ENDS + index * 8) + load<i32>(ENDS + index * 8, 4);
}

/** A bit for each dot that two more follow closely. */
@inline
function firstDotsAt(at: i32): u64 {
	const dots = (<u64>(dotsAt(at + 32) | (dotsAt(at + 48) << 16)) << 32) | <u32>(dotsAt(at) | (dotsAt(at + 16) << 16));
	const followed = dots & ((dots >> 2) | (dots >> 3) | (dots >> 4));
	return dots & ((followed >> 2) | (followed >> 3) | (followed >> 4));
}

@inline
function dotsAt(at: i32): u32 {
	return i8x16.bitmask(lanesOf(v128.load(at), DOT));
}

/** -1 where no valid address starts here, or one that may be a time of day, as `03.04.05.678`. */
function endOfAddress(start: i32): i32 {
	let at = start;
	let twoDigitNumbers = 0;
	for (let place = 0; place < 4; place++) {
		const end = skipDigits(at);
		const length = end - at;
		const isTooLarge = length > 3 || (length == 3 && bswap(load<u32>(at)) >> 8 > 0x323535);
		if (length == 0 || isTooLarge || (length > 1 && byteAt(at) == ZERO) || (place < 3 && byteAt(end) != DOT)) {
			return -1;
		}

		twoDigitNumbers += <i32>(place == 0 ? length < 3 : place < 3 && length == 2);
		at = end + 1;
	}

	return twoDigitNumbers == 3 || isInName(at - 1) ? -1 : at - 1;
}

@inline
function isInName(at: i32): bool {
	return isLetter(byteAt(at)) || byteAt(at) == DOT;
}
