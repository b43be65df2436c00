import {HOUR} from '../../support/duration.ts';
import {
	byteSet,
	COLON,
	COMMA,
	DASH,
	DOT,
	hasText,
	isCapital,
	isDigit,
	isLetter,
	LETTER_Z,
	numberAt,
	PLUS,
	SPACE,
	skipDigits,
	skipLetters,
	ZERO,
} from '../bytes.ts';
import {SHARED_NAME, ZONE_BIAS, zoneNames} from './names.ts';

const HALF_DAY = 12 * HOUR;
/** Makes thousandths of a fraction with this many digits. */
const scales = [0, 100, 10];
const zoneEndings = byteSet('TCKZBA');

export type TimeOfDay = {sinceMidnight: number; offset: number; zoned: boolean};

/**
 * Reads `03:04[:05[.678]] [PM] [zone]` and returns where it ends, or -1. Close after a date, `loose` also admits
 * `03.04.05`, `03-04-05` and `030405`.
 */
export function readTimeOfDay(bytes: Buffer, start: number, into: TimeOfDay, loose: boolean): number {
	let at = skipDigits(bytes, start);
	let hour: number;
	let minute: number;
	let second = 0;
	if (at - start === 6 && loose) {
		hour = pairAt(bytes, start);
		minute = pairAt(bytes, start + 2);
		second = pairAt(bytes, start + 4);
	} else {
		const separator = bytes[at]!;
		const separated = separator === COLON || (loose && (separator === DOT || separator === DASH));
		if (at === start || at - start > 2 || !separated || !isDigit(bytes[at + 1]!)) {
			return -1;
		}

		hour = pairAt(bytes, start);
		minute = pairAt(bytes, at + 1);
		at += isDigit(bytes[at + 2]!) ? 3 : 2;
		if (bytes[at] === separator && isDigit(bytes[at + 1]!)) {
			second = pairAt(bytes, at + 1);
			at += isDigit(bytes[at + 2]!) ? 3 : 2;
		} else if (separator !== COLON) {
			return -1;
		}
	}

	return hour > 24 || minute > 59 || second > 60 || isDigit(bytes[at]!)
		? -1
		: readAfterSeconds(bytes, at, (hour * 60 + minute) * 60 + second, into);
}

/** The fraction, the half of the day and the zone. */
function readAfterSeconds(bytes: Buffer, start: number, seconds: number, into: TimeOfDay): number {
	let at = start;
	let thousandths = 0;
	const mark = bytes[at]!;
	if ((mark === DOT || mark === COMMA || mark === COLON) && isDigit(bytes[at + 1]!)) {
		const end = skipDigits(bytes, at + 1);
		const digits = end - at - 1;
		// After a colon they are a count of milliseconds, which some loggers do not pad.
		const scale = mark === COLON || digits > 2 ? 1 : scales[digits]!;
		if (!isLetter(bytes[end]!) || mark === DOT || bytes[end] === LETTER_Z) {
			thousandths = numberAt(bytes, at + 1, Math.min(end, at + 4)) * scale;
			at = end;
		}
	}

	into.sinceMidnight = seconds * 1000 + thousandths;
	// Newer versions of Java and JavaScript put a narrow space before AM.
	const isNarrowSpace = bytes[at] === 0xe2 && hasText(bytes, at + 1, '\x80\xaf');
	const half = at + (isNarrowSpace ? 3 : Number(bytes[at] === SPACE));
	const letter = bytes[half]! | 32;
	const halfEnd = (letter === 97 || letter === 112) && seconds < 13 * 3600 ? skipMeridiem(bytes, half + 1) : -1;
	if (halfEnd >= 0) {
		into.sinceMidnight = (into.sinceMidnight % HALF_DAY) + (letter === 112 ? HALF_DAY : 0);
		at = halfEnd;
	}

	return readZone(bytes, at, into);
}

/** Past what follows the first letter of `PM`, `p.m.` or `p. m.`, or -1. */
function skipMeridiem(bytes: Buffer, start: number): number {
	const dotted = bytes[start] === DOT;
	const space = bytes[start + 1] === SPACE ? 1 : hasText(bytes, start + 1, '\xc2\xa0') ? 2 : 0;
	const at = dotted ? start + 1 + space : start;
	if ((bytes[at]! | 32) !== 109 || !endsWord(bytes[at + 1]!)) {
		return -1;
	}

	return dotted && bytes[at + 1] === DOT ? at + 2 : at + 1;
}

/** Reads `Z`, `+01:00`, `-0700`, `+03`, `CET`, `GMT+1` or `+0100 CET`, if one is there, and returns where it ends. */
export function readZone(bytes: Buffer, start: number, into: TimeOfDay): number {
	const at = bytes[start] === SPACE ? start + 1 : start;
	const first = bytes[at]!;
	if (first === PLUS || first === DASH) {
		const end = readOffset(bytes, at, into, at === start);
		const named = end >= 0 && bytes[end] === SPACE && zoneNameAt(bytes, end + 1) >= 0;
		return named ? skipLetters(bytes, end + 1) : Math.max(start, end);
	}

	if ((first === LETTER_Z || (first === (LETTER_Z | 32) && at === start)) && endsWord(bytes[at + 1]!)) {
		into.offset = 0;
		into.zoned = true;
		return at + 1;
	}

	const zone = zoneNameAt(bytes, at);
	if (zone < 0) {
		return start;
	}

	const end = skipLetters(bytes, at);
	into.offset = (zone - ZONE_BIAS) * 60_000;
	into.zoned = zone !== SHARED_NAME;
	return zone === ZONE_BIAS && (bytes[end] === PLUS || bytes[end] === DASH)
		? Math.max(end, readOffset(bytes, end, into, true))
		: end;
}

function zoneNameAt(bytes: Buffer, start: number): number {
	let end = start;
	while (isCapital(bytes[end]!)) {
		end++;
	}

	// INFO and WARN stand here far more often than a zone, and no zone ends as they do.
	return end - start < 2 || end - start > 4 || zoneEndings[bytes[end - 1]!] === 0 || !endsWord(bytes[end]!)
		? -1
		: zoneNames.find(bytes, start, end);
}

function readOffset(bytes: Buffer, sign: number, into: TimeOfDay, attached: boolean): number {
	let end = skipDigits(bytes, sign + 1);
	const digits = end - sign - 1;
	let hours = pairAt(bytes, sign + 1);
	let minutes = 0;
	if (digits === 4) {
		minutes = pairAt(bytes, sign + 3);
	} else if (digits === 3 && attached && bytes[sign - 7] === DOT && bytes[sign - 10] === DOT) {
		// Db2 counts minutes: 03.04.05.678901+060.
		const total = numberAt(bytes, sign + 1, end);
		hours = Math.floor(total / 60);
		minutes = total % 60;
	} else if (digits === 0 || digits > 2) {
		return -1;
	} else if (bytes[end] === COLON && skipDigits(bytes, end + 1) === end + 3) {
		minutes = pairAt(bytes, end + 1);
		end += 3;
	} else if (!attached && bytes[sign + 1] !== ZERO) {
		return -1;
	}

	if (hours > 14 || minutes > 45 || minutes % 15 !== 0 || !endsWord(bytes[end]!)) {
		return -1;
	}

	const size = (hours * 60 + minutes) * 60_000;
	into.offset = bytes[sign] === DASH ? 0 - size : size;
	into.zoned = true;
	return end;
}

/** The number of one or two digits. */
function pairAt(bytes: Buffer, at: number): number {
	const second = bytes[at + 1]!;
	return isDigit(second) ? (bytes[at]! - ZERO) * 10 + second - ZERO : bytes[at]! - ZERO;
}

function endsWord(byte: number): boolean {
	return !isLetter(byte) && !isDigit(byte) && byte !== 95;
}
