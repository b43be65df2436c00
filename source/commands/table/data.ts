import type {TableRow} from '../../analysis/table/rows.ts';
import type {Table} from '../../analysis/table/table.ts';
import {isoTime} from '../../records/json.ts';
import {cleanJson, cleanLine} from '../../support/clean.ts';

export type TableResult = {
	readonly table: Table;
	/** Sorted, and cut to `--limit`. */
	readonly rows: readonly TableRow[];
	/** How many rows the limit leaves out. */
	readonly unlisted: number;
	/** How many records are in no row, because the table passed its bounds. */
	readonly dropped: number;
	readonly interrupted: boolean;
};

/** The object of `table --json`, in pieces. Scripts depend on these names. */
export function* jsonParts({table, rows, unlisted, dropped, interrupted}: TableResult): Generator<string> {
	yield '{"version":1,"rows":[';
	for (const [index, row] of rows.entries()) {
		yield `${index === 0 ? '' : ','}${cleanJson(rowJson(row, table))}`;
	}

	const rest = {
		records: table.records,
		unlistedRows: unlisted,
		estimated: hasEstimates(table, rows),
		droppedRecords: dropped,
		durations: table.origins.list.map(({field, guess}) => ({field, guessedUnit: guess})),
		interrupted,
	};
	yield `],${cleanJson(rest).slice(1)}\n`;
}

/** A last column, `estimated`, is there only when some row is an estimate. */
export function* csvLines({table, rows}: TableResult): Generator<string> {
	const timed = table.options.every !== undefined;
	const marked = hasEstimates(table, rows);
	const fields = fieldsOf(table, rows);
	const titles = table.columns.map(({text}) => text);
	// `@` starts a formula too, so the title of `@route` is guarded like any other text.
	yield csvLine([...(timed ? ['from'] : []), ...fields, ...titles, ...(marked ? ['estimated'] : [])]);
	for (const row of rows) {
		const values = new Map(row.key.by);
		yield csvLine([
			...(timed ? [isoTime(row.key.from!)] : []),
			...fields.map(field => values.get(field) ?? null),
			...table.columns.map((_, column) => figureOf(row, column, table)),
			...(marked ? [String(estimatesIn(row, table).length > 0)] : []),
		]);
	}
}

/** The fields that the rows go by. Of the two default ones, only those that some row has. */
export function fieldsOf({keys, options}: Table, rows: readonly TableRow[]): readonly string[] {
	const used = options.by ?? keys.fields.filter(field => rows.some(({key}) => key.by[0]![0] === field));
	return used.length > 0 ? used : keys.fields.slice(-1);
}

function rowJson(row: TableRow, table: Table): object {
	const {by, from} = row.key;
	const estimated = estimatesIn(row, table);
	return {
		...(from !== undefined && {from: isoTime(from)}),
		by: Object.fromEntries(by.map(([field, value]) => [field, value ?? null])),
		...Object.fromEntries(table.columns.map(({text}, column) => [text, figureOf(row, column, table)])),
		...(estimated.length > 0 && {estimated}),
		...(row.missed > 0 && {mayLack: row.missed}),
	};
}

function figureOf(row: TableRow, column: number, table: Table): number | string | null {
	const value = row.value(column);
	if (table.columns[column]!.unit === 'instant') {
		return isoTime(value);
	}

	if (!Number.isFinite(value)) {
		return null;
	}

	// Sums depend on the order in which threads add, in digits that mean nothing.
	return Number.isInteger(value) ? value : Number(value.toPrecision(12));
}

function estimatesIn(row: TableRow, table: Table): string[] {
	return table.columns.filter((_, column) => row.isEstimate(column)).map(({text}) => text);
}

function hasEstimates(table: Table, rows: readonly TableRow[]): boolean {
	return table.error > 0 || rows.some(row => estimatesIn(row, table).length > 0);
}

function csvLine(cells: readonly (string | number | null)[]): string {
	return `${cells.map(cell => (typeof cell === 'string' ? csvText(cell) : (cell ?? ''))).join(',')}\n`;
}

/** A spreadsheet takes a cell that starts with one of these signs for a formula, unless an apostrophe comes first. */
function csvText(raw: string): string {
	const clean = cleanLine(raw);
	const mayBeFormula = /^\s*[=+\-@＝＋－＠]|^\t/.test(clean) && !/^-\d+(?:\.\d+)?$/.test(clean);
	// Where semicolons or tabs are taken to separate cells, what follows one would start a cell too.
	const text = `${mayBeFormula ? "'" : ''}${clean}`.replace(/(?<=[;\t])(?=[ "]*[=+\-@])/g, "'");
	return /[",;\t]|^$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
