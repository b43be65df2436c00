import {byteSet, CAPITALS, hasText, isLetter, PIPE, QUOTE, SLASH, STAR} from '../bytes.ts';
import {WordTable} from '../word-table.ts';

/** How far into a line a request is sought. */
const SEARCHED = 500;

const UNDERSCORE = 95;
const capitals = byteSet(CAPITALS);
const gaps = byteSet(' \t"|,');
const methods = new WordTable([['get post put patch delete head options', 0]]);

/** Where the first method stands that a path or a URL follows, or -1. */
export function findMethod(bytes: Buffer, start: number, end: number): number {
	const limit = Math.min(end, start + SEARCHED);
	// No method is shorter than three letters, so every third byte is enough.
	for (let at = start + 2; at < limit; at += 3) {
		if (capitals[bytes[at]!] === 1 && (capitals[bytes[at - 1]!] === 1 || capitals[bytes[at + 1]!] === 1)) {
			const method = methodAround(bytes, start, at);
			if (method >= 0) {
				return method;
			}
		}
	}

	return -1;
}

/** Whether the range is one of the methods that count as such with no protocol after them. */
export function isUsualMethod(bytes: Buffer, start: number, end: number): boolean {
	return methods.find(bytes, start, end) >= 0;
}

export function skipCapitals(bytes: Buffer, start: number): number {
	let at = start;
	while (capitals[bytes[at]!] === 1) {
		at++;
	}

	return at;
}

/** Past the blanks, quotes and column marks after a method. */
export function startOfTarget(bytes: Buffer, methodEnd: number): number {
	let at = methodEnd;
	while (gaps[bytes[at]!] === 1 && at < methodEnd + 12) {
		at++;
	}

	return at;
}

function methodAround(bytes: Buffer, lowest: number, inside: number): number {
	let start = inside;
	while (start > lowest && capitals[bytes[start - 1]!] === 1 && inside - start < 10) {
		start--;
	}

	let end = inside;
	while (capitals[bytes[end]!] === 1 && end - start < 10) {
		end++;
	}

	const target = startOfTarget(bytes, end);
	if (end - start < 3 || target === end) {
		return -1;
	}

	const before = start > lowest ? bytes[start - 1]! : 0;
	// A proxy is asked for `CONNECT example.org:443`, and scanners make up methods. Both come as a quoted request line.
	const isRequestLine = before === QUOTE && target === end + 1 && bytes[end] !== QUOTE && bytes[end] !== PIPE;
	const hasTarget = bytes[target] === SLASH || bytes[target] === STAR || hasText(bytes, target, 'http');
	const startsWord = !isLetter(before) && before !== UNDERSCORE;
	return isRequestLine || (hasTarget && startsWord && isUsualMethod(bytes, start, end)) ? start : -1;
}
