import type {Totals} from '../../stats/aggregates/columns.ts';
import type {RowKey} from './keys.ts';
import type {Table} from './table.ts';
import type {TrendKind} from './trends.ts';

/** One row of a table. Its figures are worked out when asked for, which holds until `groups.generation` changes. */
export class TableRow {
	/** Tells it from the other rows, also in another table with the same grouping. */
	readonly id: string | undefined;
	readonly records: number;
	/** How many more records it may have had. */
	readonly missed: number;
	totals: Totals;
	readonly #table: Table;
	readonly #slot: number;
	#key: RowKey | undefined;

	constructor(table: Table, slot: number, totals: Totals) {
		this.#table = table;
		this.#slot = slot;
		this.id = table.groups.keyOf(slot);
		this.records = table.groups.records(slot);
		this.missed = table.groups.missed[slot]!;
		this.totals = totals;
	}

	get key(): RowKey {
		this.#key ??= this.#table.keys.read(this.id);
		return this.#key;
	}

	/** By index into the table's columns. NaN where its records have no such value. */
	value(column: number): number {
		return this.#table.groups.aggregates.value(column, this.#slot, this.totals);
	}

	isEstimate(column: number): boolean {
		return this.missed > 0 || this.#table.groups.aggregates.isEstimate(column, this.#slot);
	}

	slowdown(): number {
		return this.#table.groups.trends?.slowdown(this.#slot) ?? Number.NaN;
	}

	trend(kind: TrendKind, until: number, cells: number): number[] {
		return this.#table.groups.trends?.cells(this.#slot, kind, until, cells) ?? [];
	}
}

/** The rows that have records. Rates are over `milliseconds`, and in a table with intervals over the interval. */
export function rowsOf(table: Table, milliseconds: number): TableRow[] {
	// A row's figures keep up with a live table, so the total has to as well.
	const totals = {
		milliseconds,
		get records(): number {
			return table.records;
		},
	};
	const rows: TableRow[] = [];
	for (let slot = 0; slot < table.groups.size; slot++) {
		if (table.groups.records(slot) > 0) {
			rows.push(new TableRow(table, slot, totals));
		}
	}

	if (table.options.every !== undefined) {
		measureByInterval(rows, table.options.every);
	}

	return rows;
}

/** The greatest values first, and rows without one last. Ties go by count, and then by key. */
export function sortByValue<Row extends Pick<TableRow, 'id' | 'records'>>(
	rows: readonly Row[],
	valueOfRow: (row: Row) => number,
	reverse = false,
): Row[] {
	const values = Float64Array.from(rows, row => valueOfRow(row) * (reverse ? -1 : 1));
	const isMissing = (index: number): number => +Number.isNaN(values[index]);
	const order = (a: number, b: number): number =>
		values[b]! - values[a]! ||
		isMissing(a) - isMissing(b) ||
		rows[b]!.records - rows[a]!.records ||
		compareTexts(rows[a]!.id, rows[b]!.id);
	return [...rows.keys()].sort(order).map(index => rows[index]!);
}

/** By the values of their fields, numbers by their size. */
export function sortByKey<Row extends Pick<TableRow, 'key'>>(rows: readonly Row[], first = 0, reverse = false): Row[] {
	const order = ({key: a}: Row, {key: b}: Row): number =>
		[first, ...a.by.keys()].reduce((found, index) => found || compareValues(a.by[index]?.[1], b.by[index]?.[1]), 0);
	return rows.toSorted((a, b) => (reverse ? order(b, a) : order(a, b)));
}

/** How many records belong to no row any more, because theirs were dropped. */
export function droppedRecords(table: Table, rows: readonly TableRow[]): number {
	return rows.reduce((left, row) => left - row.records, table.records);
}

function measureByInterval(rows: readonly TableRow[], every: number): void {
	const intervals = new Map<number, {records: number; readonly milliseconds: number}>();
	for (const row of rows) {
		const from = row.key.from!;
		const totals = intervals.get(from) ?? {records: 0, milliseconds: Number.isNaN(from) ? 0 : every};
		totals.records += row.records;
		row.totals = totals;
		intervals.set(from, totals);
	}
}

function compareValues(a: string | undefined, b: string | undefined): number {
	const [first, second] = [Number(a || Number.NaN), Number(b || Number.NaN)];
	return +Number.isNaN(first) - +Number.isNaN(second) || first - second || compareTexts(a, b);
}

function compareTexts(a: string | undefined, b: string | undefined): number {
	if (a === undefined || b === undefined) {
		return +(a === undefined) - +(b === undefined);
	}

	return +(a > b) - +(a < b);
}
