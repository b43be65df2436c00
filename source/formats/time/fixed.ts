import {CLOSE_SQUARE, COLON, DASH, isDigit, PLUS, SLASH, SPACE, ZERO} from '../bytes.ts';
import {months, weekdays} from './names.ts';
import type {Stamp} from './stamp.ts';
import {readAfterSeconds} from './time-of-day.ts';

// The three commonest spellings have fixed widths, and reading them at fixed offsets takes a third of the time.
// Each gives what `Stamp` would, or 0 to leave the time to it.

const LONGEST = 33;
/** Makes any sum that it is part of negative. */
const WRONG = -1_000_000;

export function readFixed(bytes: Buffer, start: number, stamp: Stamp): number {
	if (start + LONGEST > bytes.length) {
		return 0;
	}

	if (bytes[start + 4] === DASH) {
		return readIso(bytes, start, stamp);
	}

	return bytes[start + 2] === SLASH
		? readWeb(bytes, start, stamp)
		: bytes[start + 13] === COLON
			? readCtime(bytes, start, stamp)
			: 0;
}

/** `2026-01-02 03:04:05` */
function readIso(bytes: Buffer, start: number, stamp: Stamp): number {
	const seconds = secondsAt(bytes, start + 11);
	const joiner = bytes[start + 10];
	const dated = setDate(stamp, yearAt(bytes, start), pairAt(bytes, start + 5), pairAt(bytes, start + 8));
	const fits = dated && seconds >= 0 && bytes[start + 7] === DASH && (joiner === SPACE || joiner === 84);
	return fits ? readAfterSeconds(bytes, start + 19, seconds, stamp) : 0;
}

/** `02/Jan/2026:03:04:05 +0000]` */
function readWeb(bytes: Buffer, start: number, stamp: Stamp): number {
	const seconds = secondsAt(bytes, start + 12);
	const hours = pairAt(bytes, start + 22);
	const sign = bytes[start + 21];
	const zoned = bytes[start + 20] === SPACE && (sign === PLUS || sign === DASH) && hours >= 0 && hours <= 14;
	const marked = bytes[start + 6] === SLASH && bytes[start + 11] === COLON && bytes[start + 26] === CLOSE_SQUARE;
	if (
		seconds < 0 ||
		!zoned ||
		!marked ||
		pairAt(bytes, start + 24) !== 0 ||
		!setDate(stamp, yearAt(bytes, start + 7), months.find(bytes, start + 3, start + 6), pairAt(bytes, start))
	) {
		return 0;
	}

	stamp.sinceMidnight = seconds * 1000;
	stamp.offset = sign === DASH ? 0 - hours * 3_600_000 : hours * 3_600_000;
	stamp.zoned = true;
	return start + 26;
}

/** `Fri Jan 02 03:04:05.678901 2026]`, with or without the fraction. */
function readCtime(bytes: Buffer, start: number, stamp: Stamp): number {
	const seconds = secondsAt(bytes, start + 11);
	const precise = bytes[start + 19] === 46 && pairAt(bytes, start + 22) + pairAt(bytes, start + 24) >= 0;
	const thousandths = precise ? pairAt(bytes, start + 20) * 10 + bytes[start + 22]! - ZERO : 0;
	const at = start + (precise ? 26 : 19);
	const year = yearAt(bytes, at + 1);
	const spaced = bytes[start + 3] === SPACE && bytes[start + 7] === SPACE && bytes[start + 10] === SPACE;
	const ended = bytes[at] === SPACE && bytes[at + 5] === CLOSE_SQUARE && year >= 1970 && year < 2100;
	if (
		seconds < 0 ||
		thousandths < 0 ||
		!spaced ||
		!ended ||
		weekdays.find(bytes, start, start + 3) < 0 ||
		!setDate(stamp, year, months.find(bytes, start + 4, start + 7), pairAt(bytes, start + 8))
	) {
		return 0;
	}

	stamp.sinceMidnight = seconds * 1000 + thousandths;
	return at + 5;
}

function setDate(stamp: Stamp, year: number, month: number, day: number): boolean {
	stamp.year = year;
	stamp.month = month;
	stamp.day = day;
	return (year | month | day) >= 0;
}

/** The seconds since midnight in `03:04:05`, or a negative number. */
function secondsAt(bytes: Buffer, at: number): number {
	const hour = pairAt(bytes, at);
	const minute = pairAt(bytes, at + 3);
	const second = pairAt(bytes, at + 6);
	const marked = bytes[at + 2] === COLON && bytes[at + 5] === COLON && !isDigit(bytes[at + 8]!);
	return marked && (hour | minute | second) >= 0 && hour < 24 && minute < 60 && second < 60
		? (hour * 60 + minute) * 60 + second
		: WRONG;
}

function yearAt(bytes: Buffer, at: number): number {
	return pairAt(bytes, at) * 100 + pairAt(bytes, at + 2);
}

function pairAt(bytes: Buffer, at: number): number {
	const tens = bytes[at]! - 48;
	const ones = bytes[at + 1]! - 48;
	return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? WRONG : tens * 10 + ones;
}
