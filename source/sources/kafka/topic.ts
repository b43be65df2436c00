import {once} from 'node:events';
import {sleep} from '../../support/backoff.ts';
import {debug} from '../../support/debug.ts';
import {causeOf} from '../../support/errors.ts';
import type {SourceContext} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Cluster} from './cluster.ts';
import {refusalOf} from './connection.ts';
import {Member} from './member.ts';
import {Partition, type PartitionOptions} from './partition.ts';
import {PartitionReader, type PartitionStart} from './reader.ts';
import {runRound, type Task, untilChanged} from './round.ts';

/** How long a stop waits for the last commit. */
const LEAVE_MS = 700;
const AWAIT_TOPIC_MS = 1000;
const SHUFFLE_PAUSE_MS = 250;
const MOST_SHUFFLES = 20;
/** Refusals that only say that the cluster or the group is rearranging itself. */
const SHUFFLE =
	/LEADER|COORDINATOR|REBALANCE|GROUP_LOAD|ILLEGAL_GENERATION|UNKNOWN_MEMBER|UNKNOWN_TOPIC|OFFSET_NOT_AVAIL/;
const ADDED: PartitionStart = {from: 'oldest', live: true};

/** Reads a topic in rounds, and holds what lasts from one connection to the next. */
export class Topic {
	readonly #context: SourceContext;
	readonly #reader: PartitionReader;
	readonly #member: Member | undefined;
	readonly #start: PartitionStart;
	/** How many partitions there were at the start. All that a later one holds is new. */
	#firstCount: number | undefined;

	constructor(context: SourceContext, {fromStart, group, resume}: StreamOptions, options: PartitionOptions) {
		this.#context = context;
		this.#reader = new PartitionReader(context, options);
		this.#member = group ? new Member(group, this.#reader, context) : undefined;
		this.#start = fromStart || !context.follow ? {from: 'oldest', live: false} : {from: 'end', live: true};
		// Opened before any broker answers, so that the positions are saved again even if none does.
		for (const saved of (group ? undefined : resume?.channels[context.name]) ?? []) {
			const partition = Partition.resume(saved, options);
			if (partition) {
				this.#reader.partitions.set(partition.id, partition);
				this.#firstCount = 0;
			}
		}
	}

	async read(cluster: Cluster): Promise<void> {
		const {signal} = this.#context;
		const close = (): void => void setTimeout(cluster.close, this.#member ? LEAVE_MS : 0).unref();
		signal.addEventListener('abort', close);
		try {
			await this.#rounds(cluster);
			await this.#member?.leave();
		} finally {
			signal.removeEventListener('abort', close);
			cluster.close();
		}
	}

	end(): Promise<void> {
		return this.#member?.leave() ?? this.#reader.keepOnly([]);
	}

	async #rounds(cluster: Cluster): Promise<void> {
		const {signal} = this.#context;
		for (let shuffles = 0, isDone = false; !isDone && !signal.aborted; ) {
			const started = performance.now();
			try {
				isDone = await this.#round(cluster);
			} catch (error) {
				shuffles = performance.now() - started > 1000 ? 0 : shuffles + 1;
				if (!SHUFFLE.test(refusalOf(error) ?? '') || shuffles > MOST_SHUFFLES) {
					throw error;
				}

				debug('kafka', `${this.#context.name}: ${causeOf(error)}`);
				await sleep(SHUFFLE_PAUSE_MS, signal);
			}
		}
	}

	/** Reads for as long as the partitions and their leaders stay as they are. True when there is no more to read. */
	async #round(cluster: Cluster): Promise<boolean> {
		const {sink, channel, signal, follow} = this.#context;
		const reader = this.#reader;
		const layout = await cluster.layout();
		this.#firstCount ??= layout.length;
		if (layout.length === 0) {
			if (!follow) {
				throw new Error('no such topic');
			}

			channel.status('waiting', 'no such topic');
			sink.ready();
			await sleep(AWAIT_TOPIC_MS, signal);
			return false;
		}

		const reading: Task = async stop => {
			await reader.read(cluster, layout, stop);
			// With no partition to read there is still something to wait for.
			await (follow && !stop.aborted ? once(stop, 'abort') : undefined);
		};

		const tasks = [reading, untilChanged(cluster, layout)];
		let ids: readonly number[] = [...layout.keys()];
		if (this.#member) {
			ids = await this.#member.round(cluster, layout, this.#firstCount === 0 ? ADDED : this.#start, tasks);
		} else {
			await reader.place(cluster, layout, ids, id => (id < this.#firstCount! ? this.#start : ADDED));
			await runRound(tasks, signal);
		}

		const unread = ids.filter(id => !reader.partitions.get(id)?.isDone);
		if (!follow && unread.length > 0 && unread.every(id => !layout[id])) {
			throw new Error(`no leader for partition ${unread.join(', ')}`);
		}

		return !follow && unread.length === 0;
	}
}
