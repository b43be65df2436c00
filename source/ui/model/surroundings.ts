import type {Query} from '../../query/index.ts';
import {ALL_LEVELS} from '../../records/levels.ts';
import type {PageEntry} from '../../store/page.ts';
import type {Store} from '../../store/store.ts';
import {type Direction, walk} from '../../store/walk.ts';

/** How many records to show on each side of those that match the query. */
export type ContextSetting = {readonly records: number; readonly query: Query};

export type Surroundings = {
	/** Whether records are left out between these and the match before. */
	readonly afterGap: boolean;
	readonly before: readonly PageEntry[];
	readonly after: readonly PageEntry[];
};

/** A match's neighbours in its own source, as `grep -C` shows them: one between two matches shows only once. */
export function surroundingsOf(store: Store, match: PageEntry, {records, query}: ContextSetting): Surroundings {
	const neighbours = (direction: Direction, most: number): {found: PageEntry[]; reachedMatch: boolean} => {
		const found: PageEntry[] = [];
		for (const entry of walk(store, {levels: ALL_LEVELS}, {from: match, direction, run: match.run})) {
			if (entry && query.select(entry.batch.slice(entry.index, entry.index + 1))[0] === 1) {
				return {found, reachedMatch: true};
			}

			if (entry && found.push(entry) === most) {
				break;
			}
		}

		return {found, reachedMatch: false};
	};

	const {found, reachedMatch} = neighbours(-1, 2 * records + 1);
	// The match before has shown the records that follow it.
	const unshown = reachedMatch ? Math.max(0, found.length - records) : found.length;
	return {
		afterGap: unshown > records,
		before: found.slice(0, Math.min(records, unshown)).reverse(),
		after: neighbours(1, records).found,
	};
}
