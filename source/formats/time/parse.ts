import {wallOffset} from './zone.ts';

/** The instant that a whole string names, such as `2026-01-02` or `2026-01-02 03:04`. */
export function parseTime(text: string, timeZone?: string): number | undefined {
	const iso = text.trim().replace(/(:\d\d),/, '$1.');
	const zoned = /\d:\d\d.*(Z|[+-]\d\d:?\d\d)$/.test(iso);
	const time = Date.parse(zoned ? iso : `${iso} Z`);
	return Number.isNaN(time) ? undefined : time - (zoned ? 0 : wallOffset(time, timeZone));
}
