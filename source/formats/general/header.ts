import {DAY} from '../../support/duration.ts';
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
	isLetter,
	OPEN_SQUARE, SLASH,
	skipBlanks,
} from '../bytes.ts';
import {LETTER, LEVEL_BITS, levelWords, RARE} from '../level-words.ts';
import {NONE} from '../levels.ts';
import type {Line} from '../line.ts';
import {EPOCH, NO_DATE} from '../time/stamp.ts';
import {judgeLevel, levelInBracket, levelKeys, NEEDS_TIME, TENTATIVE} from './level.ts';
import {BRACKET, GROUP, LEVEL, MOST_PARTS, NUMBER, Parts, TIME, WORD} from './parts.ts';
import {isProse} from './prose.ts';
import {bracketInHeader, CLOSES, MESSAGE, wordInHeader} from './tail.ts';
import {
	findCloser,
	GLUED,
	LABELLED,
	LISTED,
	NUMERAL,
	PAIRED,
	SLASHED,
	startsPair,
	TOUCHING,
	Token,
	WIDE,
} from './tokens.ts';

const HEADER_LIMIT = 500;
const MOST_WORDS = 3;
const MOST_PENDING = 8;
const insideStops = byteSet(' \t:/,|=');
// Marks that stand between all the columns of a line, when one touches its time.
const glues = byteSet('-/#~');

/**
 * Finds the header of a line in no particular format. It walks the tokens until it has a time and a level or meets
 * prose, and then on for as long as they look like the names of threads and loggers.
 */
export class Header {
	readonly parts = new Parts();
	readonly token = new Token();
	time = Number.NaN;
	zoned = false;
	timed = false;
	level = NONE;
	messageStart = 0;

	/** Words of plain letters since the last part that was kept. Each makes a level less likely. */
	words = 0;
	/** Whether the first of them has a capital, as the first of a sentence does. */
	sentence = false;
	/** Names and paths since the last part that was kept. */
	names = 0;
	pathPending = false;
	gapBefore = TOUCHING;
	/** The gap after the time or level last found, which shows how the line sets its columns apart. */
	style = TOUCHING;
	/** How many parts have been kept since then. */
	tailLength = 0;
	/** The styles in which a doubtful level stood, for `learnHabits`. */
	doubts = 0;
	/** Whether more parts may be kept without a time or level after them. */
	#open = true;
	#levelFlags = 0;
	/** Whether a fuller time, later in the line, would be the better one. */
	#weakTime = false;
	#lateTime = false;

	/** False when the line states neither time nor level. */
	read(line: Line, start: number): boolean {
		const {bytes, end} = line;
		const {token, parts} = this;
		this.#clear(start);
		// WebLogic starts each record with four hashes.
		const first = bytes[start] === 35 && hasText(bytes, start, '####<') ? start + 4 : start;
		for (let at = first; at < end && at - start < HEADER_LIMIT && parts.count < MOST_PARTS; at = token.next) {
			const close = findCloser(bytes, at, end);
			const goesOn = close >= 0 ? this.#bracket(line, at, close) : this.#timeAt(line, at) || this.#word(line, at);
			const complete = this.timed && !this.#wantsLevel;
			if (!goesOn || token.next === at || (complete && (!this.#open || this.words > 0))) {
				break;
			}

			this.gapBefore = token.gap;
		}

		if (this.level === NONE) {
			return this.timed && !(this.#lateTime && this.messageStart >= end);
		}

		return this.timed || (this.#levelFlags & NEEDS_TIME) === 0;
	}

	get #wantsLevel(): boolean {
		return this.level === NONE || (this.#levelFlags & TENTATIVE) !== 0;
	}

	#clear(start: number): void {
		this.parts.clear();
		this.token.separator = 0;
		this.timed = false;
		this.level = NONE;
		this.messageStart = start;
		this.words = 0;
		this.names = 0;
		this.pathPending = false;
		this.gapBefore = TOUCHING;
		this.doubts = 0;
		this.#open = true;
		this.#weakTime = false;
	}

	#timeAt(line: Line, at: number): boolean {
		const {bytes} = line;
		const end = this.#readTime(line, at, false);
		if (end < 0) {
			return false;
		}

		const next = bytes[end]!;
		if ((glues[next] === 1 && bytes[end + 1]! > 32) || (next === COLON && bytes[end + 1] === COLON)) {
			this.token.separator = next;
		}

		this.token.endAt(bytes, end);
		this.#keepAnchor(TIME, at, end);
		return true;
	}

	/** Where a time that starts here ends, or -1. */
	#readTime(line: Line, at: number, bracketed: boolean): number {
		const {bytes, clock} = line;
		if (this.timed ? !(this.#weakTime && this.level === NONE) : this.words > (this.sentence && !bracketed ? 0 : 2)) {
			return -1;
		}

		const {stamp} = clock;
		const end = stamp.read(bytes, at);
		if (end < 0) {
			return -1;
		}

		const counted = stamp.kind === EPOCH;
		const dateOnly = !counted && stamp.sinceMidnight < 0;
		// After a level or a word, a bare number or date is more likely the start of the message.
		const loose =
			!bracketed && bytes[end] === 32 && isLetter(bytes[end + 1]!) && (this.level !== NONE || this.words > 0);
		if (
			(loose && (dateOnly || (counted && end - at === 10))) ||
			(stamp.kind === NO_DATE && !this.#standsAlone(bytes)) ||
			!clock.place()
		) {
			return -1;
		}

		if (!this.timed || (!dateOnly && !(this.zoned && Math.abs(clock.time - this.time) < DAY))) {
			this.#lateTime = this.parts.count > 0;
			this.time = clock.time;
			this.zoned = clock.zoned;
			this.#weakTime = counted || dateOnly;
			this.timed = true;
		}

		return end;
	}

	/** Whether a time of day here may lack a date. One after a date that could not be read must not pass for that. */
	#standsAlone(bytes: Buffer): boolean {
		const {count, kept, starts, ends} = this.parts;
		const last = count - 1;
		const numbered = kept < count && isDigit(bytes[ends[last]! - 1]!);
		return (
			!this.timed &&
			this.words === 0 &&
			!(numbered && (isDigit(bytes[starts[last]!]!) || ends[last]! - starts[last]! > 7))
		);
	}

	#word(line: Line, at: number): boolean {
		const {bytes} = line;
		const {token, parts} = this;
		token.readWord(bytes, at);
		if ((token.bits & PAIRED) !== 0 && this.timed && this.level === NONE && this.#pairsStateLevel(bytes)) {
			return false;
		}

		const found = this.#wantsLevel ? judgeLevel(this, line) : -1;
		if (found >= 0 && this.#takeLevel(found)) {
			this.#keepAnchor(LEVEL, at, token.end);
			token.separator = 0;
			return true;
		}

		const verdict = this.#inTail(line) ? wordInHeader(this, bytes) : MESSAGE;
		parts.add(token.bits === NUMERAL ? NUMBER : WORD, at, token.end, token.mark);
		if (verdict !== MESSAGE) {
			this.#keepTail(verdict);
			return true;
		}

		this.#open &&= token.gap < LABELLED || (!this.timed && this.level === NONE);
		if (!token.plain || token.gap === GLUED || token.gap === TOUCHING) {
			this.names += token.bits === NUMERAL ? 0 : 1;
			this.pathPending ||= (token.bits & SLASHED) !== 0;
			return parts.count - parts.kept < MOST_PENDING;
		}

		const capital = isCapital(bytes[at]!) && !isCapital(bytes[token.end - 1]!);
		if (token.gap > LABELLED || token.gap === WIDE || (token.gap === LABELLED && !capital && this.words === 0)) {
			// A name in a column of its own, such as the app in `app | INFO`.
			return this.words === 0 || !isProse(bytes, at, token.end);
		}

		this.sentence = this.words === 0 ? capital : this.sentence;
		const ends = (token.gap === LISTED && this.style !== LISTED) || (this.timed && !this.#wantsLevel);
		return ++this.words <= MOST_WORDS && !ends && !isProse(bytes, at, token.end);
	}

	/** At `level=warn`, the header ends where the pairs began, and leaves them to be read as logfmt. */
	#pairsStateLevel(bytes: Buffer): boolean {
		const {token, parts} = this;
		if (this.words > 1 || levelKeys.find(bytes, token.start, findByte(bytes, EQUALS, token.start, token.end)) < 0) {
			return false;
		}

		while (parts.kept < parts.count && !startsPair(bytes, parts.starts[parts.kept]!)) {
			parts.kept++;
		}

		this.messageStart = parts.kept < parts.count ? parts.starts[parts.kept]! : token.start;
		return true;
	}

	#bracket(line: Line, open: number, close: number): boolean {
		const {bytes} = line;
		const {token, parts} = this;
		const start = skipBlanks(bytes, open + 1);
		let end = close;
		while (end > start && isBlank(bytes[end - 1]!)) {
			end--;
		}

		const timeEnd = this.#readTime(line, start, true);
		// The time of day may stand in the next bracket.
		token.endAt(bytes, timeEnd > close ? timeEnd + Number(bytes[timeEnd] === bytes[close]) : close + 1);
		token.start = open;
		if (timeEnd >= end) {
			this.#keepAnchor(TIME, start, timeEnd);
			return true;
		}

		const found = this.#wantsLevel && timeEnd < 0 ? levelInBracket(this, line, start, end) : -1;
		if (found >= 0 && this.#takeLevel(found)) {
			this.#keepAnchor(LEVEL, start, end);
			return true;
		}

		const sought = !this.timed || this.level === NONE;
		if (timeEnd >= 0 || (sought && bytes[close] === CLOSE_SQUARE && this.words === 0)) {
			const count = parts.count;
			if (this.#lookInside(line, start, end, timeEnd)) {
				this.#keepAnchor(GROUP, start, end);
				return true;
			}

			parts.count = count;
		}

		const verdict = this.#inTail(line) ? bracketInHeader(this, bytes) : MESSAGE;
		parts.add(BRACKET, start, end, token.mark);
		if (verdict !== MESSAGE) {
			this.#keepTail(verdict);
		} else if (bytes[open] !== OPEN_SQUARE) {
			this.names++;
		}

		return true;
	}

	/** Seeks a time and a level among other things in one bracket: `[03:04:05 INF]`, `[Server thread/WARN]`. */
	#lookInside(line: Line, start: number, end: number, timeEnd: number): boolean {
		const {bytes} = line;
		let hasTime = timeEnd >= 0;
		let level = -1;
		for (let at = hasTime ? timeEnd : start; at < end; ) {
			const from = at;
			const time = from > start && bytes[from - 1] !== SLASH && !this.timed && isDigit(bytes[from]!) ? this.#readTime(line, from, true) : -1;
			hasTime ||= time >= 0;
			while (time < 0 && at < end && (insideStops[bytes[at]!] === 0 || hasText(bytes, at, '::'))) {
				at += bytes[at] === COLON ? 2 : 1;
			}

			const word = at > from && level < 0 ? levelWords.find(bytes, from, at) : -1;
			const labelled = from > start && at === end && bytes[from - 1] !== 32 && bytes[from - 1] !== 47;
			const stated = isCapital(bytes[at - 1]!)
				? (word & LETTER) === 0 || from === start || hasTime
				: hasTime || labelled;
			if (word >= 0 && stated && (word & RARE) === 0) {
				level = word;
			} else if (at > from && bytes[at] !== EQUALS && bytes[from - 1] !== EQUALS) {
				this.parts.addQuietly(isDigit(bytes[from]!) && isDigit(bytes[at - 1]!) ? NUMBER : WORD, from, at);
			}

			at = time >= 0 ? time : at + 1;
		}

		const credible = level >= 0 && (hasTime || (level & LETTER) === 0);
		return (credible && this.#takeLevel((level & LEVEL_BITS) | (hasTime ? 0 : TENTATIVE))) || hasTime;
	}

	#takeLevel(found: number): boolean {
		if (this.level !== NONE && (found & TENTATIVE) !== 0) {
			return false;
		}

		this.level = found & LEVEL_BITS;
		this.#levelFlags = found;
		return true;
	}

	#inTail(line: Line): boolean {
		return this.#open && (this.timed || this.level !== NONE) && this.token.next < line.end;
	}

	/** All that stands before a time or a level is header too. */
	#keepAnchor(kind: number, start: number, end: number): void {
		this.parts.add(kind, start, end, this.token.mark);
		this.#keep();
		this.style = this.token.gap;
		this.tailLength = 0;
		this.#open = true;
	}

	#keepTail(verdict: number): void {
		this.#keep();
		this.tailLength++;
		this.#open = verdict !== CLOSES;
	}

	#keep(): void {
		this.parts.keep();
		this.messageStart = this.token.next;
		this.words = 0;
		this.names = 0;
		this.pathPending = false;
	}
}
