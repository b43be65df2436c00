import {
	BACKSLASH,
	CLOSE_ROUND,
	COLON,
	COMMA,
	DASH,
	DOT,
	findByte,
	isCapital,
	isDigit,
	OPEN_CURLY,
	OPEN_ROUND,
	OPEN_SQUARE,
	QUOTE,
	SLASH,
	SPACE,
	STAR,
	TAB,
} from '../bytes.ts';
import type {Header} from './header.ts';
import {BRACKET} from './parts.ts';
import {namesException} from './prose.ts';
import {
	DASHED,
	DOTTED,
	GLUED,
	isCamelCase,
	isClassName,
	JOINED,
	LABELLED,
	LOWER,
	NUMERAL,
	PAIRED,
	PIPED,
	SLASHED,
	SPACED,
	SYMBOL,
	startsPair,
	TOUCHING,
	UPPER,
	WIDE,
} from './tokens.ts';

// The tail is what stands between the time and level and the message. In doubt a token is left to the message, where
// it does little harm, whereas a word taken for a logger is missing from what the record says.

/** The token is part of the message, unless a later one shows otherwise. */
export const MESSAGE = 0;
const BELONGS = 1;
/** It belongs to the header, and the message follows. */
export const CLOSES = 2;

/** Judges the word just read. What follows it tells most. */
export function wordInHeader(header: Header, bytes: Buffer): number {
	const {token} = header;
	const {start, end, bits, gap} = token;
	const pending = pendingParts(header);
	const isPath = bytes[start] === SLASH && gap !== GLUED;
	// The context in `INFO pid=8 tid=1ab elapsed=1.5: done`.
	if (gap === LABELLED && pending > 1 && startsPair(bytes, start) && pendingPairs(header, bytes) === pending) {
		return CLOSES;
	}

	// A list of arguments, as in `pam(ann,192.0.2.1): unknown user`, is the message's.
	header.open &&= !opensArguments(bytes, start, end);
	if (!header.open || header.words > 0 || pending > 4 || isPath || namesException(bytes, start, end)) {
		return MESSAGE;
	}

	const isStars = end - start < 4 && bytes[start] === STAR && bits === SYMBOL;
	if (isStars && pending === 0 && header.tailLength === 0) {
		return BELONGS;
	}

	switch (gap) {
		case PIPED:
			return fillsColumn(header, bytes) ? BELONGS : MESSAGE;
		case DASHED:
			return wordBeforeDash(header, bytes);
		case LABELLED:
			return isLogger(header, bytes) ? CLOSES : MESSAGE;
		case GLUED:
			return isGluedColumn(header, bytes) ? BELONGS : MESSAGE;
		case WIDE:
			return fillsColumn(header, bytes) && isPadded(header, bytes) ? BELONGS : MESSAGE;
		default:
			return gap === SPACED && isBareClassName(header, bytes) ? BELONGS : MESSAGE;
	}
}

/** `ERROR db - no cart`, but not `INFO - Done - 5 items`. */
function wordBeforeDash(header: Header, bytes: Buffer): number {
	const {token, style} = header;
	const next = bytes[token.next]!;
	const sentenceGoesOn = style === DASHED || next >= 97 || isDigit(next);
	const opensSentence = isCapitalised(header, bytes) && sentenceGoesOn && token.mark !== COLON;
	const followsPath = header.pathPending && !isGluedToPending(header);
	// Where bars set the columns apart, a colon is the message's own.
	const isOwnColon = style === PIPED && token.mark === COLON;
	return !standsAlone(header) || opensSentence || followsPath || isOwnColon ? MESSAGE : afterDash(header);
}

/** `WARNING:root:no cart`. A scheme, a drive or a time of day has such a colon too. */
function isGluedColumn(header: Header, bytes: Buffer): boolean {
	const {bits, next} = header.token;
	const precedesPath = bytes[next] === SLASH || bytes[next] === BACKSLASH;
	if (header.style !== GLUED || pendingParts(header) > 0 || precedesPath || (bits & (SYMBOL | SLASHED)) !== 0) {
		return false;
	}

	const isTimeOfDay = bits === NUMERAL && isDigit(bytes[next]!);
	return header.tailLength === 0 || !(isCapitalised(header, bytes) || isTimeOfDay);
}

/** Several spaces also follow the end of a sentence, and any word where they are typed by mistake. */
function isPadded({token}: Header, bytes: Buffer): boolean {
	const isPlainWord = token.plain && token.bits !== UPPER;
	return bytes[token.end] === TAB || (bytes[token.end - 1] !== DOT && !isPlainWord);
}

/** `ERROR org.shop.Cart no cart` */
function isBareClassName({token, names}: Header, bytes: Buffer): boolean {
	const isDottedName = (token.bits & ~(LOWER | UPPER | NUMERAL | JOINED)) === DOTTED && bytes[token.end - 1] !== DOT;
	return isDottedName && names === 0 && isClassName(bytes, token.start, token.end);
}

/** Pairs and JSON follow the message, so the column before them is the message. */
function fillsColumn(header: Header, bytes: Buffer): boolean {
	const {next} = header.token;
	return standsAlone(header) && bytes[next] !== OPEN_CURLY && !startsPair(bytes, next);
}

/** Whether the word is not the last of a phrase. */
function standsAlone(header: Header): boolean {
	return pendingParts(header) === 0 || isGluedToPending(header) || !header.token.plain;
}

function isGluedToPending(header: Header): boolean {
	return header.gapBefore === GLUED && pendingParts(header) > 0;
}

/** How many parts have been read since the last one that is sure to be header. */
function pendingParts({parts}: Header): number {
	return parts.count - parts.kept;
}

function isCapitalised({token}: Header, bytes: Buffer): boolean {
	const {start, end, bits} = token;
	return token.plain && isCapital(bytes[start]!) && bits !== UPPER && !isCamelCase(bytes, start, end);
}

export function bracketInHeader(header: Header, bytes: Buffer): number {
	const {token, parts} = header;
	const {start, end, gap} = token;
	const opener = bytes[start]!;
	const touching = header.gapBefore === TOUCHING && parts.count > parts.kept;
	// A program and its process, as in `cron[9]:` or `Shop[812]`, but not an element, as in `items[3] is null`.
	const process =
		touching && isDigit(bytes[start + 1]!) && (gap === LABELLED || isCapital(bytes[parts.starts[parts.count - 1]!]!));
	const element = touching && gap < LABELLED && bytes[token.next] !== OPEN_SQUARE;
	if (header.words > 0 || (!process && (header.pathPending || element))) {
		return MESSAGE;
	}

	// Quoted text is a column only between glued marks, and a bracket that opens with a quote is JSON.
	if (opener === QUOTE ? gap !== GLUED : bytes[start + 1] === QUOTE || bytes[start + 2] === QUOTE) {
		return MESSAGE;
	}

	// In `H=mx [192.0.2.1] I=[192.0.2.2]:25` the pairs say whose addresses these are, so the message starts with them.
	if (pendingPairs(header, bytes) > 0 && isAddress(bytes, start + 1, end)) {
		header.open = false;
		return MESSAGE;
	}

	const afterBracket = parts.count === parts.kept && parts.kinds[parts.count - 1] === BRACKET;
	if (opener !== OPEN_SQUARE && !afterBracket && gap < GLUED && findByte(bytes, SPACE, start, end) < end) {
		return MESSAGE;
	}

	return gap === DASHED ? afterDash(header) : gap === LABELLED && touching ? CLOSES : BELONGS;
}

function isAddress(bytes: Buffer, start: number, end: number): boolean {
	return /^\[?[\da-f]*[.:][\da-f]*[.:][\da-f.:]+[\])]/.test(bytes.toString('latin1', start, end));
}

function opensArguments(bytes: Buffer, start: number, end: number): boolean {
	const isFollowedByComma = bytes[end] === COMMA && bytes[end - 1] !== CLOSE_ROUND;
	return isFollowedByComma && findByte(bytes, OPEN_ROUND, start, end) < end;
}

function pendingPairs({parts}: Header, bytes: Buffer): number {
	let count = 0;
	for (let part = parts.kept; part < parts.count; part++) {
		count += Number(startsPair(bytes, parts.starts[part]!));
	}

	return count;
}

/** A dash ends the header, unless dashes stand between all its columns, or it is Spring's `---`. */
function afterDash({token, style}: Header): number {
	return (token.mark === DASH && token.marks === 3) || (style === DASHED && token.mark !== COLON) ? BELONGS : CLOSES;
}

/** Whether a word before a colon names a logger or a place in the source, rather than the subject of the message. */
function isLogger(header: Header, bytes: Buffer): boolean {
	const {start, end, bits} = header.token;
	const {parts} = header;
	// The line in `cart.go:41:`.
	if (bits === NUMERAL) {
		return isGluedToPending(header) && !isDigit(bytes[parts.starts[parts.count - 1]!]!);
	}

	const isName = (bits & (SLASHED | PAIRED | SYMBOL)) === 0 && (bits & LOWER) !== 0;
	if (header.pathPending || header.names > 1 || !isName) {
		return false;
	}

	// Ruby writes the program's name between `--` and a colon.
	const isRubyProgram = header.style === DASHED && header.tailLength === 0 && bytes[start - 3] === DASH;
	const isCompound = (bits & NUMERAL) === 0 && ((bits & JOINED) !== 0 || isCamelCase(bytes, start, end));
	return isRubyProgram || (bits & DOTTED) !== 0 || isCompound;
}
