import {DAY} from '../../support/duration.ts';
import {repeatAfter, wallOffset, zoneOffset} from '../../support/time-zone.ts';
import {midnightOf} from './calendar.ts';

// What a written time can leave out, as bits. Each makes it fit more than one instant.
export const LACKS_ZONE = 1;
export const LACKS_YEAR = 2;
export const LACKS_DATE = 4;
/** One more than the largest set of them. */
export const OMISSIONS = 6;

export const YEAR = 365 * DAY;

/** How often a time that leaves this out comes round, or 0 if it has a whole date. */
export function periodOf(omissions: number): number {
	if ((omissions & LACKS_DATE) !== 0) {
		return DAY;
	}

	return (omissions & LACKS_YEAR) === 0 ? 0 : YEAR;
}

/**
 * The instants around `near` that are written as `time` is, earliest first. `time` is the clock's own choice, which is
 * the latest year or day that can be, so later ones are left out. In a repeated hour, only the first pass is given.
 */
export function instantsAround(time: number, omissions: number, near: number, timeZone?: string): number[] {
	const local = (omissions & LACKS_ZONE) !== 0;
	const period = periodOf(omissions);
	const wall = local ? time + zoneOffset(time, timeZone) : time;
	const periodsBack = period === 0 ? 0 : Math.max(0, Math.round((time - near) / period));
	const instants: number[] = [];
	for (let back = period === 0 ? 0 : periodsBack + 1; back >= Math.max(0, periodsBack - 1); back--) {
		const earlier = period === YEAR ? yearsBefore(wall, back) : wall - back * period;
		if (!Number.isNaN(earlier)) {
			instants.push(local ? earlier - wallOffset(earlier, timeZone) : earlier);
		}
	}

	return instants.length > 0 ? instants : [time];
}

/** How much later the same time is written again, if this one lies in the first pass of a repeated hour. Else 0. */
export function secondPassAfter(time: number, omissions: number, timeZone?: string): number {
	return (omissions & LACKS_ZONE) === 0 ? 0 : repeatAfter(time + zoneOffset(time, timeZone), timeZone);
}

/** Of the instants that are written as `time` is, the one nearest to `near`. */
export function nearestInstant(time: number, omissions: number, near: number, timeZone?: string): number {
	let nearest = Number.POSITIVE_INFINITY;
	for (const first of instantsAround(time, omissions, near, timeZone)) {
		for (const instant of [first, first + secondPassAfter(first, omissions, timeZone)]) {
			if (Math.abs(instant - near) < Math.abs(nearest - near)) {
				nearest = instant;
			}
		}
	}

	return nearest;
}

/** NaN for the 29th of February in a year that has none. */
function yearsBefore(wall: number, years: number): number {
	const date = new Date(wall);
	const sinceMidnight = wall - Math.floor(wall / DAY) * DAY;
	return midnightOf(date.getUTCFullYear() - years, date.getUTCMonth() + 1, date.getUTCDate()) + sinceMidnight;
}
