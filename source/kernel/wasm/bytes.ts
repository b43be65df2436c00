export const TAB = 9;
export const NEWLINE = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const COMMA = 44;
export const DASH = 45;
export const DOT = 46;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const LESS = 60;
export const EQUALS = 61;
export const QUESTION = 63;
export const OPEN_SQUARE = 91;
export const BACKSLASH = 92;
export const CLOSE_SQUARE = 93;
export const UNDERSCORE = 95;
export const OPEN_CURLY = 123;
export const CLOSE_CURLY = 125;

const FIRST_BYTES_MASK = memory.data<u8>([
	255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
	0, 0,
]);

@inline
export function byteAt(at: i32): i32 {
	return load<u8>(at);
}

@inline
export function isDigit(byte: i32): bool {
	return <u32>(byte - ZERO) <= 9;
}

@inline
export function isCapital(byte: i32): bool {
	return <u32>(byte - 65) < 26;
}

@inline
export function isLetter(byte: i32): bool {
	return <u32>((byte | 32) - 97) < 26;
}

/** Whether the byte can be in the name of a `name=value`. */
@inline
export function isNameByte(byte: i32): bool {
	return isLetter(byte) || isDigit(byte) || byte == UNDERSCORE || byte == DOT || byte == DASH;
}

@inline
export function isDash(start: i32, end: i32): bool {
	return end == start + 1 && byteAt(start) == DASH;
}

/** The lanes that hold this byte. */
@inline
export function lanesOf(bytes: v128, byte: i32): v128 {
	return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

@inline
export function lanesUpTo(bytes: v128, byte: i32): v128 {
	return i8x16.eq(i8x16.min_u(bytes, i8x16.splat(<i8>byte)), bytes);
}

/** The lanes that hold one of the `count` bytes from `first` on. */
@inline
export function lanesBetween(bytes: v128, first: i32, count: i32): v128 {
	return lanesUpTo(i8x16.sub(bytes, i8x16.splat(<i8>first)), count - 1);
}

/**
 * A bit for each byte of a set. The set is cut into up to eight rows, each a bit: the tables give the rows that have a
 * byte with this low half, and with this high half.
 */
@inline
export function bytesInRows(bytes: v128, byLowHalf: v128, byHighHalf: v128): i32 {
	const low = i8x16.swizzle(byLowHalf, v128.and(bytes, i8x16.splat(15)));
	const high = i8x16.swizzle(byHighHalf, v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15)));
	return i8x16.bitmask(i8x16.eq(v128.and(low, high), i8x16.splat(0))) ^ 0xffff;
}

/** Up to 16 bytes, and zeros in place of those past `length`. */
@inline
export function firstBytes(at: i32, length: i32): v128 {
	return v128.and(v128.load(at), v128.load(FIRST_BYTES_MASK + 16 - min(length, 16)));
}

@inline
export function areEqual(a: v128, b: v128): bool {
	return !v128.any_true(v128.xor(a, b));
}

/** A hash whose high bits are the good ones. The shifts keep a change in one high byte from undoing that in another. */
@inline
export function mix(hash: u64, bytes: v128): u64 {
	const low = (hash ^ (hash >> 29) ^ <u64>i64x2.extract_lane(bytes, 0)) * 0x9e3779b97f4a7c15;
	return (low ^ (low >> 32) ^ <u64>i64x2.extract_lane(bytes, 1)) * 0xd6e8feb86659fd93;
}

/** Where `byte` first is in the range, or `end`. */
@inline
export function findByte(byte: i32, start: i32, end: i32): i32 {
	for (let at = start; at < end; at += 16) {
		const found = i8x16.bitmask(lanesOf(v128.load(at), byte));
		if (found != 0) {
			return min(end, at + ctz(found));
		}
	}

	return end;
}

/** Past everything up to the next blank or control byte. A newline must follow. */
@inline
export function skipWord(start: i32): i32 {
	let at = start;
	let found = i8x16.bitmask(lanesUpTo(v128.load(at), SPACE));
	while (found == 0) {
		at += 16;
		found = i8x16.bitmask(lanesUpTo(v128.load(at), SPACE));
	}

	return at + ctz(found);
}

/** The next quote, backslash or control byte. A newline must follow. */
@inline
export function findMark(start: i32): i32 {
	let at = start;
	let found = marksIn(v128.load(at));
	while (found == 0) {
		at += 16;
		found = marksIn(v128.load(at));
	}

	return at + ctz(found);
}

/** A bit for each quote, backslash and control byte. */
@inline
export function marksIn(bytes: v128): i32 {
	return i8x16.bitmask(v128.or(v128.or(lanesOf(bytes, QUOTE), lanesOf(bytes, BACKSLASH)), lanesUpTo(bytes, SPACE - 1)));
}

@inline
export function skipSpaces(start: i32): i32 {
	let at = start;
	while (byteAt(at) == SPACE) {
		at++;
	}

	return at;
}

export function isAscii(start: i32, end: i32): bool {
	let high = 0;
	for (let at = start; at < end; at += 16) {
		high |= i8x16.bitmask(firstBytes(at, end - at));
	}

	return high == 0;
}

/** Copies a range in whole vectors, so it may write up to 16 bytes too many. Returns where the copy ends. */
@inline
export function copy(to: i32, start: i32, end: i32): i32 {
	let offset = 0;
	do {
		v128.store(to + offset, v128.load(start + offset));
		offset += 16;
	} while (offset < end - start);

	return to + end - start;
}

/** Past the line's end if one stands here, or else -1. */
@inline
export function pastLineEnd(at: i32): i32 {
	const newline = byteAt(at) == RETURN ? at + 1 : at;
	return byteAt(newline) == NEWLINE ? newline + 1 : -1;
}

/** The first three digits of a fraction. */
@inline
export function thousandthsAt(start: i32, end: i32): i32 {
	const tenths = start < end ? byteAt(start) - ZERO : 0;
	const hundredths = start + 1 < end ? byteAt(start + 1) - ZERO : 0;
	const thousandths = start + 2 < end ? byteAt(start + 2) - ZERO : 0;
	return tenths * 100 + hundredths * 10 + thousandths;
}

@inline
export function skipDigits(start: i32): i32 {
	let at = start;
	while (isDigit(byteAt(at))) {
		at++;
	}

	return at;
}

/** Past at most 16 of them. */
@inline
export function skipCapitals(start: i32): i32 {
	return start + ctz(~i8x16.bitmask(lanesBetween(v128.load(start), 65, 26)));
}
