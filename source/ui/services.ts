import type {AlertStatus} from '../alerts/alerting.ts';
import type {RuleTarget} from '../alerts/proposal/draft.ts';
import type {Engine} from '../engine/engine.ts';
import type {FieldExtractor} from '../query/extract/regex.ts';
import type {Query} from '../query/index.ts';
import type {TimeWindow} from '../sources/time-window.ts';
import type {GroupCount} from '../stats/groups/tally.ts';
import type {Stats} from '../stats/stats.ts';
import type {PageEntry} from '../store/page.ts';
import type {Store} from '../store/store.ts';
import type {Theme} from '../terminal/line.ts';
import type {Role} from '../terminal/style.ts';
import type {KeySection} from './keys/types.ts';
import type {Filter, FilterSettings} from './model/filter.ts';
import type {Messages} from './model/messages.ts';
import type {Period, TimeRange} from './model/period.ts';
import type {PickerOptions} from './model/picker.ts';
import type {PromptOptions} from './model/prompt.ts';
import type {Rates} from './model/rates.ts';
import type {RecordDisplay} from './model/record-display.ts';
import type {RecordList} from './model/record-list.ts';
import type {BackgroundTask} from './model/tasks.ts';
import type {NamedFilters} from './saved/filters.ts';
import type {SelectedFinding, UserMarks} from './saved/marks.ts';
import type {Mutes} from './saved/mutes.ts';

/** What the cursor of a pane is on. */
export type Selected = {
	readonly record?: PageEntry | undefined;
	/** The list that the record is in. */
	readonly list?: RecordList | undefined;
	/** A field of an open record. */
	readonly field?: readonly [name: string, value: string] | undefined;
	/** A bar or range of the timeline. */
	readonly range?: TimeRange | undefined;
	/** A group of messages. `query` selects exactly its records, and `queryText` also works in other runs and commands. */
	readonly group?: {readonly counts: GroupCount; readonly query: Query; readonly queryText: string} | undefined;
	/** A row of a table or of a top list, as the text of the query that selects its records. */
	readonly query?: string | undefined;
	readonly finding?: SelectedFinding | undefined;
	/** What `y` copies, where that is not the record. */
	readonly text?: string | undefined;
};

export type RecordsRequest = {
	/** The text of a query. It narrows the filter, unless `replace` is set. */
	readonly query?: string | undefined;
	readonly range?: TimeRange | undefined;
	readonly replace?: boolean;
};

/** All that a pane may ask of the rest of the screen. Panes never import each other. */
export type Services = {
	readonly engine: Engine;
	readonly store: Store;
	readonly theme: Theme;
	/** How far back the logs are read, where that is limited. */
	readonly window: TimeWindow | undefined;
	/** Statistics of every record. Those of the filtered records are `filter.stats`. */
	readonly totals: Stats;
	/** The end of a log that has ended, and otherwise the wall clock. */
	now(): number;
	readonly mutes: Mutes;
	readonly marks: UserMarks;
	readonly namedFilters: NamedFilters;
	/** The arguments by which another command reads the same records, with the same extracted fields. */
	readonly sourceWords: readonly string[];
	/** Whether the status line explains the latest records in the background. */
	readonly keepsStatus: boolean;
	/** Those of `engine.extractors` that the configuration gives. */
	readonly configuredExtractors: readonly FieldExtractor[];
	/** Changes the extracted fields, and counts anew whatever may use them. */
	setExtractors(extractors: readonly FieldExtractor[]): void;

	/** Replaced at every change, after which the models' `filterChanged` is called. */
	readonly filter: Filter;
	/** Throws a `QueryError`, and changes nothing, when the text is wrong. */
	setFilter(change: Partial<FilterSettings>): void;
	/** Changes the filter as one step, which Esc takes back. A wrong query is shown as a message, and gives false. */
	narrowFilter(change: Partial<FilterSettings>): boolean;
	/** Filters, and goes to the live pane. Esc brings back the earlier filter and the pane or sheet that called. */
	showRecords(request: RecordsRequest): void;

	/** The bar or range that was last chosen in the timeline. */
	range: TimeRange | undefined;
	/** The range that the user has jumped to. The error pane lists only its errors. */
	readonly period: Period | undefined;
	setPeriod(range: TimeRange | undefined): void;
	/** Lists a range's errors, and takes the live pane to the first one from `firstError` on, or else to its start. */
	jumpTo(range: TimeRange, firstError: number | undefined): void;

	/** What is selected in the pane or sheet that has the keyboard. */
	selected(): Selected;
	/** Focuses a pane, or opens a sheet. */
	open(name: string): void;
	close(name: string): void;

	/** Shows a message above the footer, for a few seconds or until the next key. */
	say(text: string, role?: Role): void;
	/** Asks for a line of text. */
	ask(options: PromptOptions): void;
	/** Asks for one or more items of a list. */
	pick(options: PickerOptions): void;
	/** Runs work in the background, with its progress above the footer. Esc aborts it, and a failure is shown. */
	run(label: string, work: (task: BackgroundTask) => Promise<void>): BackgroundTask;
	/** Asks for a frame, after a change that no key and no record caused. */
	redraw(): void;

	/** The live pane's list, which keys move from anywhere. */
	readonly live: RecordList;
	readonly display: RecordDisplay;
	readonly rates: Rates;
	readonly messages: Messages;
	readonly alerts: (() => AlertStatus) | undefined;
	/** Reads the configuration that a new rule goes to. */
	readonly openRuleTarget: (() => Promise<RuleTarget>) | undefined;
	readonly keySections: readonly KeySection[];
};
