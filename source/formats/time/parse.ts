import {Clock} from './clock.ts';

/** The instant that a whole string names, such as `2026-01-02`, `2026-01-02 03:04`, or `03:04` for the last such time. */
export function parseTime(text: string, timeZone?: string): number | undefined {
	const bytes = Buffer.from(`${text.trim().replace(/^\d\d?:\d\d$/, '$&:00')}\n`);
	const clock = new Clock({timeZone});
	return clock.read(bytes, 0) === bytes.length - 1 ? clock.time : undefined;
}
