import {DEBUG, INFO, NONE} from '../../records/levels.ts';
import {
	BACKSLASH,
	hasText,
	isCapital,
	isDigit,
	isLetter,
	OPEN_ROUND,
	OPEN_SQUARE,
	PERCENT,
	QUOTE,
	ZERO,
} from '../bytes.ts';
import {COMPONENT, ENGLISH, LETTER, LEVEL_BITS, levelOfNumber, levelWords, RARE} from '../level-words.ts';
import type {LevelStyleHints, Line} from '../line.ts';
import {WordTable} from '../word-table.ts';
import {type Header, NEEDS_TIME, NO_LEVEL, TENTATIVE} from './header.ts';
import {levelInName} from './level-in-name.ts';
import {continuesSentence} from './prose.ts';
import {GLUED, LABELLED, LOWER, SPACED, WIDE} from './tokens.ts';

/** Bits of `Header.doubts`: the style, and the next bit up if the word could be nothing but a level. */
export const doubtBits: Readonly<Record<keyof LevelStyleHints, number>> = {bare: 1, late: 4, column: 16};
/** One more bit: the word is `Information` or `Notice`, which start few sentences but most lines of a log. */
export const ROUTINE = 64;

const FIRST_SMALL_LETTER = 97;
/** With nothing around them, these start a message far more often than they state a level. */
const seldomBare = new WordTable([['emergency panic alert severe trace', 0]]);
const deviceCode = /%(?:%\d\d)?[A-Z][\w-]{0,40}?[-/](?=[0-7][-/]\w{1,60}(?:\(\w\))?(?:\[\d{1,10}])? ?:)/y;

export const levelKeys = new WordTable([['level lvl severity loglevel log_level log.level priority', 0]]);

/**
 * The level that the word just read states, with `TENTATIVE` and `NEEDS_TIME`, or `NO_LEVEL` if it states none or
 * belongs to the message. Each helper below judges one place in which such a word can stand.
 */
export function judgeLevel(header: Header, line: Line): number {
	const {bytes} = line;
	const {token, words} = header;
	if (!token.plain || bytes[token.start]! >= 0x80) {
		return words > 1 ? NO_LEVEL : levelInName(header, bytes);
	}

	const word = levelWords.find(bytes, token.start, token.end);
	// Only a word in capitals, with no prose before it, replaces a tentative level.
	const mayReplace = header.level === NONE || (isInCapitals(header) && words === 0);
	if (word < 0 || !mayReplace) {
		return NO_LEVEL;
	}

	if ((word & RARE) !== 0) {
		return judgeRareWord(header, bytes, word);
	}

	if ((word & LETTER) !== 0) {
		return judgeLetter(header, line, word);
	}

	if (header.gapBefore > LABELLED && token.gap > LABELLED) {
		return judgeColumn(header, line, word);
	}

	if (token.next < line.end && followsLabel(header, bytes)) {
		return word & LEVEL_BITS;
	}

	const followsName = header.names > 0 && header.gapBefore === SPACED;
	if (words > 0 || (followsName && !isInCapitals(header))) {
		return judgeLateWord(header, line, word);
	}

	if (isInCapitals(header)) {
		return judgeCapitals(header, line, word);
	}

	return isSetApart(header, bytes) ? judgeMarkedWord(header, word) : judgeBareWord(header, line, word);
}

/** `03:04:05 LOG:  checkpoint complete`, but not `03:04:05 HTTP server started`. */
function judgeRareWord(header: Header, bytes: Buffer, word: number): number {
	const mayStandBare = header.timed && (word & COMPONENT) === 0;
	const isLevel = isInCapitals(header)
		? isSetApart(header, bytes) || mayStandBare
		: header.token.gap === WIDE && header.timed;
	return isLevel && header.words === 0 ? (word & LEVEL_BITS) | TENTATIVE : NO_LEVEL;
}

/** `03:04:05 W disk is slow`, but not `03:04:05 I am up` or `03:04:05 E:\data`. */
function judgeLetter(header: Header, line: Line, word: number): number {
	const {bytes} = line;
	const {token} = header;
	if (!isInCapitals(header) || header.words > 0 || bytes[token.next] === BACKSLASH) {
		return NO_LEVEL;
	}

	const precedesProse = bytes[token.next]! >= FIRST_SMALL_LETTER && !isSetApart(header, bytes);
	if (precedesProse && (line.levelHints.bare === false || continuesSentence(bytes, token.next))) {
		return NO_LEVEL;
	}

	const hasOwnColumn = header.timed && header.level === NONE && header.gapBefore === WIDE && token.gap === WIDE;
	return (word & LEVEL_BITS) | (hasOwnColumn ? 0 : TENTATIVE | NEEDS_TIME);
}

/** `shop | error | no cart`. In a column of its own, what stands before the word does not matter. */
function judgeColumn(header: Header, line: Line, word: number): number {
	const level = word & LEVEL_BITS;
	if (isInCapitals(header)) {
		return level;
	}

	return settleDoubt(header, line, 'column', word, true) ? level | (header.timed ? 0 : NEEDS_TIME) : NO_LEVEL;
}

/** `03:04:05 web ERROR no cart`, but not `03:04:05 Received ERROR from peer`. */
function judgeLateWord(header: Header, line: Line, word: number): number {
	const {bytes} = line;
	const {token, words} = header;
	if (token.next >= line.end) {
		return NO_LEVEL;
	}

	const followsOneName = words === 1 && header.gapBefore === SPACED && !hasText(bytes, token.start - 4, 'ing');
	const isInSentence = words > 0 && header.sentence && !followsOneName;
	const looksLikeLevel = isInCapitals(header) ? !isInSentence : words === 0 && (word & ENGLISH) === 0;
	const likely = looksLikeLevel && !continuesSentence(bytes, token.next);
	return settleDoubt(header, line, 'late', word, likely) ? (word & LEVEL_BITS) | NEEDS_TIME : NO_LEVEL;
}

/** `ERROR no cart`, and `shop-1 ERROR no cart` if the line has a time too. */
function judgeCapitals(header: Header, line: Line, word: number): number {
	const level = word & LEVEL_BITS;
	if (header.names === 0) {
		return level;
	}

	if (header.token.next >= line.end) {
		return NO_LEVEL;
	}

	// What starts with a digit is likely a time in a spelling that could not be read.
	const startsWithDigit = isDigit(line.bytes[header.parts.starts[0]!]!);
	return isSetApart(header, line.bytes) || startsWithDigit ? level : level | NEEDS_TIME;
}

/** `error: no cart` and `shop:error:no cart`. In any other place it needs a time too. */
function judgeMarkedWord(header: Header, word: number): number {
	const isBetweenMarks = header.gapBefore >= GLUED && header.token.gap >= GLUED;
	return (word & LEVEL_BITS) | (header.parts.count === 0 || isBetweenMarks ? 0 : NEEDS_TIME);
}

/** `03:04:05 error disk full`, but not `03:04:05 error opening file` or `03:04:05 Debug mode is off`. */
function judgeBareWord(header: Header, line: Line, word: number): number {
	const {bytes} = line;
	const {token} = header;
	if (token.gap !== SPACED || token.next >= line.end) {
		return NO_LEVEL;
	}

	const level = word & LEVEL_BITS;
	const next = bytes[token.next]!;
	// A capital, and then a word in small letters, is how a sentence starts.
	const opensSentence = isCapital(bytes[token.start]!) && isLetter(next) && !isCapital(next);
	const meaning = opensSentence && level >= DEBUG ? word | ENGLISH : word;
	const readsAsProse =
		opensSentence || continuesSentence(bytes, token.next) || seldomBare.find(bytes, token.start, token.end) >= 0;
	const isProse = (meaning & ENGLISH) !== 0 && readsAsProse;
	const likely = (header.timed || isDigit(next)) && !isProse;
	if (!settleDoubt(header, line, 'bare', meaning, likely)) {
		return NO_LEVEL;
	}

	return header.parts.count === 0 && line.levelHints.bare ? level : level | NEEDS_TIME;
}

/** The severity in a network device's code that starts here, as in `%LINK-3-UPDOWN:` or `%%01IFNET/4/STATE:`. */
export function levelInCode(line: Line, start: number): number {
	const digit = line.bytes[start] === PERCENT ? line.skip(deviceCode, start) : -1;
	return digit < 0 ? NO_LEVEL : levelOfNumber(line.bytes[digit]! - ZERO);
}

/** The level of a header that ends the line with a label and its value, as in `LEVEL: Error`. */
export function levelAfterLabel(header: Header, {bytes, end}: Line): number {
	const {token} = header;
	const word = token.next >= end && followsLabel(header, bytes) ? levelWords.find(bytes, token.start, token.end) : -1;
	return word < 0 ? NO_LEVEL : word & LEVEL_BITS;
}

/** As `judgeLevel`, for all that a bracket or a pair of quotes holds. */
export function levelInBracket(header: Header, line: Line, start: number, end: number): number {
	const {bytes} = line;
	const {token} = header;
	const word = levelWords.find(bytes, start, end);
	const opener = bytes[token.start];
	const quoted = opener === QUOTE;
	// `Found [error] in page`, and `"error" is no word`.
	const isInProse = header.words > 0 && (header.sentence || quoted || token.next >= line.end);
	const isQuotation = quoted && token.gap === SPACED && !isCapital(bytes[end - 1]!);
	if (word < 0 || isInProse || isQuotation) {
		return NO_LEVEL;
	}

	const isLate = header.names + header.words > (opener === OPEN_SQUARE ? 1 : 0);
	const level = (word & LEVEL_BITS) | (quoted || isLate ? NEEDS_TIME : 0);
	if ((word & (RARE | LETTER)) === 0) {
		return level;
	}

	return isCapital(bytes[start]!) && opener !== OPEN_ROUND ? level | TENTATIVE : NO_LEVEL;
}

function isInCapitals({token}: Header): boolean {
	return (token.bits & LOWER) === 0;
}

/** Whether more than a single space follows the word: a mark, a wide gap or a bracket. */
function isSetApart({token}: Header, bytes: Buffer): boolean {
	return token.gap >= WIDE || bytes[token.next] === OPEN_SQUARE;
}

function followsLabel({parts, words, timed, gapBefore}: Header, bytes: Buffer): boolean {
	const last = parts.count - 1;
	const followsColon = timed && words === 0 && gapBefore === LABELLED;
	return followsColon && levelKeys.find(bytes, parts.starts[last]!, parts.ends[last]!) >= 0;
}

/** Whether a word that could also be prose is a level. The source's sample decides if it can, and else `likely` does. */
function settleDoubt(header: Header, line: Line, style: keyof LevelStyleHints, word: number, likely: boolean): boolean {
	header.doubts |= doubtBits[style] * ((word & ENGLISH) === 0 ? 3 : 1);
	header.doubts |= (word & LEVEL_BITS) === INFO ? ROUTINE : 0;
	return line.levelHints[style] ?? likely;
}
