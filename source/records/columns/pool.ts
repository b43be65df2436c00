import type {Rows} from '../rows.ts';
import {Column} from './column.ts';

const MOST_POOLED = 64;

/** The columns that were made from each set of rows, and how many of them are in use. */
const pools = new WeakMap<Rows, {readonly columns: Column[]; used: number}>();

/** An empty column that lives as long as these rows do. A long read then needs no fresh memory for each batch. */
export function takeColumn(rows: Rows, count: number): Column {
	const pool = pools.get(rows) ?? {columns: [], used: 0};
	pools.set(rows, pool);
	if (pool.used === pool.columns.length && pool.used < MOST_POOLED) {
		pool.columns.push(new Column());
	}

	const column = pool.columns[pool.used++] ?? new Column();
	column.reset(count);
	return column;
}

/** To be called when the rows are filled anew. */
export function releaseColumns(rows: Rows): void {
	const pool = pools.get(rows);
	if (pool) {
		pool.used = 0;
	}
}
