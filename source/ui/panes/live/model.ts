import {INFERRED} from '../../../records/rows.ts';
import type {Place} from '../../../store/page.ts';
import {plural} from '../../../support/numbers.ts';
import {readBackTo, unreadBefore} from '../../actions/older.ts';
import type {Area} from '../../model/layout.ts';
import type {RecordList, RecordListSnapshot} from '../../model/record-list.ts';
import type {BackgroundTask} from '../../model/tasks.ts';
import {windowText} from '../../model/window-steps.ts';
import type {Selected, Services} from '../../services.ts';
import type {Frame} from '../types.ts';

export type LiveSnapshot = {
	readonly list: RecordListSnapshot;
	/** What to say while the list has no rows. */
	readonly emptyText: string;
	readonly evicted: number;
	/** How many records have arrived since the pane stopped following. */
	readonly missed: number;
	/** The selected record's date, unless that is today. */
	readonly date: string | undefined;
	/** Whether there are rotations, or other older records, that have not been read. */
	readonly hasOlder: boolean;
	/** How far back the logs are read, where that is limited. */
	readonly window: string | undefined;
	/** Whether a row in view has a level that a known message gave. */
	readonly hasInferred: boolean;
	readonly pins: readonly string[];
	readonly context: number;
	readonly raw: boolean;
	readonly wrap: boolean;
	readonly column: number;
};

const contextSteps = [0, 2, 5, 10];

/** All filtered records, merged by time. */
export class Live {
	readonly cursor: RecordList;
	readonly #services: Services;
	#arrivedWhenHeld = 0;
	#readingOlder: BackgroundTask | undefined;

	constructor(services: Services) {
		this.#services = services;
		this.cursor = services.live;
		this.cursor.onMovedBack = place => this.#readOlderIfNeeded(place);
	}

	get busy(): boolean {
		return this.cursor.busy;
	}

	get hasOlder(): boolean {
		return unreadBefore(this.#services) !== undefined;
	}

	get filtered(): boolean {
		return this.#services.filter.active;
	}

	update({area}: Frame): void {
		const {display, totals, filter} = this.#services;
		if (this.cursor.following) {
			this.#arrivedWhenHeld = totals.live;
		}

		this.cursor.context = filter.active ? {records: display.context, query: filter.query} : undefined;
		this.cursor.refresh(area.height - 1, display.rows);
	}

	snapshot(area: Area): LiveSnapshot {
		const {display, totals, store, window, theme, filter} = this.#services;
		const {raw, wrap, column} = display;
		this.cursor.resize(area.height - 1);
		return {
			list: this.cursor.snapshot(),
			emptyText: this.cursor.rows.length > 0 ? '' : this.#emptyText(),
			evicted: store.evictedTotal,
			missed: totals.live - this.#arrivedWhenHeld,
			date: this.#date(),
			hasOlder: this.hasOlder,
			window: window && windowText(window, theme.clock),
			hasInferred: !raw && this.cursor.rows.some(({entry}) => entry.batch.rows.flags[entry.index]! & INFERRED),
			pins: raw ? [] : display.pins.map(({name}) => name),
			context: filter.active ? display.context : 0,
			raw,
			wrap,
			column,
		};
	}

	selected(): Selected {
		return {list: this.cursor, record: this.cursor.selected};
	}

	nextContext(): void {
		const services = this.#services;
		const {display, filter} = services;
		if (!filter.active) {
			services.say("C shows the lines around a filter's matches. Set a filter with f first.");
			return;
		}

		display.context = contextSteps[(contextSteps.indexOf(display.context) + 1) % contextSteps.length]!;
		services.say(
			display.context > 0 ? `Up to ${plural(display.context, 'line')} around each match` : 'Only the matches',
		);
	}

	readOlder(): void {
		const services = this.#services;
		const before = services.totals.records - services.totals.live;
		if (!this.hasOlder) {
			services.say('There are no older records to read');
			return;
		}

		readBackTo(services, undefined, () => {
			services.say(`Read ${plural(services.totals.records - services.totals.live - before, 'older record')}`);
			this.#showOlder(false);
		});
	}

	/** Before the newest unread record, what the pane shows would have gaps. */
	#readOlderIfNeeded(place: Place | undefined): void {
		const limit = unreadBefore(this.#services);
		const isReading = this.#readingOlder?.signal.aborted === false;
		if (limit !== undefined && !isReading && (place === undefined || place.key < limit)) {
			this.#readingOlder = readBackTo(this.#services, undefined, () => {
				this.#readingOlder = undefined;
				this.#showOlder(place === undefined);
			});
		}
	}

	#showOlder(wasAtStart: boolean): void {
		const {selected, following, rowsForContext} = this.cursor;
		if (selected && !following) {
			this.cursor.select(selected, wasAtStart ? 2 * rowsForContext : undefined);
		}
	}

	#date(): string | undefined {
		const {clock} = this.#services.theme;
		const entry = this.cursor.selected;
		const time = entry?.batch.rows.time[entry.index] ?? Number.NaN;
		return Number.isNaN(time) || clock.sameDay(time, Date.now()) ? undefined : clock.full(time).slice(0, 10);
	}

	#emptyText(): string {
		const {engine, filter} = this.#services;
		if (this.busy || !engine.backlogDone || filter.progress < 1) {
			return 'Reading';
		}

		return filter.active ? 'No record matches' : 'No records yet';
	}
}
