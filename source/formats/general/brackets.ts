import {NONE} from '../../records/levels.ts';
import {
	byteSet,
	CLOSE_SQUARE,
	COLON,
	EQUALS,
	findByte,
	hasText,
	isBlank,
	isCapital,
	isDigit,
	OPEN_SQUARE,
	QUOTE,
	SLASH,
	SPACE,
	skipBlanks,
} from '../bytes.ts';
import {LETTER, LEVEL_BITS, levelWords, RARE} from '../level-words.ts';
import type {Line} from '../line.ts';
import {type Header, TENTATIVE} from './header.ts';
import {levelInBracket} from './level.ts';
import {BRACKET, GROUP, LEVEL, NUMBER, TIME, WORD} from './parts.ts';
import {bracketInHeader, CLOSES, MESSAGE} from './tail.ts';
import {readTime} from './times.ts';

const stops = byteSet(' \t:/,|=');

/** Takes a token in brackets or quotes, which may hold a time, a level, both, or a name. */
export function takeBracket(header: Header, line: Line, open: number, close: number): void {
	const {bytes} = line;
	const {token, parts} = header;
	const start = skipBlanks(bytes, open + 1);
	let end = close;
	while (end > start && isBlank(bytes[end - 1]!)) {
		end--;
	}

	const timeEnd = readTime(header, line, start, true);
	// The time of day may stand in the next bracket.
	token.endAt(bytes, timeEnd > close ? timeEnd + Number(bytes[timeEnd] === bytes[close]) : close + 1);
	token.start = open;
	const partsBefore = parts.count;
	const lacksAnchor = !header.timed || header.level === NONE;
	const mayHoldAnchor = timeEnd >= 0 || (lacksAnchor && bytes[close] === CLOSE_SQUARE && header.words === 0);
	if (timeEnd >= end) {
		header.keepAnchor(TIME, start, timeEnd);
	} else if (timeEnd < 0 && header.wantsLevel && header.takeLevel(levelInBracket(header, line, start, end))) {
		header.keepAnchor(LEVEL, start, end);
	} else if (mayHoldAnchor && lookInside(header, line, start, end, timeEnd)) {
		header.keepAnchor(GROUP, start, end);
		if (token.next >= line.end) {
			leaveMessage(header, bytes, partsBefore, end);
		}
	} else {
		parts.count = partsBefore;
		takeName(header, bytes, start, end);
	}
}

/** Takes a bracket that holds neither the time nor the level. */
function takeName(header: Header, bytes: Buffer, start: number, end: number): void {
	const opener = bytes[header.token.start];
	if (header.level !== NONE) {
		// A second level is something that the message says. So is a quoted phrase, whatever columns follow it.
		const word = levelWords.find(bytes, start, end);
		const isSecondLevel = word >= 0 && (word & (RARE | LETTER)) === 0;
		const isPhrase = opener === QUOTE && header.timed && findByte(bytes, SPACE, start, end) < end;
		header.open &&= !isSecondLevel && !isPhrase;
	}

	const verdict = header.inTail ? bracketInHeader(header, bytes) : MESSAGE;
	header.parts.add(BRACKET, start, end, header.token.mark);
	if (verdict !== MESSAGE) {
		header.keepTail(verdict === CLOSES);
	} else if (opener !== OPEN_SQUARE) {
		header.names++;
	}
}

/** Where the bracket ends the line, the words after its time and level are the message. */
function leaveMessage(header: Header, bytes: Buffer, firstPart: number, end: number): void {
	const {parts} = header;
	let part = firstPart;
	while (part < parts.count && parts.starts[part]! < header.anchorEnd) {
		part++;
	}

	if (part < parts.count - 1 && findByte(bytes, SPACE, parts.starts[part]!, end) < end) {
		parts.kept = part;
		header.messageStart = parts.starts[part]!;
		header.messageEnd = end;
	}
}

/** Seeks a time and a level among other things in one bracket: `[03:04:05 INF]`, `[Server thread/WARN]`. */
function lookInside(header: Header, line: Line, start: number, end: number, timeEnd: number): boolean {
	const {bytes} = line;
	let hasTime = timeEnd >= 0;
	let level = -1;
	header.anchorEnd = timeEnd;
	for (let from = hasTime ? timeEnd : start; from < end; ) {
		const mayBeTime = from > start && !header.timed && isDigit(bytes[from]!) && bytes[from - 1] !== SLASH;
		const time = mayBeTime ? readTime(header, line, from, true) : -1;
		if (time >= 0) {
			hasTime = true;
			from = time;
			header.anchorEnd = time;
			continue;
		}

		const to = endOfPiece(bytes, from, end);
		const word = to > from && level < 0 ? levelWords.find(bytes, from, to) : -1;
		const isUsualLevel = word >= 0 && (word & RARE) === 0;
		if (isUsualLevel && (hasTime || standsOut(bytes, word, start, end, from, to))) {
			level = word;
			header.anchorEnd = to;
		} else {
			addPiece(header, bytes, from, to);
		}

		from = to + 1;
	}

	const credible = level >= 0 && (hasTime || (level & LETTER) === 0);
	return (credible && header.takeLevel((level & LEVEL_BITS) | (hasTime ? 0 : TENTATIVE))) || hasTime;
}

function endOfPiece(bytes: Buffer, from: number, end: number): number {
	let to = from;
	while (to < end && (stops[bytes[to]!] === 0 || hasText(bytes, to, '::'))) {
		to += bytes[to] === COLON ? 2 : 1;
	}

	return to;
}

/** The two halves of a pair are no parts of their own. */
function addPiece({parts}: Header, bytes: Buffer, from: number, to: number): void {
	if (to > from && bytes[to] !== EQUALS && bytes[from - 1] !== EQUALS) {
		parts.addQuietly(isDigit(bytes[from]!) && isDigit(bytes[to - 1]!) ? NUMBER : WORD, from, to);
	}
}

/**
 * Whether the level's word at `[from, to)` stands out in the bracket at `[start, end)`: by its capitals, or by being
 * joined to the rest as in `[db:error]` and `[error:db]`, but not as in the path `[/var/error]`.
 */
function standsOut(bytes: Buffer, word: number, start: number, end: number, from: number, to: number): boolean {
	if (isCapital(bytes[to - 1]!)) {
		return (word & LETTER) === 0 || from === start;
	}

	if (from === start) {
		return bytes[to] === COLON && bytes[to + 1] !== SPACE;
	}

	return to === end && bytes[from - 1] !== SPACE && bytes[start] !== SLASH;
}
