import type {TimeMark, TimeMarks} from '../../records/types.ts';
import {DAY, MINUTE} from '../../support/duration.ts';
import {LACKS_ZONE, nearestInstant, periodOf, secondPassAfter} from './omissions.ts';

/** Enough for a year of times that state no date. Past it the oldest go, and those times are left to the clock. */
const MOST_MARKS = 8192;
/** Several writers of one log can be this far out of order. A longer step back in a repeated hour starts its second pass. */
export const LATE_LINE = 5 * MINUTE;

/** The time of one record. */
export type TimePoint = {
	readonly offset: number;
	/** As the clock reads it from the line alone. */
	readonly read: number;
	readonly omissions: number;
	/** As the order of the lines has it. */
	time: number;
};

/** The index of the last mark at or before the offset, or -1. */
export function markIndexAt(marks: readonly TimeMark[], offset: number): number {
	let low = -1;
	let high = marks.length - 1;
	while (low < high) {
		const middle = (low + high + 1) >> 1;
		if (marks[middle]!.offset <= offset) {
			low = middle;
		} else {
			high = middle - 1;
		}
	}

	return low;
}

/** What a mark adds to a time as it was read. It is the same for a whole minute, so that callers can keep it. */
export function shiftBy(mark: TimeMark, read: number, omissions: number, timeZone?: string): number {
	const minute = Math.floor(read / MINUTE) * MINUTE;
	return nearestInstant(minute, omissions, mark.time, timeZone) - minute;
}

/** Adds a mark for the next point of the stream, unless the last mark places it rightly and with room to spare. */
export function addMark({marks}: TimeMarks, {offset, read, omissions, time}: TimePoint, timeZone?: string): void {
	const period = secondPassAfter(time, omissions, timeZone) || periodOf(omissions);
	if (period === 0) {
		return;
	}

	const last = marks.at(-1);
	const placed =
		last !== undefined &&
		Math.abs(time - last.time) < period / 8 &&
		read + shiftBy(last, read, omissions, timeZone) === time;
	if (!placed) {
		marks.push({offset: last === undefined && periodOf(omissions) > 0 ? 0 : offset, time});
	}

	if (marks.length > MOST_MARKS) {
		marks.splice(0, MOST_MARKS / 4);
	}
}

/** Whether a time in a repeated hour belongs to its second pass, because the first is over by the line before. */
export function followsFirstPass(first: number, repeat: number, previous: number): boolean {
	// A line dated 2099 says nothing about the next.
	return previous > first + LATE_LINE && previous < first + 2 * repeat;
}

/** The time to judge the next line by. In a repeated hour, a late line or one with a wild time does not undo the pass. */
export function furthestTime(previous: number, time: number, timeZone?: string): number {
	const isRepeated = (instant: number): boolean => secondPassAfter(instant, LACKS_ZONE, timeZone) > 0;
	const movesOn = time > previous && (time < previous + DAY || isRepeated(time));
	return movesOn || !isRepeated(previous) ? time : previous;
}
