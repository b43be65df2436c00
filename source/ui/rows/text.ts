import {DAY, MINUTE, SECOND} from '../../support/duration.ts';
import type {Theme} from '../../terminal/line.ts';
import type {TimeRange} from '../model/period.ts';

/** Progress from 0 to 1, as `42%`. */
export function percent(progress: number): string {
	return `${Math.floor(progress * 100)}%`;
}

/** `Jan 02 03:04 to 03:09`, as finely as its ends need it. */
export function rangeText({from, to}: TimeRange, {clock}: Theme): string {
	const isWhole = (unit: number): boolean => (to - from) % unit === 0 && (from + clock.offset(from)) % MINUTE === 0;
	const unit = [DAY, MINUTE].find(isWhole) ?? SECOND;
	return `${clock.label(from, unit, true)} to ${clock.label(to, unit, !clock.sameDay(from, to))}`;
}
