import {Query} from '../../query/index.ts';
import {byRow} from '../../query/narrow.ts';
import {between} from '../../query/scope.ts';
import {ERROR_LEVELS, PROBLEM_LEVELS} from '../../records/levels.ts';
import {resolve} from '../../stats/groups/miner.ts';
import type {GroupCount} from '../../stats/groups/tally.ts';
import {Stats} from '../../stats/stats.ts';
import type {Block} from '../../store/block.ts';
import type {Selection} from '../../store/selection.ts';
import type {Filter, Records} from './filter.ts';
import {ListCursor} from './list-cursor.ts';
import {RecordList} from './record-list.ts';

/** One bar of the timeline, and the records in it. */
export type Period = {
	readonly start: number;
	readonly width: number;
	readonly stats: Stats;
	readonly selection: Selection;
};

type Opened = {readonly group: GroupCount; readonly selection: Selection; readonly list: RecordList};

type Listing = {
	readonly backlogDone: boolean;
	/** Whether nothing is still being counted or filtered. */
	readonly settled: boolean;
	readonly frozen: boolean;
	/** Whether the cursor stays on its group, wherever that moves. */
	readonly keepChoice: boolean;
};

export const orders = ['new first', 'by recency', 'by count'] as const;

/** The error pane: groups or the plain log, of all time or of one period, and the records of one group. */
export class Errors {
	grouped = true;
	withWarnings = false;
	order: (typeof orders)[number] = 'new first';
	groups: readonly GroupCount[] = [];
	/** Whether `groups` is kept as it was at a pause. */
	held = false;
	period: Period | undefined;
	opened: Opened | undefined;
	readonly log: RecordList;
	readonly choice = new ListCursor();
	/** Until the backlog has been read, a group cannot be known to be new. */
	#backlogDone = false;
	#complete = false;
	readonly #records: Records;
	#filter: Filter;

	constructor(records: Records, filter: Filter) {
		this.#records = records;
		this.#filter = filter;
		this.log = new RecordList(records.store, filter.view);
		this.#updateLog();
	}

	get stats(): Stats {
		return this.period?.stats ?? this.#filter.stats;
	}

	get levels(): number {
		return (this.withWarnings ? PROBLEM_LEVELS : ERROR_LEVELS) & this.#filter.settings.levels;
	}

	get total(): number {
		return this.stats.levels.reduce((sum, count, level) => sum + (this.levels & (1 << level) ? count : 0), 0);
	}

	/** The list of records on show, unless groups are. */
	get list(): RecordList | undefined {
		return this.opened?.list ?? (this.grouped ? undefined : this.log);
	}

	get progress(): number {
		return (this.opened ?? this.period)?.selection.progress ?? 1;
	}

	isNew({group}: GroupCount): boolean {
		return this.#backlogDone && !resolve(group).old;
	}

	/** Whether the group's very first record lies in the period. */
	startsInPeriod({group, level}: GroupCount): boolean {
		const {stats} = this.#records;
		const first = stats.groups.find(group, level)?.first ?? Number.NaN;
		return this.period !== undefined && first >= this.period.start && stats.first < this.period.start;
	}

	/** Lists the groups anew, unless the view is frozen and they were complete. */
	listGroups({backlogDone, settled, frozen, keepChoice}: Listing): void {
		this.held = frozen && this.#complete;
		if (this.held) {
			return;
		}

		// Whichever group led a partial count was not the user's choice, so the cursor then stays at the top.
		const chosen = this.#complete || this.choice.index > 0 ? this.groups[this.choice.index] : undefined;
		this.#complete = settled;
		const groups = this.stats.groups.list(this.levels);
		this.#backlogDone = backlogDone;
		if (this.order === 'by recency') {
			groups.sort((a, b) => b.arrival - a.arrival || b.last - a.last || 0);
		} else if (this.order === 'new first' && !this.period && !groups.every(group => this.isNew(group))) {
			// Ids rise, so the latest kind comes first. Where all are new, as from a pipe, their counts say more.
			const novelty = (entry: GroupCount): number => (this.isNew(entry) ? entry.group.id : 0);
			groups.sort((a, b) => novelty(b) - novelty(a));
		}

		this.groups = groups;
		if (keepChoice && chosen && groups.includes(chosen)) {
			this.choice.index = groups.indexOf(chosen);
		}
	}

	setFilter(filter: Filter): void {
		this.#filter = filter;
		this.setPeriod(undefined);
	}

	setPeriod(bar: {readonly start: number; readonly width: number} | undefined): void {
		this.closeGroup();
		this.period?.selection.close();
		this.period = undefined;
		if (bar) {
			const stats = new Stats(this.#records.miner);
			const last = bar.start + bar.width - 0.001;
			const selection = this.#filter.narrow(between(bar.start, last), {
				onMatch: (batch, weight) => stats.add(batch, weight),
				mayMatch: block => block.overlaps(bar.start, last),
			});
			this.period = {...bar, stats, selection};
			this.log.move(Number.POSITIVE_INFINITY);
		}

		this.#updateLog();
	}

	toggleView(): void {
		this.grouped = this.opened !== undefined || !this.grouped;
		this.closeGroup();
	}

	toggleWarnings(): void {
		this.withWarnings = !this.withWarnings;
		this.closeGroup();
		this.#updateLog();
	}

	nextOrder(): void {
		this.order = orders[(orders.indexOf(this.order) + 1) % orders.length]!;
		this.#rewind();
	}

	openGroup(): void {
		const chosen = this.groups[this.choice.index];
		if (!chosen) {
			return;
		}

		const {miner, store} = this.#records;
		const inGroup = new Query(
			byRow(
				(batch, index) =>
					batch.rows.level[index] === chosen.level && miner.find(batch, index) === resolve(chosen.group),
			),
		);
		// While the group is still being counted, its first and last times are not final.
		const settled = (this.period?.selection.progress ?? this.#filter.progress) === 1 && chosen.untimed === 0;
		const mayMatch = (block: Block): boolean =>
			(block.levels & (1 << chosen.level)) !== 0 && (!settled || block.overlaps(chosen.first, chosen.last));
		const selection = this.#filter.narrow(Query.all(this.period?.selection.query, inGroup), {mayMatch});
		this.opened = {group: chosen, selection, list: new RecordList(store, {levels: 1 << chosen.level, selection})};
	}

	closeGroup(): void {
		this.opened?.selection.close();
		this.opened = undefined;
	}

	#updateLog(): void {
		this.log.view = {levels: this.levels, selection: this.period?.selection ?? this.#filter.view.selection};
		this.#rewind();
	}

	#rewind(): void {
		this.groups = [];
		this.#complete = false;
		this.choice.index = 0;
	}
}
