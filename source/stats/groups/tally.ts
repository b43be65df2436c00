import type {Batch} from '../../records/batch.ts';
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
	/** How many of them state no time. */
	untimed: number;
	/** The message of the first, for a group that has only one. */
	sample: string;
	/** Rises with each live record, for sorting by recency where times are equal or missing. */
	arrival: number;
	readonly trend: Trend;
};

type Counts = Omit<GroupCount, 'group' | 'trend'> & {readonly trend: SavedTrend};
export type SavedTally = {readonly evicted: number; readonly groups: readonly (Counts & {readonly saved: string})[]};

/** Counts per group, following the miner as it merges and evicts groups. */
export class GroupTally {
	readonly #miner: Miner;
	#counts = new Map<number, GroupCount>();
	#revision: number;
	#evicted = 0;
	#arrivals = 0;

	constructor(miner: Miner) {
		this.#miner = miner;
		this.#revision = miner.revision;
	}

	/** Records whose groups have been dropped to bound memory. */
	get evicted(): number {
		this.#follow();
		return this.#evicted;
	}

	add(batch: Batch, index: number, weight: number): void {
		const group = this.#miner.groupOf(batch, index);
		const level = batch.rows.level[index]!;
		const time = batch.rows.time[index]!;
		const entry = this.#counts.get(group.id * 8 + level) ?? this.#create(group, level);
		entry.count += weight;
		if (entry.count === 1 && weight > 0) {
			entry.sample = messageOf(batch, index);
		}

		if (batch.live) {
			entry.arrival = ++this.#arrivals;
		} else {
			group.old = true;
		}

		if (Number.isNaN(time)) {
			entry.untimed += weight;
		} else {
			entry.first = time < entry.first ? time : entry.first;
			entry.last = time > entry.last ? time : entry.last;
			entry.trend.add(time, weight);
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
			.sort((a, b) => b.count - a.count || a.level - b.level || (a.group.template < b.group.template ? -1 : 1));
	}

	save(): SavedTally {
		const groups = this.list(-1).map(({group, ...counts}) => ({...counts, saved: this.#miner.describe(group)}));
		return {evicted: this.#evicted, groups};
	}

	merge({evicted, groups}: SavedTally): void {
		this.#evicted += evicted;
		for (const {saved, ...counts} of groups) {
			this.#absorb(this.#miner.learn(saved), counts);
		}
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
			arrival: 0,
			trend: new Trend(),
		};
		this.#counts.set(key, entry);
		return entry;
	}

	#absorb(group: Group, other: Counts): void {
		const entry = this.#counts.get(group.id * 8 + other.level) ?? this.#create(group, other.level);
		entry.count += other.count;
		entry.untimed += other.untimed;
		entry.sample ||= other.sample;
		entry.first = Math.min(entry.first, other.first);
		entry.last = Math.max(entry.last, other.last);
		entry.arrival = Math.max(entry.arrival, other.arrival);
		entry.trend.merge(other.trend);
	}

	#follow(): void {
		if (this.#revision === this.#miner.revision) {
			return;
		}

		this.#revision = this.#miner.revision;
		for (const [key, entry] of this.#counts) {
			const group = resolve(entry.group);
			if (group.evicted) {
				this.#counts.delete(key);
				this.#evicted += entry.count;
			} else if (group !== entry.group) {
				this.#counts.delete(key);
				this.#absorb(group, entry);
			}
		}
	}
}
