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

/** At most four characters: `950`, `1.2k`, `310k`. */
export function shortCount(count: number): string {
	const power = count < 1 ? 0 : Math.floor(Math.log10(count * 1.000_51) / 3);
	const amount = count / 1000 ** power;
	return `${amount.toFixed(power > 0 && amount < 9.95 ? 1 : 0)}${['', 'k', 'M', 'G'][power]}`;
}

/** At most four characters: `<1%`, `42%`, `100%`. Only all of them is 100%. */
export function shortShare(part: number, whole: number): string {
	const share = (part / Math.max(1, whole)) * 100;
	return share > 0 && share < 1 ? '<1%' : `${Math.min(part < whole ? 99 : 100, Math.round(share))}%`;
}
