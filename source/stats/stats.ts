import type {Batch} from '../records/batch.ts';
import {ERROR, FATAL, levels, WARN} from '../records/levels.ts';
import {SECOND} from '../support/duration.ts';
import type {Miner} from './groups/miner.ts';
import {GroupTally, type SavedTally} from './groups/tally.ts';
import {type SavedTimeline, Timeline} from './timeline.ts';
import {type SavedValues, type TopValue, TopValues} from './top-values.ts';

/** Plain data, for passing between threads. */
export type SavedStats = {
	readonly levels: Float64Array;
	readonly statuses: Float64Array;
	readonly first: number;
	readonly last: number;
	readonly timeline: SavedTimeline;
	readonly groups: SavedTally;
	readonly clients: SavedValues;
	readonly paths: SavedValues;
};

/** Everything that is counted about a set of records, in bounded memory. Warnings and errors are also grouped. */
export class Stats {
	records = 0;
	/** How many of them arrived after the start. */
	live = 0;
	/** How many of them are web requests. */
	requests = 0;
	/** By index into `levels`. */
	readonly levels = new Float64Array(levels.length);
	/** Infinite while no record states a time. */
	first = Number.POSITIVE_INFINITY;
	last = Number.NEGATIVE_INFINITY;
	readonly timeline = new Timeline();
	readonly groups: GroupTally;
	readonly clients = new TopValues();
	readonly paths = new TopValues();
	readonly #statuses = new Float64Array(1000);

	constructor(miner: Miner) {
		this.groups = new GroupTally(miner);
	}

	get errors(): number {
		return this.levels[FATAL]! + this.levels[ERROR]!;
	}

	/** Counts the records, or with a weight of -1 takes them back. For some of a batch, see `Batch.where`. */
	add(batch: Batch, weight = 1): void {
		const {level, status} = batch.rows;
		this.records += batch.count * weight;
		this.live += batch.live ? batch.count * weight : 0;
		this.#addTimes(batch, weight);
		let requests = 0;
		for (let index = 0; index < batch.count; index++) {
			const rank = level[index]!;
			this.levels[rank]! += weight;
			if (rank <= WARN) {
				this.groups.add(batch, index, weight);
			}

			requests += status[index] === 0 ? 0 : 1;
		}

		if (requests > 0) {
			this.#addRequests(requests === batch.count ? batch : batch.where(status), weight);
		}
	}

	topStatuses(limit: number): TopValue[] {
		const found: TopValue[] = [];
		for (let status = 0; status < this.#statuses.length; status++) {
			if (this.#statuses[status]! > 0) {
				found.push({value: String(status), count: this.#statuses[status]!});
			}
		}

		return found.sort((a, b) => b.count - a.count).slice(0, limit);
	}

	save(): SavedStats {
		return {
			levels: this.levels,
			statuses: this.#statuses,
			first: this.first,
			last: this.last,
			timeline: this.timeline.save(),
			groups: this.groups.save(),
			clients: this.clients.save(),
			paths: this.paths.save(),
		};
	}

	merge(saved: SavedStats): void {
		for (const [level, count] of saved.levels.entries()) {
			this.levels[level]! += count;
			this.records += count;
		}

		for (const [status, count] of saved.statuses.entries()) {
			this.#statuses[status]! += count;
			this.requests += count;
		}

		this.first = Math.min(this.first, saved.first);
		this.last = Math.max(this.last, saved.last);
		this.timeline.merge(saved.timeline);
		this.groups.merge(saved.groups);
		this.clients.merge(saved.clients);
		this.paths.merge(saved.paths);
	}

	// Neighbours mostly share their second, so the timeline is touched once a second of log rather than once a line.
	#addTimes(batch: Batch, weight: number): void {
		const {level, time} = batch.rows;
		let {first, last} = this;
		for (let index = 0; index < batch.count; ) {
			const second = Math.floor(time[index]! / SECOND) * SECOND;
			const from = index;
			let errors = 0;
			for (; index < batch.count && time[index]! >= second && time[index]! < second + SECOND; index++) {
				first = time[index]! < first ? time[index]! : first;
				last = time[index]! > last ? time[index]! : last;
				errors += level[index]! <= ERROR ? 1 : 0;
			}

			if (index === from) {
				index++;
			} else {
				this.timeline.add(second, (index - from) * weight, errors * weight);
			}
		}

		this.first = first;
		this.last = last;
	}

	#addRequests(batch: Batch, weight: number): void {
		const {status, clientStart, clientEnd, pathStart, pathEnd} = batch.rows;
		for (let index = 0; index < batch.count; index++) {
			this.#statuses[status[index]!]! += weight;
			if (clientStart[index]! < 0 || pathStart[index]! < 0) {
				const {client = '', path = ''} = batch.record(index).fields;
				this.clients.addText(clientStart[index]! < 0 ? client : '', weight);
				this.paths.addText(pathStart[index]! < 0 ? path : '', weight);
			}
		}

		this.requests += batch.count * weight;
		this.clients.add(batch.bytes, clientStart, clientEnd, batch.count, weight);
		this.paths.add(batch.bytes, pathStart, pathEnd, batch.count, weight);
	}
}
