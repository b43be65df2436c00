import type {AlertStatus} from '../../alerts/index.ts';
import type {Engine} from '../../engine/engine.ts';
import type {Scope} from '../../query/scope.ts';
import {INFO, levels} from '../../records/levels.ts';
import {Stats} from '../../stats/stats.ts';
import type {Store} from '../../store/store.ts';
import type {Reason} from '../../terminal/frame-scheduler.ts';
import type {ScreenLine, Theme} from '../../terminal/line.ts';
import type {Size} from '../../terminal/terminal.ts';
import {banners} from '../rows/banners.ts';
import {chartColumns} from '../rows/chart.ts';
import {messageLine} from '../rows/message.ts';
import {RecordRows} from '../rows/record.ts';
import {SourceLabels} from '../rows/source-labels.ts';
import type {Sheet, SheetContent} from '../sheets/types.ts';
import {Errors} from './errors.ts';
import {type FieldDoubt, fieldDoubt} from './field-doubt.ts';
import {Filter, type FilterSettings, noFilter, type Records} from './filter.ts';
import {Flood} from './flood.ts';
import {type Area, type Layout, layoutOf, type PaneName, SMALLEST, TOP_LIST_WIDTH} from './layout.ts';
import {ListCursor} from './list-cursor.ts';
import {Messages} from './messages.ts';
import type {Prompt} from './prompt.ts';
import {Rates} from './rates.ts';
import {RecordList} from './record-list.ts';
import type {SaveJob} from './save.ts';
import {Search} from './search.ts';
import {TimelineView} from './timeline.ts';
import {Top} from './top.ts';

/** What the monitor needs of the world around it. */
export type Host = {
	requestFrame(reason: Reason): void;
	copy(text: string): boolean;
	/** The file is about to be written, and must not be picked up as a source. */
	claim(path: string): void;
	repaint(): void;
	suspend(): void;
	quit(): void;
};

export type MonitorOptions = {
	readonly engine: Engine;
	readonly store: Store;
	readonly look: Theme;
	readonly scope: Scope;
	readonly host: Host;
	readonly alerts?: (() => AlertStatus) | undefined;
};

// Sorting groups and finding top values cost more than the rest of a frame, and nobody reads them faster than this.
const SUMMARIES_MS = 400;

/** The state of the screen. Keys change it, `update` brings it up to date, and the components only read it. */
export class Monitor {
	readonly engine: Engine;
	readonly look: Theme;
	readonly host: Host;
	readonly alerts: (() => AlertStatus) | undefined;
	readonly records: Records;
	readonly live: RecordList;
	readonly errors: Errors;
	readonly timeline: TimelineView;
	readonly top: Top;
	readonly levelChoice = new ListCursor();
	readonly rates = new Rates();
	readonly messages = new Messages();
	readonly labels = new SourceLabels();
	readonly histories = {query: [] as string[], field: [] as string[], file: [] as string[]};
	readonly display = {wrap: false, raw: false, column: 0};
	size: Size = {columns: 80, rows: 24};
	focus: PaneName = 'live';
	zoomed = false;
	/** Set by Space, which also holds the error pane. */
	frozen = false;
	filter: Filter;
	search: Search | undefined;
	prompt: Prompt | undefined;
	saving: SaveJob | undefined;
	/** What lies over the panes, the uppermost last. */
	sheets: Sheet[] = [];

	// What the next frame shows.
	banners: readonly ScreenLine[] = [];
	message: ScreenLine | undefined;
	body: Area = {width: 0, height: 0};
	layout: Layout = {};
	content: SheetContent | undefined;
	meters: readonly number[] = [];
	/** Set when the filter has matched nothing, and a mistyped field may be why. */
	doubt: FieldDoubt | undefined;
	/** How many records have arrived since the live pane stopped following. */
	missed = 0;
	readonly #flood = new Flood();
	#arrivedWhenHeld = 0;
	#ticked = '';
	#rows: RecordRows | undefined;
	#summaries = {at: Number.NEGATIVE_INFINITY, of: ''};

	constructor({engine, store, look, scope, host, alerts}: MonitorOptions) {
		const stats = new Stats(engine.miner);
		this.engine = engine;
		this.look = look;
		this.host = host;
		this.alerts = alerts;
		this.records = {store, miner: engine.miner, stats};
		store.listeners.add((_, batch, weight) => {
			stats.add(batch, weight);
			this.#flood.noteArrival();
			host.requestFrame('news');
		});
		engine.onStatus(() => host.requestFrame('news'));
		engine.onNotice(text => {
			this.messages.notice(text);
			host.requestFrame('news');
		});

		const {filter = '', since, until} = scope;
		this.filter = new Filter(this.records, {...noFilter, text: filter.trim(), since, until});
		this.live = new RecordList(store, this.filter.view);
		this.errors = new Errors(this.records, this.filter);
		this.timeline = new TimelineView(look.clock);
		this.top = new Top(this.filter);
	}

	get tooSmall(): boolean {
		return this.size.columns < SMALLEST.columns || this.size.rows < SMALLEST.rows;
	}

	/** Only what passes the filter counts, so a rare match in a flood is not kept waiting. */
	get flooded(): boolean {
		return this.#flood.isOn(this.filter.stats.live);
	}

	/** To be called once a second. */
	tick(): void {
		const {engine, rates, records, messages} = this;
		rates.sample(engine.channels);
		records.store.sweep();
		messages.expire();
		// All that can change without an event. A sheet may show more, such as a source's lag.
		const parts = [rates.total, records.store.version, engine.backlogDone, engine.channelCount, messages.current];
		const state = JSON.stringify([parts, this.alerts?.()]);
		if (state !== this.#ticked || this.sheets.length > 0) {
			this.#ticked = state;
			this.host.requestFrame('chore');
		}
	}

	/** Throws a `QueryError`, and changes nothing, when the text is wrong. */
	setFilter(change: Partial<FilterSettings>): void {
		const filter = new Filter(this.records, {...this.filter.settings, ...change});
		this.filter.close();
		this.filter = filter;
		void filter.finished?.then(() => this.host.requestFrame('key'));
		this.live.view = filter.view;
		this.errors.setFilter(filter);
		this.top.setFilter(filter);
		this.setSearch(this.search?.text ?? '');
		// What is being saved are the old filter's records, which can no longer be told.
		if (this.saving) {
			this.saving.cancelled = true;
		}
	}

	setSearch(text: string): void {
		const search = text.trim() === '' ? undefined : new Search(text, this.filter);
		this.search?.selection.close();
		this.search = search;
		void search?.selection.finished.then(() => this.host.requestFrame('key'));
	}

	/** Brings every pane up to date. After a key nothing is put off, since the next key may depend on it. */
	update(afterKey: boolean): void {
		const {stats} = this.records;
		this.#arrivedWhenHeld = this.live.following ? stats.live : this.#arrivedWhenHeld;
		this.missed = stats.live - this.#arrivedWhenHeld;
		this.meters = [...levels.keys()].filter(level => level <= INFO || stats.levels[level]! > 0);
		this.top.noteRequests(stats.requests > 0);
		this.labels.update(this.engine);
		const {query, matched, progress: filtered} = this.filter;
		this.doubt =
			matched === 0 && filtered === 1 && stats.records > 0 ? fieldDoubt(query, this.records.store) : undefined;
		this.#flood.noteFrame(this.filter.stats.live);
		this.#arrange();
		if (this.tooSmall) {
			return;
		}

		const summariesPending = this.#updateSummaries(afterKey);
		const {live, errors, levels: meters} = this.layout;
		const rows = this.#recordRows();
		this.live.refresh((live ?? this.body).height - 1, rows);
		this.errors.list?.refresh((errors ?? this.body).height - 1, rows);
		this.errors.choice.fit(this.errors.groups.length, (errors ?? this.body).height - 1);
		this.levelChoice.fit(this.meters.length, (meters ?? this.body).height - 1);
		// Seeking, or choosing a bar, may have brought a message, which takes a row.
		const message = messageLine(this);
		if (Boolean(message) !== Boolean(this.message)) {
			this.update(false);
			return;
		}

		this.message = message;
		const sheet = this.sheets.at(-1);
		this.content = sheet?.content(this.body.width);
		sheet?.choice.fit(this.content!.count, this.body.height - (this.message ? 2 : 1));

		const progress = [this.filter, this.errors, this.search?.selection, ...this.top.lists].map(
			part => part?.progress ?? 1,
		);
		if (this.live.busy || this.errors.list?.busy) {
			this.host.requestFrame('news');
		} else if (summariesPending || this.saving || Math.min(...progress) < 1) {
			this.host.requestFrame('chore');
		}
	}

	#arrange(): void {
		const {focus, zoomed, size} = this;
		this.banners = banners(this);
		this.body = {width: size.columns, height: size.rows - 2 - this.banners.length};
		this.message = messageLine(this);
		const needs = {meters: this.meters.length, topLists: this.top.count, messageRows: this.message ? 1 : 0};
		this.layout = layoutOf({body: this.body, focus, zoomed, ...needs});
	}

	/** True when they are out of date, and have been put off. */
	#updateSummaries(now: boolean): boolean {
		const {timeline, top} = this.layout;
		const {backlogDone} = this.engine;
		const progress = [this.filter, this.errors, ...this.top.asked].map(part => part.progress);
		const settled = backlogDone && Math.min(...progress) === 1;
		const shape = `${timeline?.width} ${top?.width} ${top?.height} ${settled}`;
		const state = `${shape}: ${this.records.store.version} ${progress}`;
		const due = !this.#summaries.of.startsWith(shape) || performance.now() - this.#summaries.at > SUMMARIES_MS;
		if (!now && (state === this.#summaries.of || !due)) {
			return state !== this.#summaries.of;
		}

		// An empty screen is filled as soon as there is anything to show.
		this.#summaries = {at: this.filter.stats.records > 0 ? performance.now() : Number.NEGATIVE_INFINITY, of: state};
		this.timeline.refresh(this.filter.stats, chartColumns((timeline ?? this.body).width), settled);
		this.top.refresh(top ? Math.max(1, Math.floor(top.width / TOP_LIST_WIDTH)) : 0, (top?.height ?? 1) - 1);
		this.errors.listGroups({backlogDone, settled, frozen: this.frozen, keepChoice: this.focus === 'errors'});
		return false;
	}

	#recordRows(): RecordRows {
		const {first, last} = this.records.stats;
		const settings = {
			...this.display,
			width: this.size.columns - 1,
			day: this.size.columns >= 120 && first <= last && !this.look.clock.sameDay(first, last),
			labels: this.labels.current,
			query: this.search?.query ?? this.filter.query,
			look: this.look,
		};
		this.#rows = this.#rows?.has(settings) ? this.#rows : new RecordRows(settings);
		return this.#rows;
	}
}
