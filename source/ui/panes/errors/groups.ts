import {type Level, levels} from '../../../records/levels.ts';
import {resolve} from '../../../stats/groups/miner.ts';
import type {GroupCount} from '../../../stats/groups/tally.ts';
import type {Stats} from '../../../stats/stats.ts';
import {SECOND} from '../../../support/duration.ts';
import {Inputs} from '../../model/inputs.ts';
import type {Area} from '../../model/layout.ts';
import {ListCursor} from '../../model/list-cursor.ts';
import type {Services} from '../../services.ts';

export const orders = ['new first', 'by recency', 'by count'] as const;
export type GroupOrder = (typeof orders)[number];

export type GroupRow = {
	readonly count: number;
	readonly level: Level;
	readonly text: string;
	/** When it was last seen, and how it spreads over the log's time. Both are empty where no time is stated. */
	readonly seen: string;
	readonly trend: readonly number[];
	readonly mark: 'new' | 'starts here' | undefined;
};

export type GroupsSnapshot = {
	/** The groups in view, and which of them is selected. */
	readonly rows: readonly GroupRow[];
	readonly selected: number;
	/** Whether any record states a time. */
	readonly timed: boolean;
	readonly count: number;
	readonly newCount: number;
	/** The records of groups that were dropped to bound memory. */
	readonly evicted: number;
	readonly order: GroupOrder | 'paused';
};

/** The sorted groups of the error pane. */
export class GroupList {
	readonly cursor = new ListCursor();
	order: GroupOrder = 'new first';
	readonly #services: Services;
	#groups: readonly GroupCount[] = [];
	/** Whether the list is kept as it was at a pause. */
	#held = false;
	/** Whether the list was made when nothing was left to count. */
	#complete = false;
	/** Until the backlog has been read, a group cannot be known to be new. */
	#backlogDone = false;
	#newCount = 0;
	#rows: readonly GroupRow[] = [];
	readonly #rowInputs = new Inputs();

	constructor(services: Services) {
		this.#services = services;
	}

	get selected(): GroupCount | undefined {
		return this.#groups[this.cursor.index];
	}

	get #stats(): Stats {
		return (this.#services.period ?? this.#services.filter).stats;
	}

	/** Lists the groups at these levels anew. With `keepSelected`, the cursor stays on its group, wherever that moves. */
	refresh(wanted: number, settled: boolean, keepSelected: boolean): void {
		this.#held = this.#services.display.paused && this.#complete;
		if (this.#held) {
			return;
		}

		// Whichever group led a partial count was not the user's choice, so the cursor then stays at the top.
		const chosen = this.#complete || this.cursor.index > 0 ? this.selected : undefined;
		this.#complete = settled;
		this.#backlogDone = this.#services.engine.backlogDone;
		const groups = this.#stats.groups.list(wanted);
		this.#newCount = groups.filter(group => this.#isNew(group)).length;
		this.#groups = this.#sorted(groups);
		if (keepSelected && chosen && groups.includes(chosen)) {
			this.cursor.index = groups.indexOf(chosen);
		}
	}

	reset(): void {
		this.#groups = [];
		this.#complete = false;
		this.cursor.index = 0;
	}

	nextOrder(): void {
		this.order = orders[(orders.indexOf(this.order) + 1) % orders.length]!;
		this.reset();
	}

	snapshot({width, height}: Area): GroupsSnapshot {
		const stats = this.#stats;
		const groups = this.#groups;
		this.cursor.fit(groups.length, height - 1);
		const {top, index} = this.cursor;
		// The counts go on changing between two listings, and during a pause.
		if (this.#rowInputs.changed([groups, top, width, height])) {
			this.#rows = groups.slice(top, top + height - 1).map(group => this.#rowOf(group, trendSlots(width)));
		}

		const order = this.#services.period && this.order === 'new first' ? 'by count' : this.order;
		return {
			rows: this.#rows,
			selected: index - top,
			timed: stats.first <= stats.last,
			count: groups.length,
			newCount: this.#newCount,
			evicted: stats.groups.evicted,
			order: this.#held ? 'paused' : order,
		};
	}

	/** They come sorted by count. */
	#sorted(groups: GroupCount[]): GroupCount[] {
		if (this.order === 'by recency') {
			return groups.sort((a, b) => b.arrival - a.arrival || b.last - a.last || 0);
		}

		// Where all are new, as from a pipe, their counts say more.
		if (this.order === 'by count' || this.#services.period || this.#newCount === groups.length) {
			return groups;
		}

		// Ids rise, so the latest kind comes first.
		const novelty = (entry: GroupCount): number => (this.#isNew(entry) ? entry.group.id : 0);
		return groups.sort((a, b) => novelty(b) - novelty(a));
	}

	#rowOf(entry: GroupCount, slots: number): GroupRow {
		const {clock} = this.#services.theme;
		const {first, last} = this.#stats;
		const row = {
			count: entry.count,
			level: levels[entry.level]!,
			text: entry.count === 1 && entry.sample ? entry.sample : entry.group.template,
			mark: this.#markOf(entry),
		};
		if (!Number.isFinite(entry.last)) {
			return {...row, seen: '', trend: []};
		}

		const seen = clock.sameDay(entry.last, last) ? clock.time(entry.last) : clock.day(entry.last);
		return {...row, seen, trend: entry.trend.resample(first, last + SECOND, slots)};
	}

	#markOf(entry: GroupCount): GroupRow['mark'] {
		if (this.#isNew(entry)) {
			return 'new';
		}

		const {period, totals} = this.#services;
		const first = totals.groups.find(entry.group, entry.level)?.first ?? Number.NaN;
		const startsInPeriod = period !== undefined && first >= period.range.from && totals.first < period.range.from;
		return startsInPeriod ? 'starts here' : undefined;
	}

	#isNew({group}: GroupCount): boolean {
		return this.#backlogDone && !resolve(group).old;
	}
}

export function trendSlots(width: number): number {
	if (width < 102) {
		return 6;
	}

	return width < 152 ? 12 : 20;
}
