import type {Level} from './levels.ts';
import type {LogRecord} from './types.ts';

/** A record as `print --json` writes it. Scripts depend on these names. */
export type JsonRecord = {
	readonly source: string;
	readonly time: string | null;
	readonly level: Level;
	readonly message: string;
	readonly fields: Readonly<Record<string, string>>;
	readonly raw: string;
	readonly cut?: true;
	readonly inferred?: true;
	readonly exception?: string;
};

export function toJson(source: string, record: LogRecord): JsonRecord {
	const {time, level, message, fields, raw, cut, inferred, exception} = record;
	return {
		source,
		time: isoTime(time),
		level,
		message,
		fields,
		raw,
		...(cut && {cut}),
		...(inferred && {inferred}),
		...(exception && {exception: exception.type}),
	};
}

export function isoTime(time: number | null): string | null {
	return time === null || !Number.isFinite(time) ? null : new Date(time).toISOString();
}
