import {sortByKey, sortByValue} from '../../../analysis/table/rows.ts';
import {changeId, P95, RISE, type ScreenColumn} from './columns.ts';
import type {TableEntry} from './entries.ts';

/** `id` is a column's, or `BY_NAME`. */
export type TableSort = {readonly id: string; readonly reverse: boolean};

export const BY_NAME = 'name';
/** The p95 of fewer records than this is chance. */
const FEW_RECORDS = 10;

/** The column that answers the likeliest question: what got slow, else what is slow, else what is frequent. */
export function likelySort(entries: readonly TableEntry[], columns: readonly ScreenColumn[], isTimed: boolean): string {
	const has = (id: string): boolean => columns.some(column => column.id === id);
	const main = isTimed && has(P95) ? P95 : 'count';
	if (has(changeId(main))) {
		return changeId(main);
	}

	const rise = columns.find(({id}) => id === RISE);
	return isTimed && rise && entries.some(entry => rise.value(entry) > 0) ? RISE : main;
}

/** With `rareLast`, rows of a few records go after the others, so that one odd request does not head the table. */
export function sortEntries(
	entries: readonly TableEntry[],
	columns: readonly ScreenColumn[],
	{id, reverse}: TableSort,
	rareLast: boolean,
): TableEntry[] {
	const column = columns.find(other => other.id === id);
	if (!column) {
		return sortByKey(entries, 0, reverse);
	}

	const sorted = sortByValue(entries, column.value, reverse);
	if (!rareLast || column.trend !== 'duration') {
		return sorted;
	}

	const isRare = ({records}: TableEntry): boolean => records < FEW_RECORDS;
	const rare = sorted.filter(isRare);
	const recordsIn = (some: readonly TableEntry[]): number => some.reduce((sum, {records}) => sum + records, 0);
	// In a short period most rows have few records, and none of them is odd.
	return recordsIn(rare) > recordsIn(sorted) / 10 ? sorted : [...sorted.filter(entry => !isRare(entry)), ...rare];
}
