// Scans `client - user [02/Jan/2026:03:04:05 +0000] "GET /path HTTP/1.1" 200`, as named/access/shortcut.ts does.

import {LINE_SIZE, LINES, MOST_ROWS} from '../formats/fields/memory';
import {
	areEqual,
	byteAt,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	DASH,
	DOT,
	findByte,
	isDigit,
	lanesOf,
	lanesUpTo,
	NEWLINE,
	OPEN_SQUARE,
	QUESTION,
	QUOTE,
	RETURN,
	SPACE,
	skipWord,
	ZERO,
} from './bytes';
import {readWholeTime} from './host';
import {IndexedLine, nextLine} from './lines';
import {CLOSED, ERROR, HEADED, INFO, WARN} from './records';

const LETTER_A = 65;
const LETTER_T = 84;
const TIME_LENGTH = 26;
const LONGEST_LINE = 1024 * 1024;
/** The bytes of " - " and of " HTTP/". */
export const NO_IDENTITY = 0x202d20;
const PROTOCOL: u64 = 0x2f5054544820;

// The last time that the host read: its first 16 bytes, the rest without the seconds, and when that minute began.
const KNOWN = memory.data(16, 16);
let knownMinuteEnd = 0;
let knownZone: u64 = 0;
let knownMinute: f64 = NaN;

export function forgetAccessTime(): void {
	knownMinute = NaN;
}

/**
 * Reads lines from `start` until one is refused or would end past `limit`, and returns how many it has read. They are
 * written from `nextLine` on but not kept, since they have no fields yet.
 */
export function readAccessLines(start: i32, limit: i32): i32 {
	let address = nextLine;
	let at = start;
	while (at < limit && address < LINES + MOST_ROWS * LINE_SIZE) {
		const line = changetype<IndexedLine>(address);
		const request = readLead(line, at);
		const statusEnd = request < 0 ? -1 : readRequest(line, request);
		const newline = statusEnd < 0 ? limit : findByte(NEWLINE, statusEnd, limit);
		const textEnd = byteAt(newline - 1) == RETURN ? newline - 1 : newline;
		if (newline == limit || byteAt(textEnd - 1) <= RETURN || textEnd - at > LONGEST_LINE) {
			break;
		}

		line.start = at;
		line.end = newline + 1;
		line.flags = HEADED | CLOSED;
		at = line.end;
		address += LINE_SIZE;
	}

	return (address - nextLine) / LINE_SIZE;
}

/** Returns where the request starts, or -1. */
@inline
function readLead(line: IndexedLine, start: i32): i32 {
	// An envelope or syslog may start with an ISO date.
	if (!isDigit(byteAt(start)) || byteAt(start + 4) == DASH || byteAt(start + 10) == LETTER_T) {
		return -1;
	}

	const clientEnd = skipAbove(start, COMMA, COMMA);
	if ((load<i32>(clientEnd) & 0xffffff) != NO_IDENTITY || byteAt(clientEnd + 3) == OPEN_SQUARE) {
		return -1;
	}

	const userEnd = skipWord(clientEnd + 3);
	const time = userEnd + 2;
	const timeEnd = time + TIME_LENGTH;
	const opens = byteAt(userEnd) == SPACE && byteAt(userEnd + 1) == OPEN_SQUARE;
	const closes = byteAt(timeEnd) == CLOSE_SQUARE && byteAt(timeEnd + 1) == SPACE && byteAt(timeEnd + 2) == QUOTE;
	line.clientStart = start;
	line.clientEnd = clientEnd;
	line.time = opens && closes ? timeAt(time) : NaN;
	return isNaN(line.time) ? -1 : timeEnd + 3;
}

@inline
function timeAt(start: i32): f64 {
	const tens = byteAt(start + 18) - ZERO;
	const ones = byteAt(start + 19) - ZERO;
	const isUsual = byteAt(start + 11) == COLON && byteAt(start + 17) == COLON && byteAt(start + 20) == SPACE;
	if (!isUsual || <u32>tens > 5 || <u32>ones > 9) {
		return NaN;
	}

	const sinceMinute = <f64>((tens * 10 + ones) * 1000);
	const isKnown = byteAt(start + 16) == knownMinuteEnd && load<u64>(start + 20) == knownZone;
	if (isNaN(knownMinute) || !isKnown || !areEqual(v128.load(start), v128.load(KNOWN))) {
		v128.store(KNOWN, v128.load(start));
		knownMinuteEnd = byteAt(start + 16);
		knownZone = load<u64>(start + 20);
		knownMinute = readWholeTime(start, start + TIME_LENGTH) - sinceMinute;
	}

	return knownMinute + sinceMinute;
}

/** Returns where the status ends, or -1. */
@inline
function readRequest(line: IndexedLine, start: i32): i32 {
	const notCapitals = ~i8x16.bitmask(lanesUpTo(i8x16.sub(v128.load(start), i8x16.splat(<i8>LETTER_A)), 25));
	const methodEnd = start + ctz(notCapitals);
	if (methodEnd == start || byteAt(methodEnd) != SPACE) {
		return -1;
	}

	const pathEnd = skipAbove(methodEnd + 1, QUOTE, QUESTION);
	const targetEnd = skipAbove(pathEnd, QUOTE, QUOTE);
	const close = targetEnd + 9;
	const hasVersion = isDigit(byteAt(close - 3)) && byteAt(close - 2) == DOT && isDigit(byteAt(close - 1));
	const closes = byteAt(close) == QUOTE && byteAt(close + 1) == SPACE && byteAt(close + 5) <= SPACE;
	const hasStatus = isDigit(byteAt(close + 2)) && isDigit(byteAt(close + 3)) && isDigit(byteAt(close + 4));
	if ((load<u64>(targetEnd) & 0xffffffffffff) != PROTOCOL || !hasVersion || !closes || !hasStatus) {
		return -1;
	}

	line.status = (byteAt(close + 2) - ZERO) * 100 + (byteAt(close + 3) - ZERO) * 10 + byteAt(close + 4) - ZERO;
	line.level = select(ERROR, select(WARN, INFO, line.status >= 400), line.status >= 500);
	line.messageStart = start;
	line.messageEnd = close;
	line.pathStart = methodEnd + 1;
	line.pathEnd = pathEnd;
	return close + 5;
}

/** To the next byte that is `other`, or not above `highest`. A newline must follow. */
@inline
function skipAbove(start: i32, highest: i32, other: i32): i32 {
	let at = start;
	while (true) {
		const bytes = v128.load(at);
		const found = i8x16.bitmask(v128.or(lanesUpTo(bytes, highest), lanesOf(bytes, other)));
		if (found != 0) {
			return at + ctz(found);
		}

		at += 16;
	}
}
