import {allFields} from '../../records/columns/fields.ts';
import type {LogRecord} from '../../records/types.ts';

// The narrowest kind first: a trace can span many requests.
const idNames = [
	/(?:^|[._-])(?:req(?:uest)?|unique)[._-]?id$|^rid$|^req$/i,
	/(?:correlation|transaction|trace)[._-]?id$/i,
];
const idShape = /\b(?:req[-_][\w-]{6,64}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?=\d*[a-f])[\da-f]{16,32})\b/i;
const SEARCHED = 4096;

/** What ties the record to the others of its request: a field by its name, or else text by its shape. */
export function requestIdOf(record: LogRecord): {id: string; field?: string} | undefined {
	const fields = allFields(record).filter(([, value]) => /\w/.test(value));
	const named = idNames.map(pattern => fields.find(([name]) => pattern.test(name))).find(Boolean);
	const id = named?.[1] ?? idShape.exec(record.raw.slice(0, SEARCHED))?.[0];
	return id === undefined ? undefined : {id, field: named?.[0]};
}
