import {isDigit} from '../bytes.ts';
import type {Line} from '../line.ts';
import type {Lines} from './lines.ts';
import {isPlainFrame} from './stack-lines.ts';

/** A prefix in the scanned bytes. The digits of its time after the milliseconds, from `finerStart` on, may vary. */
type Prefix = {readonly start: number; readonly length: number; readonly finerStart: number; readonly finerEnd: number};

export const noPrefix: Prefix = {start: 0, length: 0, finerStart: 0, finerEnd: 0};

const finerDigits = /(?<=:\d\d\.\d{3})\d+/;

/** Undefined where the line's envelope is no mere prefix. */
export function prefixOf({bytes, start, copied}: Line, {from, isVerbatim}: Lines): Prefix | undefined {
	if (copied || !isVerbatim) {
		return undefined;
	}

	const finer = finerDigits.exec(bytes.toString('latin1', from, start));
	const finerStart = finer?.index ?? 0;
	return {start: from, length: start - from, finerStart, finerEnd: finerStart + (finer?.[0].length ?? 0)};
}

/** Whether the line here is a plain frame with this prefix, and so of the same writer and the same millisecond. */
export function isFrameBehind({start, length, finerStart, finerEnd}: Prefix, bytes: Buffer, at: number): boolean {
	for (let offset = 0; offset < length; offset++) {
		const byte = bytes[at + offset]!;
		if (byte !== bytes[start + offset] && !(offset >= finerStart && offset < finerEnd && isDigit(byte))) {
			return false;
		}
	}

	return isPlainFrame(bytes, at + length);
}
