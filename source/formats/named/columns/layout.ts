import {COLUMNS_LAYOUT, HEADER_LAYOUT, NO_LAYOUT} from '../../../records/columns/layouts.ts';
import {OPEN_SQUARE, QUOTE} from '../../bytes.ts';

/** What a log with columns says of all its layouts. */
export type ColumnStyle = {
	readonly name: string;
	/** With `' \t'`, as in W3C logs, either sets cells apart, times are in UTC, and the query has a column of its own. */
	readonly separator: ' ' | '|' | '\t' | ' \t';
	/** Its lines have nothing else to be known by, so each must be a request with exactly these columns. */
	readonly isStrict?: boolean;
	/** How many of its first cells may make another format claim a line. One, unless it is stated. */
	readonly leadCount?: number;
	/** Works out `duration_ms`, where no column has it, from the numbers or times in the columns. NaN if it is unknown. */
	readonly durationOf?: (column: (name: string) => number, time: number) => number;
};

export type LayoutColumn = {
	readonly name: string;
	readonly opener: number;
	readonly isNumber: boolean;
	readonly isEmpty: boolean;
	readonly isField: boolean;
};

export type ColumnLayout = ColumnStyle & {
	readonly key: string;
	/** As `Rows.layout`, or `NO_LAYOUT` once those numbers have run out. */
	readonly number: number;
	readonly isW3c: boolean;
	readonly columns: readonly LayoutColumn[];
	readonly requiredCount: number;
	/** Where the columns with a meaning stand, or -1. */
	readonly places: Readonly<Record<(typeof PLACES)[number], number>>;
};

/** The columns that are no fields as they stand. */
const TAKEN_COLUMNS = [
	'date',
	'time',
	'status',
	'request',
	'method',
	'url',
	'client',
	'peer',
	'forwarded',
	'level',
] as const;
/** In the order of `Layout` in source/kernel/wasm/cells.ts. */
export const PLACES = [...TAKEN_COLUMNS, 'query', 'response_flags'] as const;

const nonFields = new Set(['-', '.', ...TAKEN_COLUMNS]);
const openers: Readonly<Record<string, number>> = {'"': QUOTE, '[': OPEN_SQUARE};
/** The layouts that have a number, in order. Streams that are written alike share one. */
const numbered: ColumnLayout[] = [];

/**
 * Makes a layout from the names of its columns. Write `"name"` or `[name]` where the line does, `#name` for a number, `-`
 * for a column to leave out, and `.` for one that is empty. A line may end after the `;`.
 *
 * These have a meaning: `time`, which `date` may precede, `status`, `request` (a request line) or `method` and `url`,
 * `level`, `client`, `peer` (the client and its port), `forwarded`, whose first address is the client if it has one, and
 * `response_flags`, which tell of a failure. All that are called `extra` make one field.
 */
export function compileLayout(text: string, style: ColumnStyle): ColumnLayout {
	const key = [style.name, style.separator, style.leadCount, text].join();
	const known = numbered.find(other => other.key === key);
	if (known !== undefined) {
		return known;
	}

	const [required = '', optional = ''] = text.split(';');
	const columns = `${required} ${optional}`.trim().split(/\s+/).map(columnOf);
	const places = PLACES.map(role => [role, columns.findIndex(({name}) => name === role)]);
	const number = COLUMNS_LAYOUT + numbered.length;
	const layout = {
		key,
		name: style.name,
		separator: style.separator,
		isStrict: style.isStrict,
		leadCount: style.leadCount,
		durationOf: style.durationOf,
		number: number < HEADER_LAYOUT ? number : NO_LAYOUT,
		isW3c: style.separator === ' \t',
		columns,
		requiredCount: required.trim().split(/\s+/).length,
		places: Object.fromEntries(places),
	};
	if (layout.number !== NO_LAYOUT) {
		numbered.push(layout);
	}

	return layout;
}

/** Undefined for the number of a layout that has no columns. */
export function columnLayoutOf(number: number): ColumnLayout | undefined {
	return numbered[number - COLUMNS_LAYOUT];
}

function columnOf(word: string): LayoutColumn {
	const name = word.replace(/["[\]#]/g, '');
	const opener = openers[word[0]!] ?? 0;
	return {name, opener, isNumber: word.startsWith('#'), isEmpty: name === '.', isField: !nonFields.has(name)};
}
