import {OPAQUE, STACKED} from '../../records/rows.ts';
import {BACKSLASH, findByte} from '../bytes.ts';

const LETTER_N = 110;

const escapes: Readonly<Record<string, string>> = {
	n: '\n',
	r: '\r',
	t: '\t',
	b: '\b',
	f: '\f',
	'"': '"',
	'\\': '\\',
	'/': '/',
};

/** The text of a quoted string. Unlike `JSON.parse`, this leaves a wrong escape as it is. */
export function unescaped(text: string): string {
	return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (whole, code: string | undefined, letter: string) =>
		code === undefined ? (escapes[letter] ?? whole) : String.fromCharCode(Number.parseInt(code, 16)),
	);
}

/** The row flags for an escape, by the byte after its backslash. A value of several lines may hold a stack. */
export function flagsOfEscape(letter: number): number {
	return letter === LETTER_N ? OPAQUE | STACKED : OPAQUE;
}

/** The row flags for all the escapes in a quoted string. */
export function flagsOfEscapes(bytes: Buffer, start: number, end: number): number {
	let flags = 0;
	for (let at = findByte(bytes, BACKSLASH, start, end); at < end; at = findByte(bytes, BACKSLASH, at + 2, end)) {
		flags |= flagsOfEscape(bytes[at + 1]!);
	}

	return flags;
}
