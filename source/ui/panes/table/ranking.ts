import {Inputs} from '../../model/inputs.ts';
import type {ListCursor} from '../../model/list-cursor.ts';
import type {Services} from '../../services.ts';
import {type ScreenColumn, screenColumnsOf} from './columns.ts';
import type {Counting} from './counting.ts';
import {entriesOf, type TableEntry} from './entries.ts';
import {BY_NAME, likelySort, sortEntries, type TableSort} from './order.ts';
import {coverageOf} from './period.ts';

/** Sorting what has merely arrived may take this share of the time, so that keys stay quick with many rows. */
const MOST_BUSY = 0.05;
const QUICK_MS = 5;

/** A count's rows in order, with the cursor kept on its row while they move. */
export class Ranking {
	entries: readonly TableEntry[] = [];
	columns: readonly ScreenColumn[] = [];
	sort: TableSort = {id: 'count', reverse: false};
	/** What the rows go by. */
	nameTitle = '';
	/** The first moment after the last that is counted. */
	reach = 0;
	/** Whether the rows are those of a finished count. */
	isComplete = false;
	readonly #services: Services;
	readonly #cursor: ListCursor;
	#urgent = new Inputs();
	#version = -1;
	#restUntil = 0;
	/** The row that the user is on. It outlasts a new count, in which the row may come late. */
	#held: {readonly id: string | undefined} | undefined;
	#heldIndex = 0;
	#followsTop = false;

	constructor(services: Services, cursor: ListCursor) {
		this.#services = services;
		this.#cursor = cursor;
	}

	get selected(): TableEntry | undefined {
		return this.entries[this.#cursor.index];
	}

	/** Returns whether the rows have changed. */
	update(counting: Counting, chosen: TableSort | undefined, recount: boolean): boolean {
		const startedAt = performance.now();
		const isComplete = counting.progress === 1;
		const mayRefresh = recount && counting.version !== this.#version && startedAt >= this.#restUntil;
		const generations = [counting.table.groups.generation, counting.before?.groups.generation];
		if (!this.#urgent.changed([counting, chosen, isComplete, ...generations]) && !mayRefresh) {
			return false;
		}

		this.#holdRow();
		this.#rank(counting, chosen);
		this.#findRow();
		this.isComplete = isComplete;
		this.#version = counting.version;
		const spent = performance.now() - startedAt;
		this.#restUntil = spent > QUICK_MS ? startedAt + spent / MOST_BUSY : 0;
		return true;
	}

	toTop(): void {
		this.#followsTop = true;
	}

	/** Lets go of the rows, and remembers the one that the user was on. */
	clear(): void {
		this.#holdRow();
		this.entries = [];
		this.#urgent = new Inputs();
	}

	#rank(counting: Counting, chosen: TableSort | undefined): void {
		const {theme, filter, totals} = this.#services;
		const {table, coverage} = counting;
		const {durations, records} = filter.progress === 1 ? filter.stats : totals;
		this.reach = Math.max(coverage.to, coverageOf(coverage.period, this.#services).to);
		this.columns = screenColumnsOf(counting, durations.records > 0 || table.origins.list.length > 0, theme);
		const entries = entriesOf(counting, this.reach);
		const isOffered = chosen && (chosen.id === BY_NAME || this.columns.some(({id}) => id === chosen.id));
		const isTimed = durations.records * 4 >= records;
		this.sort = isOffered ? chosen : {id: likelySort(entries, this.columns, isTimed), reverse: false};
		this.entries = sortEntries(entries, this.columns, this.sort, !isOffered);
		const fields = new Set(table.options.by ?? entries.map(({key}) => key.by[0]![0]).sort());
		this.nameTitle = [...fields].join(table.options.by ? '  ' : ' or ');
	}

	/** On the first row the cursor stays first, whichever row comes to lead. */
	#holdRow(): void {
		const {index} = this.#cursor;
		if (this.#followsTop) {
			this.#held = undefined;
		} else if (index !== this.#heldIndex && this.selected) {
			this.#held = index === 0 ? undefined : this.selected;
		}

		this.#followsTop = false;
	}

	#findRow(): void {
		const cursor = this.#cursor;
		const held = this.#held;
		const found = held ? this.entries.findIndex(({id}) => id === held.id) : 0;
		const rowInView = cursor.index - cursor.top;
		cursor.index = found < 0 ? cursor.index : found;
		cursor.top = Math.max(0, cursor.index - rowInView);
		cursor.setCount(this.entries.length);
		this.#heldIndex = cursor.index;
	}
}
