import type {Level} from '../formats/levels.ts';
import type {LogRecord} from '../formats/types.ts';

/** A record as `print --json` writes it. Scripts depend on these names. */
export type JsonRecord = {
	readonly source: string;
	readonly time: string | null;
	readonly level: Level;
	readonly message: string;
	readonly fields: Readonly<Record<string, string>>;
	readonly raw: string;
	readonly cut?: true;
};

export function toJson(source: string, {time, level, message, fields, raw, cut}: LogRecord): JsonRecord {
	const json = {source, time: isoTime(time), level, message, fields, raw};
	return cut ? {...json, cut} : json;
}

export function isoTime(time: number | null): string | null {
	return time === null || !Number.isFinite(time) ? null : new Date(time).toISOString();
}
