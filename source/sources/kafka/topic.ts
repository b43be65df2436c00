import {sleep} from '../../support/backoff.ts';
import {debug} from '../../support/debug.ts';
import {causeOf} from '../../support/errors.ts';
import {LastingFault, type SourceContext} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Cluster} from './cluster.ts';
import {isRetriable, refusalOf} from './connection.ts';
import {PATIENCE_MS} from './faults.ts';
import type {PartitionStart} from './leader.ts';
import {Member} from './member.ts';
import {Partition, type PartitionOptions} from './partition.ts';
import {PartitionReader} from './reader.ts';
import {runRound} from './round.ts';

/** How long a stop waits for the last commit. */
const LEAVE_MS = 700;
const AWAIT_TOPIC_MS = 1000;
const RETRY_PAUSE_MS = 250;
/** A round that lasted this long had been working. */
const HEALTHY_MS = 1000;
/** Refusals that only say that the cluster or the group is rearranging itself. */
const REARRANGING = /LEADER|COORDINATOR|REBALANCE|GROUP_LOAD|ILLEGAL_GENERATION|UNKNOWN_MEMBER|UNKNOWN_TOPIC/;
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
			const partition = Partition.resume(saved, resume!.savedAt, options);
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
			cluster.disconnect();
		}
	}

	end(): Promise<void> {
		return this.#member?.leave() ?? this.#reader.keepOnly([]);
	}

	async #rounds(cluster: Cluster): Promise<void> {
		const {name, signal} = this.#context;
		let failingSince: number | undefined;
		for (let isDone = false; !isDone && !signal.aborted; ) {
			const started = performance.now();
			try {
				isDone = await this.#round(cluster);
				failingSince = undefined;
			} catch (error) {
				const now = performance.now();
				const hadWorked = now - started > HEALTHY_MS && refusalOf(error) !== undefined;
				failingSince = hadWorked ? now : (failingSince ?? now);
				if (!this.#isPassing(error) || now - failingSince > PATIENCE_MS) {
					throw error;
				}

				debug('kafka', `${name}: ${causeOf(error)}`);
				await sleep(RETRY_PAUSE_MS, signal);
			}
		}
	}

	/** Whether to try again without a word. While following, any other fault is shown and then tried again. */
	#isPassing(error: unknown): boolean {
		const refusal = refusalOf(error);
		if (refusal !== undefined) {
			return REARRANGING.test(refusal) || isRetriable(error);
		}

		// A cluster that never answered is more likely misspelt than restarting.
		const hasAnswered = (this.#firstCount ?? 0) > 0;
		return !this.#context.follow && hasAnswered && !(error instanceof LastingFault);
	}

	/** Reads for as long as the number of partitions, and a member's share, stay as they are. True when all is read. */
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

		if (this.#member) {
			const start = this.#firstCount === 0 ? ADDED : this.#start;
			return reader.hasFinished(await this.#member.round(cluster, layout, start));
		}

		const ids = [...layout.keys()];
		const startOf = (id: number): PartitionStart => (id < this.#firstCount! ? this.#start : ADDED);
		await runRound([stop => reader.read(cluster, layout, {ids, startOf}, stop)], signal);
		return reader.hasFinished(ids);
	}
}
