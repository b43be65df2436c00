import type {Batch} from '../records/batch.ts';
import {ERROR, FATAL} from '../records/levels.ts';
import type {Miner} from './groups/miner.ts';
import type {GroupTally} from './groups/tally.ts';
import type {BarDuration} from './statistics/durations.ts';
import {isCountedFor, type StatisticName, type Statistics, type StatsUse, statistics} from './statistics/index.ts';
import type {Statistic} from './statistics/statistic.ts';
import type {Extent} from './time-span.ts';
import type {Bar, Timeline} from './timeline.ts';

/** Plain data, for passing between threads. */
export type SavedStats = {readonly [Name in StatisticName]: ReturnType<Statistics[Name]['save']>};

const names = Object.keys(statistics) as StatisticName[];

/** Has one of each statistic, as a property of the same name. */
const OneOfEach = class {
	constructor(miner: Miner) {
		Object.assign(this, Object.fromEntries(names.map(name => [name, statistics[name].create(miner)])));
	}
} as new (
	miner: Miner,
) => Statistics;

/** Everything that is counted about a set of records: see the list in statistics/index.ts. */
export class Stats extends OneOfEach {
	readonly #counted: readonly Statistic[];

	/** With a `use` or a list, the statistics that are not in it stay empty, and cost nothing. */
	constructor(miner: Miner, use?: StatsUse | readonly StatisticName[]) {
		super(miner);
		const counted = typeof use === 'object' ? use : names.filter(name => isCountedFor(name, use));
		this.#counted = counted.map(name => this[name]);
	}

	get records(): number {
		return this.counts.records;
	}

	/** How many records arrived after the start. */
	get live(): number {
		return this.counts.live;
	}

	/** By index into `levels`. */
	get levels(): Float64Array {
		return this.counts.levels;
	}

	get errors(): number {
		return this.levels[FATAL]! + this.levels[ERROR]!;
	}

	get requests(): number {
		return this.statuses.requests;
	}

	get groups(): GroupTally {
		return this.messages.tally;
	}

	get timeline(): Timeline {
		return this.times.timeline;
	}

	/** The time that the records cover, and how many strays that leaves out. */
	get extent(): Extent {
		return this.times.span.extent;
	}

	get first(): number {
		return this.extent.first;
	}

	get last(): number {
		return this.extent.last;
	}

	/** The timeline's bars, each with its p95. */
	bars(start: number, width: number, count: number): (Bar & BarDuration)[] {
		return this.timeline.bars(start, width, count).map(bar => {
			const duration = this.durations.inBar(bar.start, width);
			return {...bar, ...duration, p95: bar.records > 0 ? duration.p95 : Number.NaN};
		});
	}

	/** Counts the records, or with a weight of -1 takes them back. For some of a batch, see `Batch.where`. */
	add(batch: Batch, weight = 1): void {
		for (const statistic of this.#counted) {
			if (weight > 0) {
				statistic.add(batch);
			} else {
				statistic.remove(batch);
			}
		}
	}

	save(): SavedStats {
		return Object.fromEntries(names.map(name => [name, this[name].save()])) as SavedStats;
	}

	merge(saved: SavedStats): void {
		for (const name of names) {
			const statistic: Statistic = this[name];
			statistic.merge(saved[name]);
		}
	}
}
