// Reads JSON lines as structured/json-walk.ts does, in two passes. The first lists every quote, backslash and control
// byte of a window. The second steps from one to the next, and so never loops over the bytes of a string.

import {
	ESCAPED_VALUE,
	FIELD_SIZE,
	MARKS,
	QUOTED_VALUE,
	REFUSED_AS_FIRST_KEY,
	REFUSED_KEY,
	WINDOW_SIZE,
} from '../formats/fields/memory';
import {MESSAGE, RANK_BITS, TAGS} from '../formats/structured/roles';
import {
	BACKSLASH,
	byteAt,
	CLOSE_CURLY,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	isDigit,
	lanesOf,
	lanesUpTo,
	marksIn,
	NEWLINE,
	OPEN_CURLY,
	OPEN_SQUARE,
	pastLineEnd,
	QUOTE,
	SPACE,
	skipSpaces,
} from './bytes';
import {flagsOfEscape, REFUSED} from './escapes';
import {findKey} from './keys';
import {hasRoomForLine, IndexedLine, keepLine, MOST_FIELDS_IN_LINE, openLine} from './lines';
import {clearOffers, NO_KEY, offerField, pick} from './pick';
import {CLOSED, HEADED} from './records';

const NINE = 57;
const MOST_DEPTH = 8;
/** By depth, the name of the object being read. */
const PARENTS = memory.data((MOST_DEPTH + 1) * 4, 4);

/** The marks are those of the whole lines up to here. */
let markedEnd = 0;
/** The first mark of the line that starts at `markedFrom`. */
let lineMark = 0;
let markedFrom = 0;
/** The row flags that the escapes of the line call for. */
let escapeFlags = 0;

export function forgetMarks(): void {
	markedEnd = 0;
}

/** Reads lines from `start` until one is refused or would end past `limit`, and returns how many it has read. */
export function readJsonLines(start: i32, limit: i32): i32 {
	let count = 0;
	let at = start;
	while (at < limit && hasRoomForLine() && byteAt(at) == OPEN_CURLY && findMarks(at, limit)) {
		const line = openLine(at);
		const nextMark = readObject(line);
		if (nextMark == 0 || line.end > limit || !pick(line)) {
			break;
		}

		keepLine(line);
		at = line.end;
		markedFrom = at;
		lineMark = nextMark;
		count++;
	}

	return count;
}

/** Points `lineMark` at the line that starts here. False when that line does not fit in a window. */
@inline
function findMarks(start: i32, limit: i32): bool {
	if (start >= markedEnd || start < markedFrom) {
		markWindow(start, min(limit, start + WINDOW_SIZE));
		return start < markedEnd;
	}

	while (load<i32>(lineMark) < start) {
		lineMark += 4;
	}

	markedFrom = start;
	return true;
}

function markWindow(start: i32, end: i32): void {
	let next: i32 = MARKS;
	for (let at = start; at < end; at += 64) {
		const low = <u32>(marksIn(v128.load(at)) | (marksIn(v128.load(at, 16)) << 16));
		const high = <u32>(marksIn(v128.load(at, 32)) | (marksIn(v128.load(at, 48)) << 16));
		let bits = (<u64>high << 32) | low;
		const count = <i32>popcnt(bits);
		// Sixteen at a time, and the surplus is overwritten: a loop whose length varies costs more than that.
		let to = next;
		do {
			bits = writeFourMarks(to, at, bits);
			bits = writeFourMarks(to + 16, at, bits);
			bits = writeFourMarks(to + 32, at, bits);
			bits = writeFourMarks(to + 48, at, bits);
			to += 64;
		} while (bits != 0);

		next += count * 4;
	}

	markedFrom = start;
	lineMark = MARKS;
	markedEnd = 0;
	for (let mark = next - 4; mark >= MARKS && markedEnd == 0; mark -= 4) {
		const at = load<i32>(mark);
		markedEnd = at < end && byteAt(at) == NEWLINE ? at + 1 : 0;
	}
}

@inline
function writeFourMarks(to: i32, at: i32, first: u64): u64 {
	const second = first & (first - 1);
	const third = second & (second - 1);
	const fourth = third & (third - 1);
	store<i32>(to, at + <i32>ctz(first));
	store<i32>(to, at + <i32>ctz(second), 4);
	store<i32>(to, at + <i32>ctz(third), 8);
	store<i32>(to, at + <i32>ctz(fourth), 12);
	return fourth & (fourth - 1);
}

/** Offers each value of the line's object. Returns the next line's first mark, or 0 when the line is refused. */
@inline
function readObject(line: IndexedLine): i32 {
	const fields = line.fields;
	let mark = lineMark;
	let at = line.start + 1;
	let place = 0;
	let depth = 0;
	let parent = 0;
	let refusing = REFUSED_KEY | REFUSED_AS_FIRST_KEY;
	escapeFlags = 0;
	clearOffers();
	while (true) {
		at = skipSpaces(at);
		if (byteAt(at) == QUOTE) {
			const keyEnd = load<i32>(mark, 4);
			if (load<i32>(mark) != at || byteAt(keyEnd) != QUOTE || place == MOST_FIELDS_IN_LINE * FIELD_SIZE) {
				return 0;
			}

			mark += 8;
			const key = findKey(parent, at + 1, keyEnd);
			at = skipSpaces(keyEnd + 1);
			if ((key.flags & refusing) != 0 || byteAt(at) != COLON) {
				return 0;
			}

			refusing = REFUSED_KEY;
			at = skipSpaces(at + 1);
			const first = byteAt(at);
			let name: i32 = key.name;
			let start = at;
			let end = 0;
			let rank = NO_KEY;
			if (first == QUOTE) {
				start = at + 1;
				mark += 4;
				if (byteAt(load<i32>(mark)) != QUOTE) {
					name |= ESCAPED_VALUE;
					mark = skipEscapes(mark);
					if (mark == 0) {
						return 0;
					}
				}

				end = load<i32>(mark);
				mark += 4;
				at = end + 1;
				name |= QUOTED_VALUE;
				rank = select<i32>(key.rankOfNumber, key.rankOfText, isDigit(byteAt(start)));
			} else if (first == OPEN_CURLY) {
				if (depth == MOST_DEPTH) {
					return 0;
				}

				store<i32>(PARENTS + depth++ * 4, parent);
				parent = name;
				at++;
				continue;
			} else if (first == OPEN_SQUARE) {
				const role = key.rankOfText >> <u16>RANK_BITS;
				end = skipArray(at);
				// A message that is a list of numbers is journald's way to write control characters.
				if (end < 0 || (role == MESSAGE && isDigit(byteAt(at + 1)))) {
					return 0;
				}

				while (load<i32>(mark) < end) {
					mark += 4;
				}

				at = end;
				rank = role == TAGS ? key.rankOfText : NO_KEY;
			} else {
				end = skipLiteral(at);
				if (end == at) {
					return 0;
				}

				at = end;
				// Neither null nor a truth value says anything that is sought.
				rank = select<i32>(select<i32>(key.rankOfNumber, key.rankOfText, isDigit(first)), NO_KEY, first <= NINE);
			}

			offerField(fields + place, place, name, rank, start, end);
			place += FIELD_SIZE;
			if (byteAt(at) == COMMA) {
				at++;
				continue;
			}

			at = skipSpaces(at);
		} else if (byteAt(at) != CLOSE_CURLY) {
			return 0;
		}

		while (byteAt(at) == CLOSE_CURLY) {
			if (depth == 0) {
				line.fieldsEnd = fields + place;
				return endLine(line, at + 1, mark);
			}

			parent = load<i32>(PARENTS + --depth * 4);
			at = skipSpaces(at + 1);
		}

		if (byteAt(at++) != COMMA) {
			return 0;
		}
	}
}

/** A comma may follow the object, where the lines are those of one long array. */
@inline
function endLine(line: IndexedLine, objectEnd: i32, mark: i32): i32 {
	const at = skipSpaces(byteAt(objectEnd) == COMMA ? objectEnd + 1 : objectEnd);
	line.end = pastLineEnd(at);
	line.flags = HEADED | CLOSED | escapeFlags;
	const isRead = line.end >= 0 && load<i32>(mark) == at && (escapeFlags & REFUSED) == 0;
	return isRead ? mark + (line.end - at) * 4 : 0;
}

/** From a string's first mark to that of its closing quote. 0 at a control byte. */
function skipEscapes(first: i32): i32 {
	let mark = first;
	while (byteAt(load<i32>(mark)) == BACKSLASH) {
		const at = load<i32>(mark);
		const escaped = byteAt(at + 1);
		escapeFlags |= flagsOfEscape(at);
		mark += escaped == QUOTE || escaped == BACKSLASH ? 8 : 4;
	}

	return byteAt(load<i32>(mark)) == QUOTE ? mark : 0;
}

@inline
function skipLiteral(start: i32): i32 {
	let at = start;
	while (true) {
		const bytes = v128.load(at);
		const ends = i8x16.bitmask(v128.or(v128.or(lanesOf(bytes, COMMA), lanesOf(bytes, CLOSE_CURLY)), lanesUpTo(bytes, QUOTE)));
		if (ends != 0) {
			return at + ctz(ends);
		}

		at += 16;
	}
}

/** Past an array of any depth, by counting. -1 at a control byte. */
function skipArray(start: i32): i32 {
	let depth = 0;
	let inString = false;
	for (let at = start; byteAt(at) >= SPACE; at++) {
		const byte = byteAt(at);
		if (byte == QUOTE) {
			inString = !inString;
		} else if (inString) {
			at += byte == BACKSLASH && byteAt(at + 1) >= SPACE ? 1 : 0;
		} else if (byte == OPEN_SQUARE || byte == OPEN_CURLY) {
			depth++;
		} else if ((byte == CLOSE_SQUARE || byte == CLOSE_CURLY) && --depth == 0) {
			return at + 1;
		}
	}

	return -1;
}
