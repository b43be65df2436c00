import {DEBUG, INFO, NONE} from '../../records/levels.ts';
import {
	BACKSLASH,
	BANG,
	DOT,
	hasText,
	isCapital,
	isDigit,
	isLetter,
	OPEN_ROUND,
	OPEN_SQUARE,
	PERCENT,
	QUOTE,
	SLASH,
	skipLetters,
	ZERO,
} from '../bytes.ts';
import {COMPONENT, ENGLISH, LETTER, LEVEL_BITS, levelOfNumber, levelWords, RARE} from '../level-words.ts';
import type {LevelStyleHints, Line} from '../line.ts';
import {WordTable} from '../word-table.ts';
import {type Header, NEEDS_TIME, TENTATIVE} from './header.ts';
import {continuesSentence} from './prose.ts';
import {GLUED, isOrnament, LABELLED, LOWER, NUMERAL, SPACED, WIDE} from './tokens.ts';

/** Bits of `Header.doubts`: the style, and the next bit up if the word could be nothing but a level. */
export const doubtBits: Readonly<Record<keyof LevelStyleHints, number>> = {bare: 1, late: 4, column: 16};
/** One more bit: the word is `Information` or `Notice`, which start few sentences but most lines of a log. */
export const ROUTINE = 64;

/** With nothing around them, these start a message far more often than they state a level. */
const seldomBare = new WordTable([['emergency panic alert severe trace', 0]]);
const deviceCode = /%(?:%\d\d)?[A-Z][\w-]{0,40}?[-/](?=[0-7][-/]\w{1,60}(?:\(\w\))?(?:\[\d{1,10}])? ?:)/y;

export const levelKeys = new WordTable([['level lvl severity loglevel log_level log.level priority', 0]]);

/** The level that the word just read states, with its bits, or -1 if it is none or belongs to the message. */
export function judgeLevel(header: Header, line: Line): number {
	const {bytes} = line;
	const {token, words} = header;
	if (!token.plain || bytes[token.start]! >= 0x80) {
		return words > 1 ? -1 : levelInName(header, bytes);
	}

	const word = levelWords.find(bytes, token.start, token.end);
	if (word < 0) {
		return -1;
	}

	const level = word & LEVEL_BITS;
	const capitals = (token.bits & LOWER) === 0;
	const marked = token.gap >= WIDE || bytes[token.next] === OPEN_SQUARE;
	const first = header.parts.count === 0;
	if (header.level !== NONE && !(capitals && words === 0)) {
		return -1;
	}

	if ((word & RARE) !== 0) {
		const bare = header.timed && (word & COMPONENT) === 0;
		return words === 0 && (capitals ? marked || bare : token.gap === WIDE && header.timed) ? level | TENTATIVE : -1;
	}

	if ((word & LETTER) !== 0) {
		const stands =
			marked || bytes[token.next]! < 97 || (line.habits.bare !== false && !continuesSentence(bytes, token.next));
		const column = header.timed && header.level === NONE && header.gapBefore === WIDE && token.gap === WIDE;
		const bits = column ? 0 : TENTATIVE | NEEDS_TIME;
		return capitals && words === 0 && stands && bytes[token.next] !== BACKSLASH ? level | bits : -1;
	}

	// In a column of its own, what stands before it does not matter.
	if (header.gapBefore > LABELLED && token.gap > LABELLED) {
		const stands = capitals || inDoubt(header, line, 'column', word, true);
		return stands ? level | (header.timed || capitals ? 0 : NEEDS_TIME) : -1;
	}

	const follows = token.next < line.end;
	if (follows && followsLabel(header, bytes)) {
		return level;
	}

	if (words > 0 || (!capitals && header.names > 0 && header.gapBefore === SPACED)) {
		const sentence =
			words > 0 &&
			header.sentence &&
			(words > 1 || header.gapBefore !== SPACED || hasText(bytes, token.start - 4, 'ing'));
		const likely = capitals ? !sentence : words === 0 && (word & ENGLISH) === 0;
		const stands = follows && inDoubt(header, line, 'late', word, likely && !continuesSentence(bytes, token.next));
		return stands ? level | NEEDS_TIME : -1;
	}

	if (capitals) {
		// What starts with a digit is likely a time in a spelling that could not be read.
		const sure = header.names === 0 || marked || isDigit(bytes[header.parts.starts[0]!]!);
		return follows || header.names === 0 ? level | (sure ? 0 : NEEDS_TIME) : -1;
	}

	if (marked) {
		return level | (first || (header.gapBefore >= GLUED && token.gap >= GLUED) ? 0 : NEEDS_TIME);
	}

	// A capital and then a word in small letters is how a sentence starts, as "Debug mode is off" does too.
	const opensSentence =
		isCapital(bytes[token.start]!) && isLetter(bytes[token.next]!) && !isCapital(bytes[token.next]!);
	const sense = opensSentence && level >= DEBUG ? word | ENGLISH : word;
	const prose =
		(sense & ENGLISH) !== 0 &&
		(opensSentence || continuesSentence(bytes, token.next) || seldomBare.find(bytes, token.start, token.end) >= 0);
	const likely = (header.timed || isDigit(bytes[token.next]!)) && !prose;
	const stands = token.gap === SPACED && follows && inDoubt(header, line, 'bare', sense, likely);
	return stands ? level | (first && line.habits.bare ? 0 : NEEDS_TIME) : -1;
}

/** The severity in a network device's code that starts here, as in `%LINK-3-UPDOWN:` or `%%01IFNET/4/STATE:`, or -1. */
export function levelInCode(line: Line, start: number): number {
	const digit = line.bytes[start] === PERCENT ? line.skip(deviceCode, start) : -1;
	return digit < 0 ? -1 : levelOfNumber(line.bytes[digit]! - ZERO);
}

/** The level of a header that ends the line with a label and its value, as in `LEVEL: Error`, or -1. */
export function levelAfterLabel(header: Header, {bytes, end}: Line): number {
	const {token} = header;
	const word = token.next >= end && followsLabel(header, bytes) ? levelWords.find(bytes, token.start, token.end) : -1;
	return word < 0 ? -1 : word & LEVEL_BITS;
}

function followsLabel({parts, words, timed, gapBefore}: Header, bytes: Buffer): boolean {
	const last = parts.count - 1;
	return (
		timed && words === 0 && gapBefore === LABELLED && levelKeys.find(bytes, parts.starts[last]!, parts.ends[last]!) >= 0
	);
}

/** As `judgeLevel`, for all that a bracket holds. */
export function levelInBracket(header: Header, line: Line, start: number, end: number): number {
	const {bytes} = line;
	const word = levelWords.find(bytes, start, end);
	const quoted = bytes[header.token.start] === QUOTE;
	const prose = header.words > 0 && (header.sentence || quoted || header.token.next >= line.end);
	if (word < 0 || prose || (quoted && header.token.gap === SPACED && !isCapital(bytes[end - 1]!))) {
		return -1;
	}

	const level =
		(word & LEVEL_BITS) |
		(quoted || header.names + header.words > (bytes[header.token.start] === OPEN_SQUARE ? 1 : 0) ? NEEDS_TIME : 0);
	if ((word & (RARE | LETTER)) === 0) {
		return level;
	}

	return isCapital(bytes[start]!) && bytes[header.token.start] !== OPEN_ROUND ? level | TENTATIVE : -1;
}

/** A level in capitals with more to its word: `*INFO*`, `ERR!`, `DEBUG2`, `app.ERROR:`, `WARN/db`, `ERROR(db)`. */
function levelInName({token, words, timed}: Header, bytes: Buffer): number {
	let {start, end} = token;
	// In small letters, a numbered level needs its colon: `debug2:`.
	if (token.bits === (LOWER | NUMERAL) && token.gap === LABELLED && words === 0) {
		const numbered = levelWords.find(bytes, start, end);
		return numbered < 0 ? -1 : numbered & LEVEL_BITS;
	}

	while (start < end && isOrnament(bytes[start]!)) {
		start++;
	}

	while (end > start && isOrnament(bytes[end - 1]!)) {
		end--;
	}

	// One word may stand before a level that ends in a mark, as npm's does.
	const whole = words > 0 && bytes[end] !== BANG ? -1 : capitalLevel(bytes, start, end);
	if (whole >= 0 || words > 0) {
		return whole < 0 || ((whole & LETTER) !== 0 && !(timed && bytes[end] === BANG)) ? -1 : whole & LEVEL_BITS;
	}

	const firstEnd = skipLetters(bytes, token.start);
	let lastStart = token.end;
	while (lastStart > token.start && isLetter(bytes[lastStart - 1]!)) {
		lastStart--;
	}

	const leads = bytes[firstEnd] === SLASH || bytes[firstEnd] === OPEN_ROUND;
	const ends = token.gap === LABELLED && (bytes[lastStart - 1] === DOT || bytes[lastStart - 1] === SLASH);
	const word = Math.max(
		leads ? capitalLevel(bytes, token.start, firstEnd) : -1,
		ends ? capitalLevel(bytes, lastStart, token.end) : -1,
	);
	return word < 0 || (word & LETTER) !== 0 ? -1 : (word & LEVEL_BITS) | NEEDS_TIME;
}

function capitalLevel(bytes: Buffer, start: number, end: number): number {
	const word =
		end > start && isCapital(bytes[end - start > 1 ? start + 1 : start]!) ? levelWords.find(bytes, start, end) : -1;
	return (word & RARE) === 0 ? word : -1;
}

/** The source's habit decides where it has one, and otherwise the look of the line. */
function inDoubt(header: Header, line: Line, style: keyof LevelStyleHints, word: number, likely: boolean): boolean {
	header.doubts |= doubtBits[style] * ((word & ENGLISH) === 0 ? 3 : 1);
	header.doubts |= (word & LEVEL_BITS) === INFO ? ROUTINE : 0;
	return line.habits[style] ?? likely;
}
