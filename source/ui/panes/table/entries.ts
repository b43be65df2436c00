import type {RowKey} from '../../../analysis/table/keys.ts';
import {rowsOf, type TableRow} from '../../../analysis/table/rows.ts';
import type {Counting} from './counting.ts';

/** A row on screen: its figures in the period and in the one before. It has at least one of the two. */
export class TableEntry {
	readonly id: string | undefined;
	readonly records: number;
	readonly now: TableRow | undefined;
	readonly before: TableRow | undefined;

	constructor(now: TableRow | undefined, before: TableRow | undefined) {
		this.id = (now ?? before)!.id;
		this.records = now?.records ?? 0;
		this.now = now;
		this.before = before;
	}

	get key(): RowKey {
		return (this.now ?? this.before)!.key;
	}
}

/** `until` is how far the period reaches by now. Rows that only the period before has are listed too. */
export function entriesOf({table, before, coverage}: Counting, until: number): TableEntry[] {
	const earlier = new Map(before ? rowsOf(before, coverage.to - coverage.from).map(row => [row.id, row]) : []);
	const {first, last} = table.span.extent;
	const milliseconds = coverage.period === 'all' ? last - first : until - coverage.from;
	const entries = rowsOf(table, milliseconds).map(row => new TableEntry(row, earlier.get(row.id)));
	for (const {id} of earlier.size > 0 ? entries : []) {
		earlier.delete(id);
	}

	return [...entries, ...[...earlier.values()].map(row => new TableEntry(undefined, row))];
}
