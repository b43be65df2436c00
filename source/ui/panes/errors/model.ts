import {Query} from '../../../query/index.ts';
import {byRow} from '../../../query/narrow.ts';
import {ERROR_LEVELS, PROBLEM_LEVELS} from '../../../records/levels.ts';
import {type Miner, resolve} from '../../../stats/groups/miner.ts';
import type {GroupCount} from '../../../stats/groups/tally.ts';
import type {Block} from '../../../store/block.ts';
import type {Selection} from '../../../store/selection.ts';
import type {Area} from '../../model/layout.ts';
import type {Movable} from '../../model/list-cursor.ts';
import type {TimeRange} from '../../model/period.ts';
import {RecordList, type RecordListSnapshot} from '../../model/record-list.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';
import {GroupList, type GroupsSnapshot} from './groups.ts';

export type ErrorsSnapshot = {
	readonly name: string;
	readonly total: number;
	readonly range: TimeRange | undefined;
	readonly progress: number;
	/** The group whose records are listed. */
	readonly opened: {readonly count: number; readonly template: string} | undefined;
	/** Either records or groups are shown. */
	readonly list: RecordListSnapshot | undefined;
	readonly groups: GroupsSnapshot | undefined;
	/** How far the groups' text is scrolled sideways. */
	readonly column: number;
	/** What to say while there are no rows. */
	readonly emptyText: string;
};

type OpenGroup = {readonly group: GroupCount; readonly selection: Selection; readonly list: RecordList};

/** The error pane: groups or the plain log, of all time or of one period, and the records of one group. */
export class Errors {
	readonly #services: Services;
	readonly #groups: GroupList;
	readonly #log: RecordList;
	#grouped = true;
	#withWarnings = false;
	#opened: OpenGroup | undefined;

	constructor(services: Services) {
		this.#services = services;
		this.#groups = new GroupList(services);
		this.#log = new RecordList(services.store, services.filter.view);
		this.#restart();
	}

	/** The list of records on show, unless groups are. */
	get list(): RecordList | undefined {
		return this.#opened?.list ?? (this.#grouped ? undefined : this.#log);
	}

	get cursor(): Movable {
		return this.list ?? this.#groups.cursor;
	}

	get progress(): number {
		return (this.#opened ?? this.#services.period)?.selection.progress ?? 1;
	}

	get busy(): boolean {
		return this.list?.busy ?? false;
	}

	get #levels(): number {
		return (this.#withWarnings ? PROBLEM_LEVELS : ERROR_LEVELS) & this.#services.filter.settings.levels;
	}

	update({area, recount, settled, focused}: Frame): void {
		this.list?.refresh(area.height - 1, this.#services.display.rows);
		if (recount) {
			this.#groups.refresh(this.#levels, settled, focused);
		}
	}

	snapshot(area: Area, focused: boolean): ErrorsSnapshot {
		const {period, filter, display} = this.#services;
		const {list} = this;
		const opened = this.#opened;
		const counts = (period ?? filter).stats.levels;
		const total = counts.reduce((sum, count, level) => sum + (this.#levels & (1 << level) ? count : 0), 0);
		const name = this.#withWarnings ? 'Errors and warnings' : 'Errors';
		list?.resize(area.height - 1);
		return {
			name,
			total,
			range: period?.range,
			progress: this.progress,
			opened: opened && {count: opened.selection.count, template: opened.group.group.template},
			list: list?.snapshot(),
			groups: list ? undefined : this.#groups.snapshot(area),
			column: focused ? display.column : 0,
			emptyText: this.#emptyText(name, total),
		};
	}

	selected(): Selected {
		const {list} = this;
		const range = this.#services.period?.range;
		const counts = list ? this.#opened?.group : this.#groups.selected;
		const group = counts && {counts, query: inGroup(counts, this.#services.engine.miner)};
		return list ? {range, group, list, record: list.selected} : {range, group, text: counts?.group.template};
	}

	back(): (() => void) | undefined {
		if (this.#opened) {
			return () => this.#closeGroup();
		}

		return this.#services.period && (() => this.#services.setPeriod(undefined));
	}

	/** A new filter clears the period, so this covers that too. */
	periodChanged(): void {
		this.#restart();
		if (this.#services.period) {
			this.#log.follow();
		}
	}

	toggleView(): void {
		this.#grouped = this.#opened !== undefined || !this.#grouped;
		this.#closeGroup();
	}

	toggleWarnings(): void {
		this.#withWarnings = !this.#withWarnings;
		this.#restart();
	}

	nextOrder(): void {
		this.#groups.nextOrder();
	}

	openGroup(): void {
		const {engine, store, filter, period} = this.#services;
		const group = this.#groups.selected;
		if (!group) {
			return;
		}

		// While the group is still being counted, its first and last times are not final.
		const timesAreFinal = (period?.selection ?? filter).progress === 1 && group.untimed === 0;
		const mayMatch = (block: Block): boolean =>
			(block.levels & (1 << group.level)) !== 0 && (!timesAreFinal || block.overlaps(group.first, group.last));
		const selection = filter.narrow(Query.all(period?.selection.query, inGroup(group, engine.miner)), {mayMatch});
		this.#opened = {group, selection, list: new RecordList(store, {levels: 1 << group.level, selection})};
	}

	#closeGroup(): void {
		this.#opened?.selection.close();
		this.#opened = undefined;
	}

	#restart(): void {
		const {period, filter} = this.#services;
		this.#closeGroup();
		this.#log.view = {levels: this.#levels, selection: period?.selection ?? filter.view.selection};
		this.#groups.reset();
	}

	#emptyText(name: string, total: number): string {
		const {engine, filter} = this.#services;
		if (this.busy || !engine.backlogDone || this.progress < 1 || filter.progress < 1) {
			return 'Reading';
		}

		return this.#opened || total > 0 ? 'These records are no longer held' : `No ${name.toLowerCase()}`;
	}
}

function inGroup({group, level}: GroupCount, miner: Miner): Query {
	return new Query(
		byRow((batch, index) => batch.rows.level[index] === level && miner.find(batch, index) === resolve(group)),
	);
}
