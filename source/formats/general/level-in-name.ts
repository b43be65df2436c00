import {BANG, DOT, isCapital, isLetter, OPEN_ROUND, SLASH, skipLetters} from '../bytes.ts';
import {LETTER, LEVEL_BITS, levelWords, RARE} from '../level-words.ts';
import {type Header, NEEDS_TIME, NO_LEVEL} from './header.ts';
import {DOTTED, isOrnament, LABELLED, LOWER, NUMERAL} from './tokens.ts';

/** A level with more to its word: `*INFO*`, `ERR!`, `debug2:`, `app.ERROR:`, `WARN/db`, `ERROR(db)`. */
export function levelInName(header: Header, bytes: Buffer): number {
	const {token, words} = header;
	const isNumberedLabel = token.bits === (LOWER | NUMERAL) && token.gap === LABELLED;
	if (isNumberedLabel && words === 0) {
		const word = levelWords.find(bytes, token.start, token.end);
		return word < 0 ? NO_LEVEL : word & LEVEL_BITS;
	}

	let {start, end} = token;
	while (start < end && isOrnament(bytes[start]!)) {
		start++;
	}

	while (end > start && isOrnament(bytes[end - 1]!)) {
		end--;
	}

	// One word may stand before a level that ends in a mark, as in `npm ERR!`.
	const exclaimed = bytes[end] === BANG;
	const word = words === 0 || exclaimed ? wordInCapitals(bytes, start, end) : -1;
	if (word < 0) {
		return words === 0 ? levelAtEdge(header, bytes) : NO_LEVEL;
	}

	// Telegraf writes `E!` after its time.
	const isCredible = (word & LETTER) === 0 || (header.timed && exclaimed);
	return isCredible ? word & LEVEL_BITS : NO_LEVEL;
}

/** A level that starts or ends the name of a logger. */
function levelAtEdge({token, timed, parts}: Header, bytes: Buffer): number {
	const firstEnd = skipLetters(bytes, token.start);
	// Icinga writes `critical/ApiListener:` after its time. A path, such as `error/index.html:`, has no capital there.
	const isFacility = timed && parts.count === 1 && token.gap === LABELLED && (token.bits & DOTTED) === 0;
	if (isFacility && bytes[firstEnd] === SLASH && isCapital(bytes[firstEnd + 1]!)) {
		const word = levelWords.find(bytes, token.start, firstEnd);
		if (word >= 0 && (word & (RARE | LETTER)) === 0) {
			return word & LEVEL_BITS;
		}
	}

	let lastStart = token.end;
	while (lastStart > token.start && isLetter(bytes[lastStart - 1]!)) {
		lastStart--;
	}

	const leads = bytes[firstEnd] === SLASH || bytes[firstEnd] === OPEN_ROUND;
	const ends = token.gap === LABELLED && (bytes[lastStart - 1] === DOT || bytes[lastStart - 1] === SLASH);
	const word = Math.max(
		leads ? wordInCapitals(bytes, token.start, firstEnd) : -1,
		ends ? wordInCapitals(bytes, lastStart, token.end) : -1,
	);
	return word < 0 || (word & LETTER) !== 0 ? NO_LEVEL : (word & LEVEL_BITS) | NEEDS_TIME;
}

/** As `levelWords.find`, for a usual level in capitals. */
function wordInCapitals(bytes: Buffer, start: number, end: number): number {
	const telling = end - start > 1 ? start + 1 : start;
	const word = end > start && isCapital(bytes[telling]!) ? levelWords.find(bytes, start, end) : -1;
	return (word & RARE) === 0 ? word : -1;
}
