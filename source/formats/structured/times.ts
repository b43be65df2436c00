import {DOT, hasText} from '../bytes.ts';
import type {Stamp} from '../time/stamp.ts';

/** Reads the spellings of a time that only JSON has into the stamp. False when the value is none of them. */
export function readJsonStamp(stamp: Stamp, bytes: Buffer, start: number, end: number): boolean {
	// Floating point, as zap writes it: 1.767323045678e+09.
	if (bytes[start + 1] === DOT && end - start < 30) {
		return stamp.read(Buffer.from(`${Number(bytes.toString('latin1', start, end)).toFixed(4)}\n`), 0) >= 0;
	}

	// Microsoft's spelling, /Date(1767323045678)/, whose slashes may be escaped.
	const slash = hasText(bytes, start, '\\') ? start + 1 : start;
	return hasText(bytes, slash, '/Date(') && stamp.read(bytes, slash + 6) >= 0;
}
