import {COLON, DOT, hasText, skipDigits} from '../bytes.ts';
import type {Line} from '../line.ts';
import {LEVEL, type Parts} from './parts.ts';

/**
 * Gives the line the span of the client that `addHeaderFields` will find in its header, so that a scan can count it.
 * `named` is whether a layout names the parts. False if there is none.
 */
export function findHeaderClient(line: Line, parts: Parts, named: boolean): boolean {
	const {bytes} = line;
	for (let index = 0; index < parts.kept; index++) {
		const start = parts.starts[index]!;
		const end = parts.ends[index]!;
		if (parts.kinds[index]! <= LEVEL) {
			continue;
		}

		if (hasText(bytes, start, 'client=')) {
			line.clientStart = -1;
			return true;
		}

		if (!named && isAddress(bytes, start, end)) {
			line.clientStart = start;
			line.clientEnd = end;
			return true;
		}
	}

	return false;
}

/** `192.0.2.1`, with or without a port. */
export function isAddress(bytes: Buffer, start: number, end: number): boolean {
	let at = start - 1;
	for (let number = 0; number < 4; number++) {
		const from = at + 1;
		at = skipDigits(bytes, from);
		if (at === from || at - from > 3 || (number < 3 && bytes[at] !== DOT)) {
			return false;
		}
	}

	return at === end || (bytes[at] === COLON && at + 1 < end && skipDigits(bytes, at + 1) === end);
}
