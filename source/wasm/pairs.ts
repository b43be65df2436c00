// Finds the `name=value` pairs in a message, as `pairsIn` of records/columns/fields.ts does.

import {ESCAPED_MESSAGE, FIELD_SIZE, NO_MESSAGE, REFUSED_KEY} from '../formats/fields/memory';
import {
	BACKSLASH,
	byteAt,
	CLOSE_CURLY,
	CLOSE_SQUARE,
	COMMA,
	DASH,
	EQUALS,
	findByte,
	isLetter,
	isNameByte,
	lanesBetween,
	lanesOf,
	QUOTE,
	SPACE,
	UNDERSCORE,
	ZERO,
} from './bytes';
import {LETTER_U} from './escapes';
import {findKey} from './keys';
import {fieldAt, hasRoomForFields, IndexedLine, keepFields, nextField, PAIRS_UNREAD, PAIRS_UNSURE} from './lines';

// Where a message comes near one of the limits of `pairsIn`, it is left to that function.
const MOST_PAIRS = 50;
const LONGEST_MESSAGE = 8000;
const LONGEST_QUOTED_VALUE = 1024;
const LONGEST_NAME = 64;
const AMPERSAND = 38;
const APOSTROPHE = 39;
const CLOSE_ROUND = 41;
const SEMICOLON = 59;

/** False when the pairs are left to the host. */
@inline
export function hasPairsRead(line: IndexedLine): bool {
	if (line.pairs == PAIRS_UNREAD) {
		line.pairs = nextField;
		line.pairsEnd = nextField;
		if (line.messageKind == NO_MESSAGE || readPairs(line)) {
			keepFields(line.pairsEnd);
		} else {
			line.pairs = PAIRS_UNSURE;
		}
	}

	return line.pairs != PAIRS_UNSURE;
}

function readPairs(line: IndexedLine): bool {
	const textStart = line.textStart;
	const textEnd = line.textEnd;
	let equals = findByte(EQUALS, textStart, textEnd);
	if ((line.messageKind & ESCAPED_MESSAGE) != 0) {
		return equals == textEnd && !hasUnicodeEscape(textStart, textEnd);
	}

	if (equals < textEnd && (textEnd - textStart > LONGEST_MESSAGE || !hasRoomForFields())) {
		return false;
	}

	while (equals < textEnd) {
		const nameStart = startOfName(textStart, equals);
		let at = equals + 1;
		const first = byteAt(nameStart);
		if ((isLetter(first) || first == UNDERSCORE) && equals - nameStart <= LONGEST_NAME && at < textEnd) {
			at = readValue(line, nameStart, equals);
			if (at < 0) {
				return false;
			}
		}

		equals = findByte(EQUALS, at, textEnd);
	}

	return true;
}

/** Back over the letters, digits, dots, dashes and underscores before `end`. */
@inline
function startOfName(textStart: i32, end: i32): i32 {
	let start = end;
	while (start >= 16 && start > textStart) {
		const bytes = v128.load(start - 16);
		const letters = lanesBetween(v128.or(bytes, i8x16.splat(32)), 97, 26);
		const marks = v128.or(lanesBetween(bytes, DASH, 2), lanesOf(bytes, UNDERSCORE));
		const others = ~i8x16.bitmask(v128.or(v128.or(letters, lanesBetween(bytes, ZERO, 10)), marks)) & 0xffff;
		if (others != 0) {
			return max(textStart, start + 16 - clz(others));
		}

		start -= 16;
	}

	while (start > textStart && isNameByte(byteAt(start - 1))) {
		start--;
	}

	return max(textStart, start);
}

/** Adds the pair if it has a value, and returns where the search goes on. -1 when it is left to the host. */
@inline
function readValue(line: IndexedLine, nameStart: i32, equals: i32): i32 {
	const quoted = byteAt(equals + 1) == QUOTE;
	const start = equals + 1 + <i32>quoted;
	const end = quoted ? findByte(QUOTE, start, line.textEnd) : endOfBareValue(start, line.textEnd);
	const isUnusualEnd = end < line.textEnd && load<i8>(end) < <i8>SPACE;
	if (isUnusualEnd || (quoted && end - start > LONGEST_QUOTED_VALUE)) {
		return -1;
	}

	if (quoted ? end == line.textEnd : end == start) {
		return equals + 1;
	}

	const key = findKey(0, nameStart, equals);
	if ((key.flags & REFUSED_KEY) != 0 || line.pairsEnd - line.pairs == MOST_PAIRS * FIELD_SIZE) {
		return -1;
	}

	const pair = fieldAt(line.pairsEnd);
	pair.name = key.name;
	pair.start = start;
	pair.end = end;
	line.pairsEnd += FIELD_SIZE;
	return end + <i32>quoted;
}

/** It also stops at control bytes and outside ASCII, where only some characters are spaces. */
@inline
function endOfBareValue(start: i32, limit: i32): i32 {
	for (let at = start; at < limit; at += 16) {
		const bytes = v128.load(at);
		const blanks = i8x16.le_s(bytes, i8x16.splat(<i8>SPACE));
		const quotes = v128.or(lanesOf(bytes, QUOTE), lanesOf(bytes, APOSTROPHE));
		const separators = v128.or(v128.or(lanesOf(bytes, COMMA), lanesOf(bytes, SEMICOLON)), lanesOf(bytes, AMPERSAND));
		const closers = v128.or(v128.or(lanesOf(bytes, CLOSE_ROUND), lanesOf(bytes, CLOSE_SQUARE)), lanesOf(bytes, CLOSE_CURLY));
		const found = i8x16.bitmask(v128.or(v128.or(blanks, quotes), v128.or(separators, closers)));
		if (found != 0) {
			return min(limit, at + ctz(found));
		}
	}

	return limit;
}

/** One of them could be an equals sign. */
function hasUnicodeEscape(start: i32, end: i32): bool {
	for (let at = findByte(BACKSLASH, start, end); at < end; at = findByte(BACKSLASH, at + 2, end)) {
		if (byteAt(at + 1) == LETTER_U) {
			return true;
		}
	}

	return false;
}
