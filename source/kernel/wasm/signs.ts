// The few things after a line's head that the host's readers look for. A line with a sign of one is left to them.

import {byteAt, CLOSE_SQUARE, COLON, HASH, isCapital, lanesBetween, lanesOf, QUOTE, SLASH, SPACE, TAB, COMMA, ZERO} from './bytes';

const STAR = 42;
const CAPITAL_A = 65;
const PIPE = 124;
/** The bytes of `http`, of `race`, of `erer` and of two spaces. */
const HTTP = 0x70747468;
const RACE = 0x65636172;
const ERER = 0x72657265;
const TWO_SPACES = 0x2020;
/** `GET`, `OST`, `PUT`, `TCH`, `ETE`, `EAD` and `ONS`. */
const METHOD_ENDINGS = memory.data<i32>([0x544547, 0x54534f, 0x545550, 0x484354, 0x455445, 0x444145, 0x534e4f, -1], 16);

/** Whether the text from `start` to `end`, whose head ends at `tail`, may say more than its head does. */
export function hasSign(start: i32, tail: i32, end: i32, mayEndInTime: bool): bool {
	if (byteAt(end - 1) == CLOSE_SQUARE && mayEndInTime && tail < end) {
		return true;
	}

	for (let at = start; at < end; at += 16) {
		for (let bits = candidatesAt(at, tail) & ((1 << min(16, end - at)) - 1); bits != 0; bits &= bits - 1) {
			const place = at + ctz(bits);
			if (isSignAt(place, start, place >= tail, mayEndInTime)) {
				return true;
			}
		}
	}

	return false;
}

/** A bit for the last of several capitals, and for each bar and tab. Near the tail, also for colons, hashes and quotes. */
@inline
function candidatesAt(at: i32, tail: i32): i32 {
	const bytes = v128.load(at);
	const capitals = i8x16.bitmask(lanesBetween(bytes, CAPITAL_A, 26)) | (<i32>isCapital(byteAt(at + 16)) << 16);
	const afterCapital = (capitals << 1) | <i32>isCapital(byteAt(max(0, at - 1)));
	const found = (capitals & afterCapital & ~(capitals >> 1)) | i8x16.bitmask(v128.or(lanesOf(bytes, PIPE), lanesOf(bytes, TAB)));
	if (at + 16 <= tail) {
		return found;
	}

	return found | i8x16.bitmask(v128.or(lanesOf(bytes, COLON), lanesBetween(bytes, QUOTE, 2)));
}

@inline
function isSignAt(at: i32, start: i32, isInTail: bool, mayEndInTime: bool): bool {
	const byte = byteAt(at);
	if (byte == COLON) {
		// PostgreSQL's `DETAIL:  `, `Stack trace:` and Apache's `referer:`.
		const word = load<i32>(max(0, at - 4));
		return isInTail && (load<u16>(at, 1) == TWO_SPACES || word == RACE || word == ERER);
	}

	if (byte == HASH) {
		// rsyslog's `#012` for a newline.
		return isInTail && byteAt(at + 1) == ZERO;
	}

	if (byte == QUOTE) {
		// The request of an access log, whatever it holds.
		return isInTail && byteAt(at - 1) == SPACE && byteAt(max(0, at - 2)) == CLOSE_SQUARE;
	}

	if (isCapital(byte)) {
		return (mayEndMethod(at) && isFollowedByTarget(at + 1)) || (byteAt(at + 1) == SPACE && isQuoted(at, start));
	}

	return (isInTail && mayEndInTime) || isFollowedByTarget(at);
}

/** Whether the last three letters are those of a usual method: see `isUsualMethod` in formats/requests/method.ts. */
@inline
function mayEndMethod(last: i32): bool {
	const ending = i32x4.splat(load<i32>(max(0, last - 2)) & 0xffffff);
	return v128.any_true(v128.or(i32x4.eq(ending, v128.load(METHOD_ENDINGS)), i32x4.eq(ending, v128.load(METHOD_ENDINGS, 16))));
}

/** Whether blanks or marks stand here, and then a path or a URL. */
function isFollowedByTarget(from: i32): bool {
	let at = from;
	for (let byte = byteAt(at); byte == SPACE || byte == TAB || byte == QUOTE || byte == PIPE || byte == COMMA; ) {
		byte = byteAt(++at);
	}

	return at > from && (byteAt(at) == SLASH || byteAt(at) == STAR || load<i32>(at) == HTTP);
}

/** Whether a quote stands before the capitals that end here, as before any method in a request line. */
function isQuoted(last: i32, start: i32): bool {
	let at = last;
	while (at > start && isCapital(byteAt(at))) {
		at--;
	}

	return byteAt(at) == QUOTE;
}
