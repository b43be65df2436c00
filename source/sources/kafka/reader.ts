import {sleep} from '../../support/backoff.ts';
import {debug} from '../../support/debug.ts';
import {causeOf} from '../../support/errors.ts';
import type {Address} from '../network/address.ts';
import {LastingFault, type SourceContext} from '../retry.ts';
import {WakeUp} from '../wake-up.ts';
import {addressKey, type Cluster, type PartitionLeaders} from './cluster.ts';
import {NO_LEADER, PartitionFaults} from './faults.ts';
import {type FetchContext, LeaderFetcher, type PartitionStart} from './leader.ts';
import {Partition, type PartitionOptions} from './partition.ts';

const LAYOUT_CHECK_MS = 5000;
const LAYOUT_CHECK_AFTER_FAULT_MS = 500;

/** The partitions to read, and where each begins if it has no position yet. */
export type Assignment = {readonly ids: readonly number[]; startOf(id: number): PartitionStart};

/** Reads some partitions of a topic. Each goes at its own pace, and one request to a broker serves all that it leads. */
export class PartitionReader {
	readonly partitions = new Map<number, Partition>();
	readonly #context: SourceContext;
	readonly #options: PartitionOptions;
	readonly #faults: PartitionFaults;
	readonly #startedAt = Date.now();

	constructor(context: SourceContext, options: PartitionOptions) {
		this.#context = context;
		this.#options = options;
		this.#faults = new PartitionFaults(context.follow);
	}

	/** Whether a read to the end is over. It throws if that is because some partitions cannot be read. */
	hasFinished(ids: readonly number[]): boolean {
		if (this.#context.follow || this.#unread(ids).length > 0) {
			return false;
		}

		if (ids.some(id => this.#faults.isGivenUp(id))) {
			throw new LastingFault(this.#faults.description);
		}

		return true;
	}

	/** Fetches until `stop`, until the number of partitions changes, or until all is read where there is an end. */
	async read(cluster: Cluster, first: PartitionLeaders, {ids, startOf}: Assignment, stop: AbortSignal): Promise<void> {
		let layout = first;
		const nextCheck = new WakeUp();
		const fetchers = new Set<string>();
		const context: FetchContext = {
			...this.#context,
			cluster,
			stop,
			startOf,
			partitions: this.partitions,
			faults: this.#faults,
			startedAt: this.#startedAt,
			ledBy: leader => this.#unread(ids).filter(id => isSame(layout[id], leader)),
			open: (id, next, live) => this.#open(id, next, live),
			onProgress: () => {
				if (!stop.aborted) {
					this.#report(ids);
				}

				if (!this.#faults.isEmpty || this.#unread(ids).length === 0) {
					nextCheck.wake();
				}
			},
		};
		const startFetcher = (leader: Address): void => {
			const key = addressKey(leader);
			if (!fetchers.has(key)) {
				fetchers.add(key);
				void new LeaderFetcher(leader, context).run().finally(() => fetchers.delete(key));
			}
		};

		let isAsking = false;
		let askedAt = performance.now();
		// Not awaited, since the broker that is asked may be the one that hangs.
		const askForLayout = async (): Promise<void> => {
			isAsking = true;
			layout = await this.#layoutOr(layout, cluster);
			askedAt = performance.now();
			isAsking = false;
			nextCheck.wake();
		};

		this.#faults.keepOnly(ids);
		// A broker that has just started may know of no partitions, so an empty layout only takes the leaders away.
		while (!stop.aborted && (layout.length === first.length || layout.length === 0)) {
			this.#assignLeaders(ids, layout, startFetcher);
			if (!this.#context.follow && this.#unread(ids).length === 0) {
				return;
			}

			const interval = this.#faults.isEmpty ? LAYOUT_CHECK_MS : LAYOUT_CHECK_AFTER_FAULT_MS;
			if (!isAsking && performance.now() - askedAt >= interval) {
				void askForLayout();
			}

			await (this.#faults.isEmpty ? undefined : sleep(LAYOUT_CHECK_AFTER_FAULT_MS / 5, stop));
			await nextCheck.sleep(isAsking ? interval : Math.max(1, askedAt + interval - performance.now()), stop);
		}
	}

	/** Ends the streams of all partitions but these. */
	async keepOnly(ids: readonly number[]): Promise<void> {
		const gone = [...this.partitions.values()].filter(({id}) => !ids.includes(id));
		for (const {id} of gone) {
			this.partitions.delete(id);
		}

		await Promise.all(gone.map(partition => partition.close()));
	}

	#assignLeaders(ids: readonly number[], layout: PartitionLeaders, startFetcher: (leader: Address) => void): void {
		for (const id of this.#unread(ids)) {
			const leader = layout[id];
			if (leader) {
				startFetcher(leader);
			} else if (this.#faults.isDue(id)) {
				this.#faults.add(id, new Error(layout.length === 0 ? 'no such topic' : NO_LEADER));
			}
		}

		this.#report(ids);
	}

	/** Without an answer the old leaders are tried further. If they are gone too, their partitions say so. */
	async #layoutOr(old: PartitionLeaders, cluster: Cluster): Promise<PartitionLeaders> {
		try {
			return await cluster.layout();
		} catch (error) {
			debug('kafka', `${this.#context.name}: ${causeOf(error)}`);
			return old;
		}
	}

	#open(id: number, next: number, live: boolean): Partition {
		const partition = new Partition(id, next, live, this.#options);
		this.partitions.set(id, partition);
		return partition;
	}

	#unread(ids: readonly number[]): number[] {
		return ids.filter(id => !this.partitions.get(id)?.isDone && !this.#faults.isGivenUp(id));
	}

	#report(ids: readonly number[]): void {
		const {channel, sink} = this.#context;
		const fault = this.#faults.description;
		const haveAllBeenTried = ids.every(id => this.partitions.get(id)?.firstEnd !== undefined || this.#faults.has(id));
		if (fault !== undefined) {
			channel.status('retrying', fault);
		} else if (haveAllBeenTried && this.#faults.isEmpty) {
			channel.status('reading');
		}

		if (haveAllBeenTried) {
			sink.ready();
		}

		const lag = [...this.partitions.values()].reduce((sum, {next, end}) => sum + Math.max(0, end - next), 0);
		channel.lag(lag, 'messages');
	}
}

function isSame(a: Address | undefined, b: Address): boolean {
	return a?.port === b.port && a.host === b.host;
}
