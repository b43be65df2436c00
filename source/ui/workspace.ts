import type {AlertStatus} from '../alerts/alerting.ts';
import type {Engine} from '../engine/engine.ts';
import type {FieldExtractor} from '../query/extract/regex.ts';
import {Query} from '../query/index.ts';
import {QueryError} from '../query/parse.ts';
import type {Scope} from '../query/scope.ts';
import {ALL_LEVELS, ERROR_LEVELS} from '../records/levels.ts';
import {lastingName} from '../sources/short-names.ts';
import type {TimeWindow} from '../sources/time-window.ts';
import {Stats} from '../stats/stats.ts';
import type {Store} from '../store/store.ts';
import {causeOf} from '../support/errors.ts';
import type {Reason} from '../terminal/frame-scheduler.ts';
import type {Theme} from '../terminal/line.ts';
import type {Role} from '../terminal/style.ts';
import type {KeySection} from './keys/types.ts';
import {bothQueries, Filter, type FilterSettings, noFilter, type Records} from './model/filter.ts';
import {type FocusState, PaneFocus} from './model/focus.ts';
import {ScreenLogClock} from './model/log-clock.ts';
import {Messages} from './model/messages.ts';
import {MissingFields} from './model/missing-fields.ts';
import {lastMomentOf, Period, type TimeRange} from './model/period.ts';
import {ItemPicker, type PickerOptions} from './model/picker.ts';
import {Prompt, type PromptOptions} from './model/prompt.ts';
import {Rates} from './model/rates.ts';
import {RecordDisplay} from './model/record-display.ts';
import {RecordList} from './model/record-list.ts';
import {Search} from './model/search.ts';
import {type BackgroundTask, Tasks} from './model/tasks.ts';
import type {AnyPane} from './panes/types.ts';
import type {StoreLocation} from './saved/collection.ts';
import {NamedFilters} from './saved/filters.ts';
import {PromptHistory} from './saved/history.ts';
import {UserMarks} from './saved/marks.ts';
import {Mutes} from './saved/mutes.ts';
import type {RecordsRequest, Selected, Services} from './services.ts';

/** What the screen needs of the terminal and the process. */
export type Host = {
	requestFrame(reason: Reason): void;
	copy(text: string): boolean;
	/** The file is about to be written, and must not be picked up as a source. */
	claim(path: string): void;
	setMouse(on: boolean): void;
	repaint(): void;
	suspend(): void;
	quit(): void;
};

/** The keys of the configuration that the screen uses. */
export type ScreenConfig = {
	readonly fields?: readonly FieldExtractor[] | undefined;
	readonly mute?: readonly string[] | undefined;
	readonly filters?: Readonly<Record<string, string>> | undefined;
};

/** How the monitor was started, as words of a command that hold in any working directory. */
export type MonitorArguments = {
	/** Empty where it found the machine's logs by itself. */
	readonly sources: readonly string[];
	/** Those that say how to read, apart from `--extract`. */
	readonly flags: readonly string[];
};

export type WorkspaceOptions = {
	readonly engine: Engine;
	readonly store: Store;
	readonly theme: Theme;
	readonly scope: Scope;
	readonly host: Host;
	readonly window?: TimeWindow | undefined;
	readonly alerts?: (() => AlertStatus) | undefined;
	readonly openRuleTarget?: Services['openRuleTarget'];
	/** Where mutes, marks, history and views are kept. Without it they last only for this run. */
	readonly storeDirectory?: string | undefined;
	readonly invocation?: MonitorArguments | undefined;
	readonly config?: ScreenConfig | undefined;
	readonly keepsStatus?: boolean;
};

/** Where Esc leads back to. */
type ReturnPoint = {
	readonly filter: FilterSettings;
	readonly search: string | undefined;
	readonly period: TimeRange | undefined;
	focus?: FocusState;
};

const MOST_RETURN_POINTS = 20;

/** The state that the panes share. They see it as `Services`; the global keys see all of it. */
export class Workspace implements Services {
	readonly engine: Engine;
	readonly store: Store;
	readonly theme: Theme;
	readonly host: Host;
	readonly alerts: (() => AlertStatus) | undefined;
	readonly keepsStatus: boolean;
	readonly openRuleTarget: Services['openRuleTarget'];
	readonly window: TimeWindow | undefined;
	readonly keySections: readonly KeySection[];
	readonly totals: Stats;
	readonly logClock: ScreenLogClock;
	readonly mutes: Mutes;
	readonly marks: UserMarks;
	readonly namedFilters: NamedFilters;
	readonly history: PromptHistory;
	readonly location: StoreLocation;
	/** Names this run's sources in the store. */
	readonly sourcesKey: string;
	readonly configuredExtractors: readonly FieldExtractor[];
	readonly live: RecordList;
	readonly display: RecordDisplay;
	readonly focus: PaneFocus;
	readonly rates = new Rates();
	readonly messages = new Messages();
	readonly tasks = new Tasks();
	filter: Filter;
	search: Search | undefined;
	/** Of the fields that the filter and the search name. */
	missingFields: MissingFields;
	range: TimeRange | undefined;
	period: Period | undefined;
	/** What is being asked. It takes the keys until it closes. */
	dialog: Prompt | ItemPicker | undefined;
	usesMouse = true;
	/** The file that is being saved. */
	saving: {readonly path: string; readonly task: BackgroundTask} | undefined;
	readonly #invocation: MonitorArguments;
	readonly #records: Records;
	readonly #returnPoints: ReturnPoint[] = [];

	constructor(options: WorkspaceOptions, panes: readonly AnyPane[], keySections: readonly KeySection[]) {
		const {engine, store, theme, scope} = options;
		this.engine = engine;
		this.store = store;
		this.theme = theme;
		this.host = options.host;
		this.alerts = options.alerts;
		this.keepsStatus = options.keepsStatus ?? false;
		this.openRuleTarget = options.openRuleTarget;
		this.window = options.window;
		this.keySections = keySections;
		this.totals = new Stats(engine.miner, 'screen');
		store.listeners.add((batch, weight) => this.totals.add(batch, weight));
		this.#records = {store, miner: engine.miner, stats: this.totals};

		this.logClock = new ScreenLogClock(this.totals);
		const location = {directory: options.storeDirectory, notice: (text: string) => this.messages.notice(text)};
		this.mutes = new Mutes(location, options.config?.mute ?? []);
		this.#invocation = options.invocation ?? {sources: [], flags: []};
		this.location = location;
		this.sourcesKey = JSON.stringify(this.#invocation.sources.toSorted());
		this.marks = new UserMarks(location, this.sourcesKey, engine);
		this.namedFilters = new NamedFilters(location, options.config?.filters ?? {});
		this.configuredExtractors = engine.extractors.slice(0, options.config?.fields?.length ?? 0);
		this.history = new PromptHistory(location);

		const {filter = '', since, until} = scope;
		this.filter = new Filter(this.#records, {...noFilter, text: filter.trim(), since, until});
		this.missingFields = new MissingFields(store, this.filter.query);
		this.live = new RecordList(store, this.filter.view);
		this.display = new RecordDisplay(theme, this.filter.query);
		this.focus = new PaneFocus(
			panes.map(descriptor => ({descriptor, model: descriptor.model(this), number: numberOf(descriptor, panes)})),
		);
	}

	get prompt(): Prompt | undefined {
		return this.dialog instanceof ItemPicker ? this.dialog.prompt : this.dialog;
	}

	/** Whether Esc goes back to an earlier filter. A search that was started since is the later step, and goes first. */
	get canReturn(): boolean {
		const point = this.#returnPoints.at(-1);
		return point !== undefined && (this.search === undefined || this.search.text === point.search);
	}

	get sourceWords(): string[] {
		const {sources, flags} = this.#invocation;
		const {extractors, channels} = this.engine;
		const own = extractors.filter(extractor => !this.configuredExtractors.includes(extractor));
		// Other commands do not look for the machine's logs, so they get the names of those that were found.
		const found = channels.filter(({records}) => records > 0).map(({name}) => lastingName(name));
		return [...flags, ...own.map(({regex}) => `--extract=${regex}`), ...(sources.length > 0 ? sources : found)];
	}

	now(): number {
		return this.logClock.now;
	}

	setFilter(change: Partial<FilterSettings>): void {
		const filter = new Filter(this.#records, {...this.filter.settings, ...change});
		this.filter.close();
		this.filter = filter;
		void filter.finished?.then(() => this.redraw());
		this.live.view = filter.view;
		this.setSearch(this.search?.text ?? '');
		this.setPeriod(undefined);
		// A save in progress walks the old filter's records, which are no longer tracked.
		this.saving?.task.cancel();
		for (const {model} of this.focus.panes) {
			model.filterChanged?.();
		}
	}

	setExtractors(extractors: readonly FieldExtractor[]): void {
		this.engine.setExtractors(extractors);
		this.setFilter({});
	}

	setSearch(text: string): void {
		const search = text.trim() === '' ? undefined : new Search(text, this.filter);
		this.search?.scan.close();
		this.search = search;
		this.display.query = (search ?? this.filter).query;
		this.display.seeksMatches = search !== undefined;
		this.missingFields.close();
		this.missingFields = new MissingFields(this.store, Query.all(this.filter.query, search?.query)!);
		void search?.scan.finished.then(() => this.redraw());
	}

	narrowFilter(change: Partial<FilterSettings>): boolean {
		const isChanged = this.#stepTo(change);
		if (isChanged && change.text) {
			this.history.add('query', change.text);
		}

		return isChanged;
	}

	showRecords({query = '', range, replace}: RecordsRequest): void {
		const text = replace ? query : bothQueries(this.filter.settings.text, query);
		const times = range && {since: range.from, until: lastMomentOf(range)};
		if (this.#stepTo({...(replace && noFilter), ...times, text})) {
			this.#returnPoints.at(-1)!.focus = this.focus.setAside();
			this.live.follow();
		}
	}

	/** Undoes the latest `narrowFilter` or `showRecords`. */
	goBack(): void {
		const {filter, period, focus} = this.#returnPoints.pop()!;
		this.setFilter({since: undefined, until: undefined, ...filter});
		this.setPeriod(period);
		if (focus) {
			this.focus.restore(focus);
		}
	}

	#stepTo(change: Partial<FilterSettings>): boolean {
		const point = {filter: this.filter.settings, search: this.search?.text, period: this.period?.range};
		try {
			this.setFilter(change);
		} catch (error) {
			if (!(error instanceof QueryError)) {
				throw error;
			}

			this.say(`Cannot filter by ${change.text}: ${error.reason}`, 'error');
			return false;
		}

		this.#returnPoints.push(point);
		this.#returnPoints.splice(0, this.#returnPoints.length - MOST_RETURN_POINTS);
		return true;
	}

	setPeriod(range: TimeRange | undefined): void {
		this.period?.selection.close();
		this.period = range && new Period(range, this.filter, this.engine.miner);
		for (const {model} of this.focus.panes) {
			model.periodChanged?.();
		}
	}

	jumpTo(range: TimeRange, firstError: number | undefined): void {
		const {live, filter} = this;
		const start = {key: firstError ?? range.from, run: -1, offset: 0};
		const hasErrors = firstError !== undefined;
		this.setPeriod(range);
		live.seek({
			view: {levels: filter.view.levels & (hasErrors ? ERROR_LEVELS : ALL_LEVELS), selection: this.period!.selection},
			from: start,
			direction: 1,
			done: ([first]) => live.select(first ?? start, hasErrors ? live.rowsForContext : 0),
		});
		this.focus.zoom(false);
		this.open(hasErrors ? 'errors' : 'live');
	}

	selected(): Selected {
		return this.focus.selected();
	}

	open(name: string): void {
		this.focus.open(this.focus.named(name));
	}

	close(name: string): void {
		this.focus.close(this.focus.named(name));
	}

	say(text: string, role?: Role): void {
		this.messages.say(text, role);
	}

	ask(options: PromptOptions): void {
		const {history: name = options.label} = options;
		const submit = (answer: string): void => {
			options.submit(answer);
			if (!options.oneKey) {
				this.history.add(name, answer);
			}
		};

		this.dialog = new Prompt({...options, submit}, this.history.answersTo(name));
	}

	pick(options: PickerOptions): void {
		this.dialog = new ItemPicker(options);
	}

	run(label: string, work: (task: BackgroundTask) => Promise<void>): BackgroundTask {
		return this.tasks.start(label, work, error => {
			if (error !== undefined) {
				this.say(`${label} failed: ${causeOf(error)}`, 'error');
			}

			this.redraw();
		});
	}

	redraw(): void {
		this.host.requestFrame('key');
	}
}

/** A pane's number is its place among the numbered ones, as far as the digits go. */
export function numberOf(pane: AnyPane, panes: readonly AnyPane[]): number | undefined {
	const number = panes.filter(({unnumbered}) => !unnumbered).indexOf(pane) + 1;
	return number >= 1 && number <= 9 ? number : undefined;
}
