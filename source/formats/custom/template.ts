import type {Groups} from '../groups.ts';

/** A web server's format string: text, then fields, each with the text that follows it. */
export type Template = {
	readonly lead: string;
	readonly fields: readonly {readonly name: string; readonly after: string}[];
};

/** What a field has to look like, so that a format does not claim the lines of others. */
const shapes: Readonly<Record<string, RegExp>> = {
	status: /^(?:\d{3}|-)$/,
	bytes: /^(?:\d+|-)$/,
	client: /^\S+$/,
	method: /^\S*$/,
	time: /\d/,
};

/** Builds a template from its text and fields in order. Fields with nothing between them are read as the first. */
export function templateOf(pieces: readonly (string | {name: string})[]): Template {
	let lead = '';
	const fields: {name: string; after: string}[] = [];
	for (const piece of pieces) {
		const last = fields.at(-1);
		if (typeof piece !== 'string') {
			if (last?.after !== '') {
				fields.push({name: piece.name, after: ''});
			}
		} else if (last === undefined) {
			lead += piece;
		} else {
			last.after += piece;
		}
	}

	if (fields.length === 0) {
		throw new Error('names no field');
	}

	return {lead, fields};
}

/** Splits a line by a template, in one pass. What follows the template's end is the field `extra`. */
export function matchTemplate({lead, fields}: Template, text: string): Groups | undefined {
	if (!text.startsWith(lead)) {
		return undefined;
	}

	const groups: Record<string, string> = Object.create(null);
	let at = lead.length;
	for (const {name, after} of fields) {
		const end = after === '' ? endOfLast(name, text, at) : endOfField(text, at + lengthOfTime(name, text, at), after);
		const value = text.slice(at, end);
		if (end < 0 || (Object.hasOwn(shapes, name) && !shapes[name]!.test(value))) {
			return undefined;
		}

		groups[name] ??= value;
		at = end + after.length;
	}

	if (at < text.length) {
		groups.extra = text.slice(at);
	}

	return groups;
}

function endOfLast(name: string, text: string, start: number): number {
	const space = name === 'status' || name === 'bytes' ? text.indexOf(' ', start) : -1;
	return space < 0 ? text.length : space;
}

/** A time has spaces, colons and dashes of its own. */
function lengthOfTime(name: string, text: string, start: number): number {
	const time = /^\d[\w/.-]{7,10}[:T ][\d:.,]{8,18}(?: ?[+-]\d\d:?\d\d)?/;
	return name === 'time' ? (time.exec(text.slice(start, start + 40))?.[0].length ?? 0) : 0;
}

function endOfField(text: string, start: number, after: string): number {
	let end = text.indexOf(after, start);
	// An escaped quote ends nothing, nor does the space in a list such as nginx writes for several upstreams.
	while (
		end >= 0 &&
		(after[0] === '"' ? isEscaped(text, start, end) : after[0] === ' ' && end > start && text[end - 1] === ',')
	) {
		end = text.indexOf(after, end + 1);
	}

	return end;
}

function isEscaped(text: string, start: number, at: number): boolean {
	let from = at;
	while (from > start && text[from - 1] === '\\') {
		from--;
	}

	return (at - from) % 2 === 1;
}
