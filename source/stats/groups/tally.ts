import {exceptionMessageOf} from '../../formats/records/exceptions/message.ts';
import type {Batch} from '../../records/batch.ts';
import {NONE} from '../../records/levels.ts';
import {INFERRED} from '../../records/rows.ts';
import {startOf} from '../../support/clean.ts';
import {DAY, SECOND} from '../../support/duration.ts';
import {EARLIEST_PLAUSIBLE} from '../time-span.ts';
import {describeGroup} from './description.ts';
import {type Group, type Miner, messageOf, resolve} from './miner.ts';
import {type SavedTrend, Trend} from './trend.ts';

/** The records of one template at one level. */
export type GroupCount = {
	readonly group: Group;
	readonly level: number;
	count: number;
	/** Infinite while none of them states a time. */
	first: number;
	last: number;
	/** How many of them state no time, or one such as 1970 that the others show to be wrong. */
	untimed: number;
	/** The message and the cause of the first, for a group that has only one. */
	sample: string;
	causeSample: string;
	/** The program that wrote the first, if it names one. */
	app: string;
	/** The first few sources that wrote it. */
	sources: string[];
	/** Whether the level of any of them comes from a known message. */
	inferred: boolean;
	/** Rises with each live record, for sorting by recency where times are equal or missing. */
	arrival: number;
	trend: Trend;
};

type Counts = Omit<GroupCount, 'group' | 'trend'> & {readonly trend: SavedTrend};
export type SavedTally = {
	readonly evicted: number;
	readonly unleveledSkipped: number;
	readonly groups: readonly (Counts & {readonly saved: string})[];
};

// A message of a new shape takes some fifty times as long as a known one. In a large log without levels nearly all may
// be new, so there is an allowance for them: at the start, for each record, and for each second of following.
const FIRST_NEW_SHAPES = 20_000;
const NEW_SHAPES_PER_RECORD = 1 / 32;
const NEW_SHAPES_PER_SECOND = 2000;
const LONGEST_APP = 100;
export const MOST_SOURCES = 4;

/** Counts per group, following the miner as it merges and evicts groups. */
export class GroupTally {
	readonly #miner: Miner;
	#counts = new Map<number, GroupCount>();
	#revision: number;
	#evicted = 0;
	#unleveledSkipped = 0;
	#arrivals = 0;
	#newShapesAllowed = FIRST_NEW_SHAPES;
	#lastRefill = performance.now();
	#latestPlausible = 0;

	constructor(miner: Miner) {
		this.#miner = miner;
		this.#revision = miner.revision;
	}

	/** Records with a level whose groups have been dropped to bound memory. */
	get evicted(): number {
		this.#follow();
		return this.#evicted;
	}

	/** Records without a level that are in no group, because they were too varied for the bounds on memory and time. */
	get unleveledSkipped(): number {
		this.#follow();
		return this.#unleveledSkipped;
	}

	add(batch: Batch, index: number, weight: number): void {
		const level = batch.rows.level[index]!;
		const group = level === NONE ? this.#unleveledGroupOf(batch, index, weight) : this.#miner.groupOf(batch, index);
		if (group === undefined) {
			this.#unleveledSkipped += weight;
			return;
		}

		const entry = this.#counts.get(group.id * 8 + level) ?? this.#create(group, level);
		entry.count += weight;
		entry.inferred ||= (batch.rows.flags[index]! & INFERRED) !== 0;
		if (entry.count === 1 && weight > 0) {
			entry.sample = messageOf(batch, index);
			entry.causeSample = exceptionMessageOf(batch, index) ?? '';
			entry.app = startOf(batch.record(index).fields.app ?? '', LONGEST_APP);
		}

		addSource(entry, batch.source);
		if (batch.live) {
			entry.arrival = ++this.#arrivals;
		} else {
			group.old = true;
		}

		const time = batch.rows.time[index]!;
		const isWithinTimes = time >= entry.first && time <= entry.last;
		if (isWithinTimes || this.#admitTimes(entry, time, entry.count - weight)) {
			entry.first = Math.min(entry.first, time);
			entry.last = Math.max(entry.last, time);
			entry.trend.add(time, weight);
		} else {
			entry.untimed += weight;
		}
	}

	find(group: Group, level: number): GroupCount | undefined {
		this.#follow();
		return this.#counts.get(resolve(group).id * 8 + level);
	}

	/** The groups at these levels, given as bits, the most frequent first. */
	list(levels: number): GroupCount[] {
		this.#follow();
		return [...this.#counts.values()]
			.filter(({count, level}) => count > 0 && levels & (1 << level))
			.sort((a, b) => b.count - a.count || a.level - b.level || byText(a.group, b.group));
	}

	/** The groups of the records that have no level: first those that are new since the start, then the rarest. */
	unleveled(): GroupCount[] {
		const newestFirst = (a: GroupCount, b: GroupCount): number => b.arrival - a.arrival || b.last - a.last || 0;
		return this.list(1 << NONE).sort(
			(a, b) => Number(a.group.old) - Number(b.group.old) || a.count - b.count || newestFirst(a, b),
		);
	}

	save(): SavedTally {
		const groups = this.list(-1).map(({group, ...counts}) => ({...counts, saved: describeGroup(group)}));
		return {evicted: this.#evicted, unleveledSkipped: this.#unleveledSkipped, groups};
	}

	merge({evicted, unleveledSkipped, groups}: SavedTally): void {
		this.#evicted += evicted;
		this.#unleveledSkipped += unleveledSkipped;
		for (const {saved, ...counts} of groups) {
			const group = this.#miner.learn(saved, counts.level === NONE);
			group.weight += counts.count;
			group.old ||= counts.arrival === 0;
			this.#absorb(group, counts);
		}
	}

	#unleveledGroupOf(batch: Batch, index: number, weight: number): Group | undefined {
		if (weight < 0) {
			return this.#miner.find(batch, index);
		}

		this.#newShapesAllowed += NEW_SHAPES_PER_RECORD;
		const cached = this.#miner.cachedGroupOf(batch, index);
		if (cached !== undefined) {
			return cached;
		}

		if (this.#newShapesAllowed < 1 && batch.live) {
			const now = performance.now();
			this.#newShapesAllowed += Math.min(1, (now - this.#lastRefill) / SECOND) * NEW_SHAPES_PER_SECOND;
			this.#lastRefill = now;
		}

		if (this.#newShapesAllowed < 1) {
			return undefined;
		}

		this.#newShapesAllowed--;
		return this.#miner.groupOf(batch, index);
	}

	/**
	 * Whether records of this time go into the entry's times and trend. One dated 1970 or 2099 does only while all the
	 * others are too. `earlier` is how many records the entry had before them.
	 */
	#admitTimes(entry: GroupCount, time: number, earlier: number): boolean {
		if (!Number.isFinite(time)) {
			return false;
		}

		const hasWrongTimes = Number.isFinite(entry.first) && !this.#isPlausible(entry.first);
		if (!this.#isPlausible(time)) {
			return hasWrongTimes || !Number.isFinite(entry.first);
		}

		if (hasWrongTimes) {
			entry.untimed = earlier;
			entry.first = Number.POSITIVE_INFINITY;
			entry.last = Number.NEGATIVE_INFINITY;
			entry.trend = new Trend();
		}

		return true;
	}

	#isPlausible(time: number): boolean {
		if (time > this.#latestPlausible) {
			this.#latestPlausible = Date.now() + 2 * DAY;
		}

		return time >= EARLIEST_PLAUSIBLE && time <= this.#latestPlausible;
	}

	#create(group: Group, level: number): GroupCount {
		// The miner's own bound then holds here too.
		if (this.#counts.size % 256 === 255) {
			this.#follow();
		}

		const [first, last] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
		const key = group.id * 8 + level;
		const entry = this.#counts.get(key) ?? {
			group,
			level,
			count: 0,
			first,
			last,
			untimed: 0,
			sample: '',
			causeSample: '',
			app: '',
			sources: [],
			inferred: false,
			arrival: 0,
			trend: new Trend(),
		};
		this.#counts.set(key, entry);
		return entry;
	}

	#absorb(group: Group, other: Counts): void {
		const entry = this.#counts.get(group.id * 8 + other.level) ?? this.#create(group, other.level);
		if (this.#admitTimes(entry, other.first, entry.count)) {
			entry.untimed += other.untimed;
			entry.first = Math.min(entry.first, other.first);
			entry.last = Math.max(entry.last, other.last);
			entry.trend.merge(other.trend);
		} else {
			entry.untimed += other.count;
		}

		entry.count += other.count;
		entry.sample ||= other.sample;
		entry.causeSample ||= other.causeSample;
		entry.app ||= other.app;
		entry.inferred ||= other.inferred;
		entry.arrival = Math.max(entry.arrival, other.arrival);
		for (const source of other.sources) {
			addSource(entry, source);
		}
	}

	/** Catches up with the groups that the miner has merged or evicted. */
	#follow(): void {
		if (this.#revision === this.#miner.revision) {
			return;
		}

		this.#revision = this.#miner.revision;
		for (const [key, entry] of this.#counts) {
			const group = resolve(entry.group);
			if (group.evicted) {
				this.#counts.delete(key);
				this.#evicted += entry.level === NONE ? 0 : entry.count;
				this.#unleveledSkipped += entry.level === NONE ? entry.count : 0;
			} else if (group !== entry.group) {
				this.#counts.delete(key);
				this.#absorb(group, entry);
			}
		}
	}
}

function byText(a: Group, b: Group): number {
	const isEarlier = a.template === b.template ? a.cause < b.cause : a.template < b.template;
	return isEarlier ? -1 : 1;
}

function addSource({sources}: GroupCount, source: string): void {
	if (sources.length < MOST_SOURCES && !sources.includes(source)) {
		sources.push(source);
	}
}
