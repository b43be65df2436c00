import {StoreScan} from '../../analysis/scan/store.ts';
import type {Job, JobKind, LocalJob} from '../../engine/threads/job.ts';
import {exactQuery} from '../../query/exact.ts';
import {compileQuery, Query} from '../../query/index.ts';
import {byRow} from '../../query/narrow.ts';
import {QUERY_LIMIT} from '../../query/parse.ts';
import {between, type Scope} from '../../query/scope.ts';
import {ALL_LEVELS, levels} from '../../records/levels.ts';
import {Summary, summaryJob} from '../../report/summary.ts';
import type {Miner} from '../../stats/groups/miner.ts';
import {LevelCounts} from '../../stats/statistics/levels.ts';
import type {Stats} from '../../stats/stats.ts';
import type {Block} from '../../store/block.ts';
import type {Store} from '../../store/store.ts';
import type {View} from '../../store/walk.ts';

export type FilterSettings = {
	readonly text: string;
	/** The levels that are shown, as bits. */
	readonly levels: number;
	/** The names of the sources that are not shown. */
	readonly hidden: readonly string[];
	readonly since?: number | undefined;
	readonly until?: number | undefined;
};

export const noFilter: FilterSettings = {text: '', levels: ALL_LEVELS, hidden: []};

/** Everything that has been read. */
export type Records = {readonly store: Store; readonly miner: Miner; readonly stats: Stats};

/** The records that the screen is about, and their statistics. A change makes a new one. */
export class Filter {
	readonly settings: FilterSettings;
	readonly view: View;
	readonly stats: Stats;
	/** Counts by level that ignore which levels are hidden, so that a hidden level's meter still shows. */
	readonly levelCounts: Float64Array;
	readonly query: Query;
	/** The same as plain data, which threads can take. Undefined where it is too long to be written as one query. */
	readonly scope: Scope | undefined;
	readonly #store: Store;
	readonly #scan: StoreScan<Summary> | undefined;
	/** Counts the hidden levels, where a query applies as well. */
	readonly #levelCounter: StoreScan<LocalJob> | undefined;

	/** Throws a `QueryError` when the text is wrong. */
	constructor({store, miner, stats}: Records, settings: FilterSettings) {
		const now = Date.now();
		const base = queryOf(settings, now);
		const shown = settings.levels === ALL_LEVELS ? undefined : ofLevels(settings.levels);
		const applied = Query.all(shown, base);
		this.settings = settings;
		this.#store = store;
		this.query = applied ?? Query.everything;
		this.scope = scopeFor(settings, now);

		// On this thread the groups must come from the engine's own miner, which knows the old ones from the new.
		const summary = {...summaryJob, create: () => new Summary(miner, [], 'screen')};
		this.#scan = applied && this.#start(summary, {fields: [], use: 'screen'}, '', block => block.levels);
		this.stats = this.#scan?.job.stats ?? stats;
		this.view = {levels: settings.levels, selection: base && this.#scan};
		if (base && shown) {
			const counts = new LevelCounts();
			this.levelCounts = counts.levels;
			const add: LocalJob['add'] = (batch, weight) => (weight > 0 ? counts.add(batch) : counts.remove(batch));
			const mayMatch = (block: Block): boolean => this.#inReach(block);
			this.#levelCounter = new StoreScan(store, {add}, {query: base, mayMatch, live: true});
		} else {
			this.levelCounts = base ? this.stats.levels : stats.levels;
		}
	}

	get active(): boolean {
		return this.#scan !== undefined;
	}

	get matched(): number {
		return this.stats.records;
	}

	get progress(): number {
		return Math.min(this.#scan?.progress ?? 1, this.#levelCounter?.progress ?? 1);
	}

	get finished(): Promise<void> | undefined {
		return this.#scan?.finished;
	}

	shows(level: number): boolean {
		return (this.settings.levels & (1 << level)) !== 0;
	}

	/** Runs a job on all cores over its records that also match `text`, and then over those that arrive. The caller closes it. */
	scan<Options, Made extends Job>(kind: JobKind<Options, Made>, options: Options, text = ''): StoreScan<Made> {
		return this.#start(kind, options, text, block => this.#levelsIn(block));
	}

	/** As `scan`, but on the main thread, for a condition that cannot be written as text. */
	select<Made extends LocalJob>(
		job: Made,
		query: Query | undefined,
		mayMatch: (block: Block) => boolean,
	): StoreScan<Made> {
		return new StoreScan(this.#store, job, {
			query: Query.all(query, this.query),
			mayMatch: block => (this.#levelsIn(block) & this.settings.levels) !== 0 && mayMatch(block),
			live: true,
		});
	}

	close(): void {
		this.#scan?.close();
		this.#levelCounter?.close();
	}

	#start<Options, Made extends Job>(
		kind: JobKind<Options, Made>,
		options: Options,
		text: string,
		levelsIn: (block: Block) => number,
	): StoreScan<Made> {
		const filter = bothQueries(this.scope?.filter ?? '', text);
		const fitsScope = this.scope !== undefined && filter.length <= QUERY_LIMIT;
		return StoreScan.start(this.#store, kind, options, {
			scope: fitsScope ? {...this.scope, filter} : {filter: text},
			query: fitsScope ? undefined : this.query,
			mayMatch: block => (levelsIn(block) & this.settings.levels) !== 0 && this.#inReach(block),
			live: true,
		});
	}

	#levelsIn(block: Block): number {
		return this.#scan?.levelsIn(block) ?? block.levels;
	}

	#inReach(block: Block): boolean {
		const {hidden, since, until} = this.settings;
		return !hidden.includes(block.run.source) && ((since ?? until) === undefined || block.overlaps(since, until));
	}
}

/** The text of a query that matches what both of these match. */
export function bothQueries(first: string, second: string): string {
	if (first === '' || second === '' || first === second || first.endsWith(` ${second}`)) {
		return first || second;
	}

	// A bracket straight after a word such as `open(` would become part of that word.
	const enclosed = (text: string): string => (/\([^\s)]*$/.test(text) ? `(${text} )` : `(${text})`);
	return [first, second].map(text => (/\bor\b/i.test(text) ? enclosed(text) : text)).join(' ');
}

function queryOf({text, hidden, since, until}: FilterSettings, now: number): Query | undefined {
	const shownSources = new Query((batch, mask) => void (hidden.includes(batch.source) && mask.fill(0)));
	return Query.all(
		hidden.length > 0 ? shownSources : undefined,
		(since ?? until) === undefined ? undefined : between(since, until),
		text === '' ? undefined : compileQuery(text, now),
	);
}

function scopeFor({text, hidden, levels: shown, since, until}: FilterSettings, now: number): Scope | undefined {
	const terms = [
		...levels.flatMap((name, level) => (shown & (1 << level) ? [] : `level!=${name}`)),
		...hidden.map(name => `-${exactQuery('source', name)}`),
	];
	const filter = bothQueries(terms.join(' '), text);
	return filter.length <= QUERY_LIMIT ? {filter, since, until, now} : undefined;
}

export function ofLevels(wanted: number): Query {
	return new Query(byRow(({rows}, index) => (wanted & (1 << rows.level[index]!)) !== 0));
}
