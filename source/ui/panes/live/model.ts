import type {Area} from '../../model/layout.ts';
import type {RecordList, RecordListSnapshot} from '../../model/record-list.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';
import {missingField} from './missing-field.ts';

export type LiveSnapshot = {
	readonly list: RecordListSnapshot;
	/** What to say while the list has no rows. */
	readonly emptyText: string;
	readonly evicted: number;
	/** How many records have arrived since the pane stopped following. */
	readonly missed: number;
	/** The selected record's date, unless that is today. */
	readonly date: string | undefined;
	readonly raw: boolean;
	readonly wrap: boolean;
	readonly column: number;
};

/** All filtered records, merged by time. */
export class Live {
	readonly cursor: RecordList;
	readonly #services: Services;
	#arrivedWhenHeld = 0;

	constructor(services: Services) {
		this.#services = services;
		this.cursor = services.live;
	}

	get busy(): boolean {
		return this.cursor.busy;
	}

	update({area}: Frame): void {
		const {display, totals} = this.#services;
		if (this.cursor.following) {
			this.#arrivedWhenHeld = totals.live;
		}

		this.cursor.refresh(area.height - 1, display.rows);
	}

	snapshot(area: Area): LiveSnapshot {
		const {display, totals, store} = this.#services;
		const {raw, wrap, column} = display;
		this.cursor.resize(area.height - 1);
		return {
			list: this.cursor.snapshot(),
			emptyText: this.cursor.rows.length > 0 ? '' : this.#emptyText(),
			evicted: store.evictedTotal,
			missed: totals.live - this.#arrivedWhenHeld,
			date: this.#date(),
			raw,
			wrap,
			column,
		};
	}

	selected(): Selected {
		return {list: this.cursor, record: this.cursor.selected};
	}

	#date(): string | undefined {
		const {clock} = this.#services.theme;
		const entry = this.cursor.selected;
		const time = entry?.batch.rows.time[entry.index] ?? Number.NaN;
		return Number.isNaN(time) || clock.sameDay(time, Date.now()) ? undefined : clock.full(time).slice(0, 10);
	}

	#emptyText(): string {
		const {engine, filter, store} = this.#services;
		if (this.busy || !engine.backlogDone || filter.progress < 1) {
			return 'Reading';
		}

		if (!filter.active) {
			return 'No records yet';
		}

		const missing = missingField(filter.query, store);
		return `No record matches${missing ? `, and a sample of ${missing.sampled} has no field "${missing.field}"` : ''}`;
	}
}
