import type {StoreScan} from '../../../analysis/scan/store.ts';
import type {LocalJob} from '../../../engine/threads/job.ts';
import {Query} from '../../../query/index.ts';
import {NONE, PROBLEM_LEVELS} from '../../../records/levels.ts';
import {type GroupCount, GroupTally} from '../../../stats/groups/tally.ts';
import {ofLevels} from '../../model/filter.ts';
import {Inputs} from '../../model/inputs.ts';
import type {Services} from '../../services.ts';

const GROUPED_LEVELS = PROBLEM_LEVELS | (1 << NONE);
const isGrouped = ofLevels(GROUPED_LEVELS);

/** Finds the groups whose records are all muted. A mute can be any query, so one may cover only part of a group. */
export class MutedGroups {
	readonly #services: Services;
	readonly #inputs = new Inputs();
	#count: {readonly selection: StoreScan<LocalJob>; readonly tally: GroupTally} | undefined;
	#queries: readonly string[] = [];
	/** Groups known to be muted. They stay hidden during a new count, and where evictions leave that count short. */
	#known = new Set<string>();

	constructor(services: Services) {
		this.#services = services;
		this.update();
	}

	get progress(): number {
		return this.#count?.selection.progress ?? 1;
	}

	/** Counts anew when the mutes, the filter or the period have changed. */
	update(): void {
		const {mutes, filter, period, engine} = this.#services;
		if (!this.#inputs.changed([mutes.query, filter, period])) {
			return;
		}

		if (!this.#queries.every(query => mutes.queries.includes(query))) {
			this.#known = new Set();
		}

		this.#queries = mutes.queries;
		this.#count?.selection.close();
		this.#count = undefined;
		if (mutes.query) {
			const tally = new GroupTally(engine.miner);
			const add: LocalJob['add'] = (batch, weight) => {
				for (let row = 0; row < batch.count; row++) {
					tally.add(batch, row, weight);
				}
			};

			const query = Query.all(isGrouped, period?.selection.query, mutes.query);
			const selection = filter.select({fields: [], add}, query, block => (block.levels & GROUPED_LEVELS) !== 0);
			this.#count = {selection, tally};
		}
	}

	/** Hides a group at once, before its records have been counted. */
	add(entry: GroupCount): void {
		this.update();
		this.#known.add(keyOf(entry));
	}

	/** Returns the groups that are not muted. */
	withoutMuted(groups: GroupCount[]): GroupCount[] {
		const tally = this.#count?.tally;
		if (!tally) {
			return groups;
		}

		const isCountShort = this.progress < 1 || this.#services.store.evictedTotal > 0;
		const isMuted = (entry: GroupCount): boolean =>
			(isCountShort && this.#known.has(keyOf(entry))) ||
			(tally.find(entry.group, entry.level)?.count ?? 0) >= entry.count;
		const muted = new Set(groups.filter(isMuted));
		if (this.progress === 1) {
			this.#known = new Set([...muted].map(keyOf));
		}

		return groups.filter(entry => !muted.has(entry));
	}
}

function keyOf({group, level}: GroupCount): string {
	return `${group.id} ${level}`;
}
