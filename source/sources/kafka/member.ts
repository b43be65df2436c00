import {plural} from '../../support/numbers.ts';
import type {SourceContext} from '../retry.ts';
import type {Cluster, PartitionLeaders} from './cluster.ts';
import {ConsumerGroup} from './group.ts';
import type {PartitionStart} from './leader.ts';
import type {PartitionReader} from './reader.ts';
import {every, runRound, type Task} from './round.ts';

const HEARTBEAT_MS = 2000;
const COMMIT_MS = 1000;

/** Reads a share of the topic as a member of a group, and commits what has been processed. */
export class Member {
	readonly #group: ConsumerGroup;
	readonly #reader: PartitionReader;
	readonly #context: SourceContext;
	#committed = new Map<number, number>();

	constructor(group: string, reader: PartitionReader, context: SourceContext) {
		this.#group = new ConsumerGroup(group);
		this.#reader = reader;
		this.#context = context;
	}

	/** Joins, and reads until the partitions change. A rebalance ends it with an error. Gives the partitions it had. */
	async round(cluster: Cluster, layout: PartitionLeaders, start: PartitionStart): Promise<readonly number[]> {
		const {ids, isEstablished} = await this.#group.join(cluster, layout);
		await this.#giveUpOthers(ids);
		this.#committed = ids.length > 0 ? await this.#group.committed(ids) : new Map();
		for (const partition of this.#reader.partitions.values()) {
			// Another member may have had it while this one was cut off.
			const committed = this.#committed.get(partition.id) ?? 0;
			if (committed > partition.next) {
				partition.next = committed;
				partition.epochs.forgetFrom(0);
			}
		}

		const startOf = (id: number): PartitionStart => {
			const from = this.#committed.get(id) ?? (isEstablished ? 'oldest' : undefined);
			return from === undefined ? start : {from, live: true};
		};

		const reading: Task = stop => this.#reader.read(cluster, layout, {ids, startOf}, stop);
		// Starting places are committed too: whoever takes a partition over must not skip to a later end.
		const duties = [every(HEARTBEAT_MS, () => this.#group.heartbeat()), every(COMMIT_MS, () => this.#commit())];
		try {
			await runRound([reading, ...duties], this.#context.signal);
		} catch (error) {
			await this.#commit().catch(() => undefined);
			throw error;
		}

		await this.#commit();
		return ids;
	}

	async leave(): Promise<void> {
		await this.#group.leave().catch(() => undefined);
		await this.#giveUpOthers([]);
	}

	async #commit(): Promise<void> {
		const moved = [...this.#reader.partitions.values()].filter(
			({id, next, busy}) => busy || next !== this.#committed.get(id),
		);
		if (moved.length > 0) {
			const offsets = new Map(await Promise.all(moved.map(async each => [each.id, await each.processed()] as const)));
			await this.#group.commit(offsets);
			this.#committed = new Map([...this.#committed, ...offsets]);
		}
	}

	async #giveUpOthers(kept: readonly number[]): Promise<void> {
		const uncommitted = [...this.#reader.partitions.values()]
			.filter(({id}) => !kept.includes(id))
			.reduce((sum, {id, next}) => sum + Math.max(0, next - (this.#committed.get(id) ?? next)), 0);
		if (uncommitted > 0) {
			const messages = plural(uncommitted, 'message');
			this.#context.sink.notice(
				`${this.#context.name}: ${messages} could not be committed, and the group will read them again`,
			);
		}

		await this.#reader.keepOnly(kept);
	}
}
