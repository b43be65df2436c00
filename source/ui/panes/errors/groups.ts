import {type Level, levels, NONE, WARN} from '../../../records/levels.ts';
import {resolve, shortTypeOf} from '../../../stats/groups/miner.ts';
import type {GroupCount} from '../../../stats/groups/tally.ts';
import type {Stats} from '../../../stats/stats.ts';
import {SECOND} from '../../../support/duration.ts';
import {Inputs} from '../../model/inputs.ts';
import type {Area} from '../../model/layout.ts';
import {ListCursor} from '../../model/list-cursor.ts';
import type {Services} from '../../services.ts';
import {countPrograms, worstOfEachProgram} from './ranking.ts';

export const orders = ['new first', 'by recency', 'by count'] as const;
export type GroupOrder = (typeof orders)[number];

/** The levels to list, as bits. Known warnings are listed too where `knownWarnings` is set. */
export type Listed = {readonly levels: number; readonly knownWarnings: boolean};

export type GroupRow = {
	readonly count: number;
	readonly level: Level;
	readonly inferred: boolean;
	/** The program and the exception's type, where the group has them. */
	readonly app: string;
	readonly exception: string;
	/** Where the application threw it. Two groups may differ only in this. */
	readonly frame: string;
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
	/** The records of the known warnings that are listed among the errors. */
	readonly knownWarnings: number;
	/** The records of groups that were dropped to bound memory. */
	readonly evicted: number;
	readonly order: GroupOrder | 'rare first' | 'worst first' | 'paused';
};

/** The sorted groups of the error pane. */
export class GroupList {
	readonly cursor = new ListCursor();
	order: GroupOrder = 'new first';
	/** How many rows show two groups of each program. */
	wantedRows = 0;
	readonly #services: Services;
	#groups: readonly GroupCount[] = [];
	/** Whether the list is kept as it was at a pause. */
	#held = false;
	/** Whether the list was made when nothing was left to count. */
	#complete = false;
	/** Until the backlog has been read, a group cannot be known to be new. */
	#backlogDone = false;
	#newCount = 0;
	#knownWarnings = 0;
	#listsUnleveled = false;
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

	/** Lists the groups anew. With `keepSelected`, the cursor stays on its group, wherever that moves. */
	refresh(wanted: Listed, settled: boolean, keepSelected: boolean): void {
		this.#held = this.#services.display.paused && this.#complete;
		if (this.#held) {
			return;
		}

		// Whichever group led a partial count was not the user's choice, so the cursor then stays at the top.
		const chosen = this.#complete || this.cursor.index > 0 ? this.selected : undefined;
		this.#complete = settled;
		this.#backlogDone = this.#services.engine.backlogDone;
		this.#listsUnleveled = wanted.levels === 1 << NONE;
		const groups = this.#list(wanted);
		const warnings = wanted.knownWarnings ? groups.filter(({level}) => level === WARN) : [];
		this.#knownWarnings = warnings.reduce((sum, {count}) => sum + count, 0);
		this.wantedRows = Math.min(groups.length, this.#listsUnleveled ? groups.length : 2 * countPrograms(groups));
		this.#newCount = groups.filter(group => this.#isNew(group)).length;
		this.#groups = this.#sorted(groups);
		if (keepSelected && chosen && groups.includes(chosen)) {
			this.cursor.index = this.#groups.indexOf(chosen);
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

		return {
			rows: this.#rows,
			selected: index - top,
			timed: stats.first <= stats.last,
			count: groups.length,
			newCount: this.#newCount,
			knownWarnings: this.#knownWarnings,
			evicted: this.#listsUnleveled ? stats.groups.unleveledSkipped : stats.groups.evicted,
			order: this.#held ? 'paused' : this.#orderText(),
		};
	}

	#list(wanted: Listed): GroupCount[] {
		const {groups} = this.#stats;
		if (this.#listsUnleveled) {
			return groups.unleveled();
		}

		const found = groups.list(wanted.levels | (wanted.knownWarnings ? 1 << WARN : 0));
		return found.filter(({level, inferred}) => inferred || wanted.levels & (1 << level));
	}

	#sorted(groups: GroupCount[]): readonly GroupCount[] {
		if (this.order === 'by recency') {
			return groups.sort((a, b) => b.arrival - a.arrival || b.last - a.last || 0);
		}

		if (this.order === 'by count') {
			return groups.sort((a, b) => b.count - a.count);
		}

		if (this.#listsUnleveled) {
			return groups;
		}

		// Where all are new, as from a pipe, being new says nothing.
		if (this.#services.period || this.#newCount === groups.length) {
			return worstOfEachProgram(groups);
		}

		// Ids rise, so the latest kind comes first.
		const fresh = groups.filter(group => this.#isNew(group)).sort((a, b) => b.group.id - a.group.id);
		return [...fresh, ...worstOfEachProgram(groups.filter(group => !this.#isNew(group)))];
	}

	#orderText(): GroupsSnapshot['order'] {
		if (this.order !== 'new first') {
			return this.order;
		}

		if (this.#listsUnleveled) {
			return 'rare first';
		}

		if (this.#services.period) {
			return countPrograms(this.#groups) > 1 ? 'worst first' : 'by count';
		}

		return this.order;
	}

	#rowOf(entry: GroupCount, slots: number): GroupRow {
		const {clock} = this.#services.theme;
		const {first, last} = this.#stats;
		const text = entry.count === 1 && entry.sample ? entry.sample : entry.group.template;
		const exception = shortTypeOf(entry.group.exception?.type ?? '');
		const row = {
			count: entry.count,
			level: levels[entry.level]!,
			inferred: entry.inferred,
			app: entry.app,
			exception: text.includes(exception) ? '' : exception,
			frame: entry.group.exception?.frame ?? '',
			text,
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
