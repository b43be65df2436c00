import {
	byteSet,
	CAPITALS,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	DASH,
	DIGITS,
	DOT,
	EQUALS,
	GREATER,
	isBlank,
	isCapital,
	isDigit,
	PIPE,
	SEMICOLON,
	SPACE,
	skipBlanks,
	TAB,
} from '../bytes.ts';

/** What a word is made of, as bits. */
export const LOWER = 1;
export const UPPER = 2;
export const NUMERAL = 4;
export const DOTTED = 8;
export const SLASHED = 16;
export const PAIRED = 32;
/** `_`, `-`, `$`, `@` or `::`, which join the pieces of a name. */
export const JOINED = 64;
export const SYMBOL = 128;
const STOP = 256;

/** What stands between two tokens. From `WIDE` on, a gap sets a column apart. */
export const TOUCHING = 0;
export const SPACED = 1;
/** A comma or semicolon, and a blank. */
export const LISTED = 2;
/** A tab, or several spaces. */
export const WIDE = 3;
/** One mark and no blank, as in `WARNING:root:text`. */
export const GLUED = 4;
/** A colon and a blank. */
export const LABELLED = 5;
/** A mark with blanks around it: ` - `, ` : `, ` > `. */
export const DASHED = 6;
export const PIPED = 7;

const classes = new Uint16Array(256).fill(SYMBOL).fill(STOP, 0, 33).fill(LOWER, 128);
const closers = new Uint8Array(256);
for (const [characters, bits] of [
	[`${CAPITALS.toLowerCase()}'`, LOWER],
	[CAPITALS, UPPER],
	[DIGITS, NUMERAL],
	['.', DOTTED],
	['/\\', SLASHED],
	['=', PAIRED],
	['_-$@#', JOINED],
	['|[]:,;', STOP],
] as const) {
	for (const byte of Buffer.from(characters)) {
		classes[byte] = bits;
	}
}

for (const pair of ['[]', '()', '<>', '{}', '""']) {
	closers[pair.charCodeAt(0)] = pair.charCodeAt(1);
}

const ornaments = byteSet('*!=#~+-');
const BRACKET_LIMIT = 300;

/** One token of a header and the gap after it. One object serves all tokens. */
export class HeaderToken {
	start = 0;
	end = 0;
	/** For a word. */
	bits = 0;
	gap = TOUCHING;
	/** The mark in the gap, if any, and how many times it is repeated. */
	mark = 0;
	marks = 0;
	/** Where the next token starts. */
	next = 0;
	/** One more byte that ends words in this line, as the dash does in `03:04:05-app-INFO-text`. */
	separator = 0;

	readWord(bytes: Buffer, start: number): void {
		const {separator} = this;
		let bits = 0;
		let at = start;
		for (;;) {
			const byte = bytes[at]!;
			const kind = classes[byte]!;
			if (kind !== STOP && byte !== separator) {
				bits |= kind;
				at++;
			} else if (byte === COLON && separator !== COLON && at > start && joinsNames(bytes, at)) {
				bits |= JOINED | DOTTED;
				at += 2;
			} else {
				break;
			}
		}

		this.start = start;
		this.bits = bits;
		this.endAt(bytes, at);
	}

	/** Ends the token here, and reads the gap after it. */
	endAt(bytes: Buffer, end: number): void {
		const markAt = skipBlanks(bytes, end);
		const blanks = markAt - end;
		const mark = bytes[markAt]!;
		this.end = end;
		this.gap = gapOfBlanks(blanks, bytes[end]!);
		const markEnd = this.#readMark(bytes, markAt, blanks);
		this.marks = mark === DASH && bytes[markEnd - 1] === COLON ? 1 : markEnd - markAt;
		this.mark = markEnd > markAt ? mark : 0;
		this.next = skipBlanks(bytes, markEnd);
	}

	/** If a mark that separates tokens stands here, sets the gap by it. Returns where the mark ends. */
	#readMark(bytes: Buffer, at: number, blanksBefore: number): number {
		const mark = bytes[at]!;
		if (mark === PIPE) {
			this.gap = PIPED;
			return at + 1;
		}

		if (mark === COLON || mark === CLOSE_SQUARE || mark === COMMA || mark === SEMICOLON) {
			const end = mark === COLON && bytes[at + 1] === COLON ? at + 2 : at + 1;
			this.gap = bytes[end]! > SPACE ? GLUED : gapOfPunctuation(mark, blanksBefore);
			return end;
		}

		if (mark === this.separator && blanksBefore === 0 && mark !== 0) {
			this.gap = GLUED;
			return at + 1;
		}

		const mayBeArrow = mark === DASH || mark === GREATER || mark === EQUALS || mark === 0xe2;
		const end = mayBeArrow ? skipArrow(bytes, at) : at;
		if (!isBlank(bytes[end]!)) {
			return at;
		}

		this.gap = DASHED;
		// Ruby leaves `-- :` where the program has no name.
		return bytes[end + 1] === COLON && isBlank(bytes[end + 2]!) ? end + 2 : end;
	}

	/** Whether the word is letters only, as those of a sentence are. */
	get plain(): boolean {
		return this.bits !== 0 && this.bits <= (LOWER | UPPER);
	}
}

function gapOfBlanks(count: number, first: number): number {
	if (count === 0) {
		return TOUCHING;
	}

	return count === 1 && first !== TAB ? SPACED : WIDE;
}

/** For a mark that a blank follows. */
function gapOfPunctuation(mark: number, blanksBefore: number): number {
	if (mark === COMMA || mark === SEMICOLON) {
		return LISTED;
	}

	return blanksBefore > 0 ? DASHED : LABELLED;
}

/** Whether `::` stands here inside a name, as in `shop::cart`, rather than next to a level or a time. */
function joinsNames(bytes: Buffer, at: number): boolean {
	const beside =
		(isCapital(bytes[at - 1]!) && isCapital(bytes[at - 2]!)) ||
		(isCapital(bytes[at + 2]!) && isCapital(bytes[at + 3]!));
	return bytes[at + 1] === COLON && classes[bytes[at + 2]!]! <= UPPER && !beside;
}

/** Past `-`, `---`, `>`, `=>`, or one of Unicode's dashes, arrows and bars. */
function skipArrow(bytes: Buffer, start: number): number {
	if (bytes[start] === 0xe2) {
		return bytes[start + 1]! >= 0x80 && bytes[start + 2]! >= 0x80 ? start + 3 : start;
	}

	let at = bytes[start] === EQUALS && bytes[start + 1] === GREATER ? start + 1 : start;
	while (at < start + 4 && (bytes[at] === DASH || bytes[at] === GREATER)) {
		at++;
	}

	return at;
}

/** Where the bracket or quote that opens at `start` closes, or -1. */
export function findCloser(bytes: Buffer, start: number, end: number): number {
	const opener = bytes[start]!;
	const closer = closers[opener]!;
	const limit = closer === 0 ? 0 : Math.min(end, start + BRACKET_LIMIT);
	for (let at = start + 1, depth = 1; at < limit; at++) {
		const byte = bytes[at]!;
		if (byte === closer) {
			if (--depth === 0) {
				return at;
			}
		} else if (byte === opener) {
			depth++;
		}
	}

	return -1;
}

/** Whether the text at `start` is a `key=value` pair. */
export function startsPair(bytes: Buffer, start: number): boolean {
	let at = start;
	while ((classes[bytes[at]!]! & (LOWER | UPPER | NUMERAL | DOTTED | JOINED)) !== 0) {
		at++;
	}

	return at > start && bytes[at] === EQUALS;
}

/** Whether the word is a class's name under its package, as `org.shop.Cart` is. */
export function isClassName(bytes: Buffer, start: number, end: number): boolean {
	for (let at = start + 1; at < end - 1 && !isDigit(bytes[start]!); at++) {
		if (bytes[at] === DOT && isCapital(bytes[at + 1]!)) {
			return true;
		}
	}

	return false;
}

/** Whether a small letter is followed by a capital somewhere, as in `CartService`. */
export function isCamelCase(bytes: Buffer, start: number, end: number): boolean {
	for (let at = start + 1; at < end; at++) {
		if (isCapital(bytes[at]!) && classes[bytes[at - 1]!] === LOWER) {
			return true;
		}
	}

	return false;
}

/** What people put around a level to make it stand out. Past ASCII, that is brackets and emoji. */
export function isOrnament(byte: number): boolean {
	return byte >= 0x80 || ornaments[byte] === 1;
}
