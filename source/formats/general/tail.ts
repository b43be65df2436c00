import {
	BACKSLASH,
	COLON,
	DASH,
	DOT,
	findByte,
	isCapital,
	isDigit,
	OPEN_CURLY,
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
export const BELONGS = 1;
/** It belongs to the header, and the message follows. */
export const CLOSES = 2;

export function wordInHeader(header: Header, bytes: Buffer): number {
	const {token, parts, style} = header;
	const {start, end, bits, gap, next} = token;
	const pending = parts.count - parts.kept;
	const glued = header.gapBefore === GLUED && pending > 0;
	if (
		header.words > 0 ||
		pending > 4 ||
		namesException(bytes, start, end) ||
		(bytes[start] === SLASH && gap !== GLUED)
	) {
		return MESSAGE;
	}

	if (pending === 0 && header.tailLength === 0 && end - start < 4 && bytes[start] === STAR && bits === SYMBOL) {
		return BELONGS;
	}

	const alone = pending === 0 || glued || !token.plain;
	const capitalised = token.plain && isCapital(bytes[start]!) && bits !== UPPER && !isCamelCase(bytes, start, end);
	switch (gap) {
		case PIPED:
			return alone && !startsData(bytes, next) ? BELONGS : MESSAGE;
		case DASHED:
			if (
				!alone ||
				(capitalised && (style === DASHED || bytes[next]! >= 97 || isDigit(bytes[next]!)) && token.mark !== COLON)
			) {
				return MESSAGE;
			}

			// Where bars set the columns apart, a colon is the message's own.
			return (header.pathPending && !glued) || (style === PIPED && token.mark === COLON) ? MESSAGE : afterDash(header);
		case LABELLED:
			return isLogger(header, bytes, glued) ? CLOSES : MESSAGE;
		case GLUED: {
			// A scheme, a drive or a time of day has a colon too.
			const parted = style === GLUED && pending === 0 && bytes[next] !== SLASH && bytes[next] !== BACKSLASH;
			const named = header.tailLength === 0 || !(capitalised || (bits === NUMERAL && isDigit(bytes[next]!)));
			return parted && named && (bits & (SYMBOL | SLASHED)) === 0 ? BELONGS : MESSAGE;
		}

		case WIDE: {
			const column = bytes[end] === TAB || (bytes[end - 1] !== DOT && !(token.plain && bits !== UPPER));
			return alone && column && !startsData(bytes, next) ? BELONGS : MESSAGE;
		}

		default: {
			const name = (bits & ~(LOWER | UPPER | NUMERAL | JOINED)) === DOTTED && bytes[end - 1] !== DOT;
			return gap === SPACED && name && header.names === 0 && isClassName(bytes, start, end) ? BELONGS : MESSAGE;
		}
	}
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

	const afterBracket = parts.count === parts.kept && parts.kinds[parts.count - 1] === BRACKET;
	if (opener !== OPEN_SQUARE && !afterBracket && gap < GLUED && findByte(bytes, SPACE, start, end) < end) {
		return MESSAGE;
	}

	return gap === DASHED ? afterDash(header) : gap === LABELLED && touching ? CLOSES : BELONGS;
}

/** A dash ends the header, unless dashes stand between all its columns, or it is Spring's `---`. */
function afterDash({token, style}: Header): number {
	return (token.mark === DASH && token.marks === 3) || (style === DASHED && token.mark !== COLON) ? BELONGS : CLOSES;
}

/** Whether a word before a colon names a logger or a place in the source, rather than the subject of the message. */
function isLogger(header: Header, bytes: Buffer, glued: boolean): boolean {
	const {start, end, bits} = header.token;
	const {parts} = header;
	if (bits === NUMERAL) {
		const before = parts.starts[parts.count - 1]!;
		return glued && !isDigit(bytes[before]!);
	}

	if (header.pathPending || header.names > 1 || (bits & (SLASHED | PAIRED | SYMBOL)) !== 0 || (bits & LOWER) === 0) {
		return false;
	}

	// Ruby writes the program's name between `--` and a colon.
	const announced = header.style === DASHED && header.tailLength === 0 && bytes[start - 3] === DASH;
	return (
		announced ||
		(bits & DOTTED) !== 0 ||
		((bits & NUMERAL) === 0 && ((bits & JOINED) !== 0 || isCamelCase(bytes, start, end)))
	);
}

/** Pairs and JSON follow the message, so the column before them is the message. */
function startsData(bytes: Buffer, at: number): boolean {
	return bytes[at] === OPEN_CURLY || startsPair(bytes, at);
}
