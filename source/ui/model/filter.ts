import {exactQuery} from '../../query/exact.ts';
import {compileQuery, Query} from '../../query/index.ts';
import {byRow} from '../../query/narrow.ts';
import {QUERY_LIMIT} from '../../query/parse.ts';
import {between, type Scope} from '../../query/scope.ts';
import type {Batch} from '../../records/batch.ts';
import {ALL_LEVELS, levels} from '../../records/levels.ts';
import type {Miner} from '../../stats/groups/miner.ts';
import {Stats} from '../../stats/stats.ts';
import type {Block} from '../../store/block.ts';
import {Selection, type SelectionOptions} from '../../store/selection.ts';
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

const everything = new Query(() => undefined);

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
	readonly #selection: Selection | undefined;

	/** Throws a `QueryError` when the text is wrong. */
	constructor(records: Records, settings: FilterSettings) {
		const now = Date.now();
		const base = queryOf(settings, now);
		const shown = settings.levels === ALL_LEVELS ? undefined : ofLevels(settings.levels);
		const applied = base ?? shown;
		this.settings = settings;
		this.#store = records.store;
		this.query = Query.all(shown, base) ?? everything;
		this.scope = scopeFor(settings, now);
		this.stats = applied ? new Stats(records.miner, 'screen') : records.stats;
		this.levelCounts = base ? new Float64Array(levels.length) : records.stats.levels;

		const onMatch = (batch: Batch, weight: number): void => {
			for (let index = 0; base && index < batch.count; index++) {
				this.levelCounts[batch.rows.level[index]!]! += weight;
			}

			this.stats.add(shown ? batch.where(shown.select(batch)) : batch, weight);
		};

		const mayMatch = (block: Block): boolean => (base ? this.#inReach(block) : (block.levels & settings.levels) !== 0);
		this.#selection = applied && new Selection(records.store, applied, {onMatch, mayMatch});
		this.view = {levels: settings.levels, selection: base && this.#selection};
	}

	get active(): boolean {
		return this.#selection !== undefined;
	}

	get matched(): number {
		return this.levelCounts.reduce((sum, count, level) => sum + (this.shows(level) ? count : 0), 0);
	}

	get progress(): number {
		return this.#selection?.progress ?? 1;
	}

	get finished(): Promise<void> | undefined {
		return this.#selection?.finished;
	}

	shows(level: number): boolean {
		return (this.settings.levels & (1 << level)) !== 0;
	}

	/** Those of its records that also match `query`. The caller closes it. */
	narrow(query: Query | undefined, options: SelectionOptions = {}): Selection {
		return new Selection(this.#store, Query.all(query, this.query)!, {
			...options,
			mayMatch: block =>
				((this.view.selection?.levelsIn(block) ?? block.levels) & this.settings.levels) !== 0 &&
				(options.mayMatch?.(block) ?? true),
		});
	}

	close(): void {
		this.#selection?.close();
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

	return [first, second].map(text => (/\bor\b/i.test(text) ? `(${text})` : text)).join(' ');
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

function ofLevels(wanted: number): Query {
	return new Query(byRow(({rows}, index) => (wanted & (1 << rows.level[index]!)) !== 0));
}
