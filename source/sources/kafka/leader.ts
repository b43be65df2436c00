import {sleep, waitAtMost} from '../../support/backoff.ts';
import {plural} from '../../support/numbers.ts';
import type {Address} from '../network/address.ts';
import type {SourceContext} from '../retry.ts';
import {batchesOf, newestEpochIn} from './batches.ts';
import type {Cluster} from './cluster.ts';
import {refusalOf} from './connection.ts';
import {agreedEnd, offsetAfterTruncation} from './divergence.ts';
import type {PartitionFaults} from './faults.ts';
import {type Fetched, fetch} from './fetch.ts';
import type {Partition} from './partition.ts';

const IDLE_WAIT_MS = 500;
const BUSY_WAIT_MS = 50;
// Lets a few messages gather, instead of one request for each.
const PAUSE_MS = 10;
const FAR_BEHIND = 1000;

/** Where a partition that has no position yet begins, and whether what it already holds counts as new. */
export type PartitionStart = {readonly from: number | 'oldest' | 'end'; readonly live: boolean};

/** What the fetchers of all brokers share. */
export type FetchContext = SourceContext & {
	readonly cluster: Cluster;
	readonly stop: AbortSignal;
	readonly partitions: Map<number, Partition>;
	readonly faults: PartitionFaults;
	/** When the source started. */
	readonly startedAt: number;
	/** The partitions that this broker leads now, and that have more to read. */
	ledBy(leader: Address): number[];
	startOf(id: number): PartitionStart;
	open(id: number, next: number, live: boolean): Partition;
	/** Called after each attempt, whether or not it worked. */
	onProgress(): void;
};

/** Reads the partitions that one broker leads. Its faults are those partitions' alone. */
export class LeaderFetcher {
	readonly #leader: Address;
	readonly #context: FetchContext;
	/** By partition, how many answers in a row have held no whole batch. */
	readonly #stalls = new Map<number, number>();
	#turn = 0;

	constructor(leader: Address, context: FetchContext) {
		this.#leader = leader;
		this.#context = context;
	}

	/** Ends when the broker leads nothing that is still to be read. */
	async run(): Promise<void> {
		const {stop, faults, ledBy, onProgress} = this.#context;
		for (let led = ledBy(this.#leader); led.length > 0 && !stop.aborted; led = ledBy(this.#leader)) {
			const due = led.filter(id => faults.isDue(id));
			try {
				await this.#place(due);
				onProgress();
				await this.#fetch(due.filter(id => faults.isDue(id)));
			} catch (error) {
				for (const id of stop.aborted ? [] : due) {
					faults.add(id, error);
				}
			}

			onProgress();
			await (due.length === 0 ? sleep(BUSY_WAIT_MS, stop) : undefined);
		}
	}

	/** Gives a position to each partition that needs one, and notes where its past ends. */
	async #place(ids: readonly number[]): Promise<void> {
		const {cluster, partitions, faults, stop} = this.#context;
		const unplaced = ids.filter(id => partitions.get(id)?.firstEnd === undefined);
		if (unplaced.length === 0) {
			return;
		}

		const oldest = await cluster.offsets(this.#leader, unplaced, 'oldest');
		const ends = await cluster.offsets(this.#leader, unplaced, 'end');
		for (const id of unplaced) {
			const [first, end] = [oldest.get(id)!, ends.get(id)!];
			if (first instanceof Error || end instanceof Error) {
				faults.add(id, first instanceof Error ? first : end);
				continue;
			}

			const {from, live} = this.#context.startOf(id);
			const next = from === 'end' ? await this.#endAtStart(id, end) : from === 'oldest' ? first : from;
			if (!stop.aborted) {
				const partition = partitions.get(id) ?? this.#context.open(id, next, live);
				partition.end = end;
				partition.firstEnd ??= end;
				await partition.checkCaughtUp();
				faults.clear(id);
			}
		}
	}

	/** A partition that could not be reached at first must not skip what was written meanwhile. */
	async #endAtStart(id: number, end: number): Promise<number> {
		const {cluster, faults, startedAt} = this.#context;
		const offset = faults.has(id) ? await cluster.offset(this.#leader, id, startedAt) : -1;
		return offset < 0 ? end : offset;
	}

	async #fetch(ids: readonly number[]): Promise<void> {
		const {cluster, partitions, faults, stop} = this.#context;
		const led = ids.flatMap(id => partitions.get(id) ?? []).filter(({firstEnd}) => firstEnd !== undefined);
		// A broker serves the first in the request before the others, so each has its turn at the front.
		led.push(...led.splice(0, this.#turn++ % Math.max(1, led.length)));
		const wanted = led.filter(({busy, isDone}) => !busy && !isDone);
		const asked = new Map(wanted.map(({id, next}) => [id, next]));
		const sizes = {total: partitions.size, wait: led.some(({busy}) => busy) ? BUSY_WAIT_MS : IDLE_WAIT_MS};
		const answers =
			wanted.length > 0 ? await fetch(cluster.to(this.#leader, 'fetching'), cluster.topic, wanted, sizes) : [];
		for (const answer of answers) {
			const partition = partitions.get(answer.id);
			// While its leader changes, a partition can be asked for at two brokers.
			const isCurrent = (): boolean => !stop.aborted && !partition?.busy && partition?.next === asked.get(answer.id);
			if (partition && isCurrent()) {
				await this.#accept(partition, answer, isCurrent).then(
					() => faults.clear(answer.id),
					(error: unknown) => faults.add(answer.id, error),
				);
			}
		}

		const isBehind = led.some(({next, end, busy}) => end - next > FAR_BEHIND && busy);
		await waitAtMost(BUSY_WAIT_MS, Promise.all(led.map(({busy}) => busy)));
		await (isBehind ? undefined : sleep(PAUSE_MS, stop));
	}

	async #accept(partition: Partition, answer: Fetched, isCurrent: () => boolean): Promise<void> {
		const {cluster, stop} = this.#context;
		if (refusalOf(answer.error) === 'OFFSET_OUT_OF_RANGE') {
			return this.#reposition(partition, isCurrent);
		}

		if (answer.error) {
			throw answer.error;
		}

		partition.end = answer.end;
		const epoch = newestEpochIn(answer.batches);
		this.#checkStall(partition.id, answer.batches.length > 0 && epoch === undefined);
		if (epoch === undefined) {
			return;
		}

		// A new leader may have lost messages, and have filled their offsets with others since.
		const hasNewLeader = epoch > (partition.epochs.last ?? epoch);
		const agreed = hasNewLeader ? await agreedEnd(cluster, this.#leader, partition) : undefined;
		if (!isCurrent()) {
			return;
		}

		if (agreed !== undefined && agreed < partition.next) {
			return this.#rewind(partition, agreed);
		}

		partition.busy = partition.take(batchesOf(answer), stop).then(() => {
			partition.busy = undefined;
		});
	}

	/** A large batch comes whole only when its partition is first in the request. One that never does is damaged. */
	#checkStall(id: number, isStalled: boolean): void {
		const stalls = isStalled ? (this.#stalls.get(id) ?? 0) + 1 : 0;
		this.#stalls.set(id, stalls);
		if (stalls > 10 + 4 * this.#context.partitions.size) {
			throw new Error('the next batch is cut off or damaged');
		}
	}

	async #reposition(partition: Partition, isCurrent: () => boolean): Promise<void> {
		const {cluster, name, sink} = this.#context;
		const {id, next} = partition;
		const oldest = await cluster.offset(this.#leader, id, 'oldest');
		if (next < oldest && isCurrent()) {
			sink.notice(`${name}: ${plural(oldest - next, 'message')} of partition ${id} expired before being read`);
			partition.next = oldest;
			return partition.checkCaughtUp();
		}

		partition.end = await cluster.offset(this.#leader, id, 'end');
		const offset = Math.max(oldest, await offsetAfterTruncation(cluster, this.#leader, partition, partition.end));
		if (offset < next && isCurrent()) {
			await this.#rewind(partition, offset);
		}
	}

	async #rewind(partition: Partition, offset: number): Promise<void> {
		const {name, sink} = this.#context;
		const lost = plural(partition.next - offset, 'message');
		sink.notice(`${name}: partition ${partition.id} was truncated by ${lost}; going on from offset ${offset}`);
		await partition.rewind(offset);
	}
}
