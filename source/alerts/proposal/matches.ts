import type {LocalJob} from '../../engine/threads/job.ts';
import type {Query} from '../../query/index.ts';
import type {Batch} from '../../records/batch.ts';
import {ERROR} from '../../records/levels.ts';
import {MOST_REPEATS, occurrencesOf} from '../rules/occurrences.ts';

/** Matching records in the order of their times, and the stretch of the log in which they were looked for. */
export type Matches = {
	readonly times: Float64Array;
	/** In milliseconds, or NaN. */
	readonly durations: Float64Array;
	readonly from: number;
	readonly to: number;
	/** Whether older matches were left out, for being too many. */
	readonly isCut: boolean;
	/** How many matches were left out for stating no time. */
	readonly undated: number;
};

/** All the matches, and those of them that are errors. */
export type Collected = {readonly all: Matches; readonly errors: Matches};

export const MOST_MATCHES = 1_000_000;
const MOST_SOURCES = 10_000;
/** An earlier time comes from a clock that was never set, and would pass for decades of calm. */
const EARLIEST = Date.UTC(1990, 0, 1);

/** Keeps what a rule would see of the records that match a query: their times, levels and durations. */
export class MatchCollector implements LocalJob {
	readonly fields: readonly string[];
	readonly #query: Query;
	readonly #times: number[] = [];
	readonly #durations: number[] = [];
	readonly #isError: boolean[] = [];
	/** When each source begins. Before that, a lack of its matches is no calm. */
	readonly #starts = new Map<string, number>();
	readonly #matchedSources = new Set<string>();
	#undated = 0;
	#end = Number.NEGATIVE_INFINITY;

	constructor(query: Query) {
		this.#query = query;
		this.fields = [...query.fields, '@duration'];
	}

	/** A scan goes from the newest records to the oldest, and can stop here. */
	get isFull(): boolean {
		return this.#times.length >= MOST_MATCHES;
	}

	add(all: Batch): void {
		if (this.isFull) {
			return;
		}

		this.#noteSpan(all);
		const batch = all.where(this.#query.select(all));
		if (batch.count === 0) {
			return;
		}

		const durations = batch.column('@duration').numbers();
		const {time, level} = batch.rows;
		if (this.#starts.has(batch.source)) {
			this.#matchedSources.add(batch.source);
		}

		for (let row = 0; row < batch.count; row++) {
			const isDated = time[row]! >= EARLIEST;
			const occurrences = isDated ? Math.min(occurrencesOf(batch, row), MOST_REPEATS) : 0;
			this.#undated += Number(!isDated);
			for (let added = 0; added < occurrences && !this.isFull; added++) {
				this.#times.push(time[row]!);
				this.#durations.push(durations[row]!);
				this.#isError.push(level[row]! <= ERROR);
			}
		}
	}

	finish(): Collected {
		const times = this.#times;
		const order = Array.from(times.keys()).sort((a, b) => times[a]! - times[b]!);
		const sources = this.#matchedSources.size > 0 ? this.#matchedSources : this.#starts.keys();
		const start = Math.min(...[...sources].map(source => this.#starts.get(source)!));
		const pick = (indexes: number[]): Matches => ({
			times: Float64Array.from(indexes, index => times[index]!),
			durations: Float64Array.from(indexes, index => this.#durations[index]!),
			from: Math.min(start, times[order[0] ?? 0] ?? start),
			to: this.#end,
			isCut: this.isFull,
			undated: this.#undated,
		});
		return {all: pick(order), errors: pick(order.filter(index => this.#isError[index]))};
	}

	#noteSpan({source, rows: {time}, count}: Batch): void {
		let start = this.#starts.get(source) ?? Number.POSITIVE_INFINITY;
		for (let row = 0; row < count; row++) {
			if (time[row]! >= EARLIEST) {
				start = Math.min(start, time[row]!);
				this.#end = Math.max(this.#end, time[row]!);
			}
		}

		if (this.#starts.has(source) || this.#starts.size < MOST_SOURCES) {
			this.#starts.set(source, start);
		}
	}
}
