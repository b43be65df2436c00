import {sleep} from '../../support/backoff.ts';
import {plural} from '../../support/numbers.ts';
import type {Address} from '../network/address.ts';
import type {SourceContext} from '../retry.ts';
import {batchesOf} from './batches.ts';
import type {Cluster, PartitionLeaders} from './cluster.ts';
import {refusalOf} from './connection.ts';
import {type Fetched, fetch} from './fetch.ts';
import {Partition, type PartitionOptions} from './partition.ts';

/** Where a partition that has no position yet begins, and whether what it already holds counts as new. */
export type PartitionStart = {readonly from: number | 'oldest' | 'end'; readonly live: boolean};

const IDLE_WAIT_MS = 500;
const BUSY_WAIT_MS = 50;
// Lets a few messages gather, instead of one request for each.
const PAUSE_MS = 10;

/** Reads some partitions of a topic. Each goes at its own pace, and one request to a broker serves all that it leads. */
export class PartitionReader {
	readonly partitions = new Map<number, Partition>();
	readonly #context: SourceContext;
	readonly #options: PartitionOptions;

	constructor(context: SourceContext, options: PartitionOptions) {
		this.#context = context;
		this.#options = options;
	}

	/** Gives a position to each of these partitions that has a leader and needs one. */
	async place(
		cluster: Cluster,
		layout: PartitionLeaders,
		ids: readonly number[],
		startOf: (id: number) => PartitionStart,
	): Promise<void> {
		const unplaced = ids.filter(id => this.partitions.get(id)?.firstEnd === undefined);
		for (const [leader, led] of byLeader(layout, unplaced)) {
			const offsets = {
				oldest: await cluster.offsets(leader, led, 'oldest'),
				end: await cluster.offsets(leader, led, 'end'),
			};
			for (const id of led) {
				const {from, live} = startOf(id);
				const next = typeof from === 'number' ? from : offsets[from].get(id)!;
				const partition = this.partitions.get(id) ?? new Partition(id, next, live, this.#options);
				this.partitions.set(id, partition);
				partition.end = offsets.end.get(id)!;
				partition.firstEnd = partition.end;
				await partition.checkCaughtUp();
			}
		}

		const offline = ids.filter(id => !layout[id]);
		const fault = offline.length > 0 ? `no leader for partition ${offline.join(', ')}` : undefined;
		this.#context.channel.status(fault ? 'retrying' : 'reading', fault);
		this.#context.sink.ready();
	}

	/** Fetches until `stop`, or until all is read where there is an end. The caller aborts `stop` after a fault. */
	async read(cluster: Cluster, layout: PartitionLeaders, stop: AbortSignal): Promise<void> {
		const fetchers = [...byLeader(layout, [...this.partitions.keys()])].map(([leader, ids]) => {
			const led = ids.map(id => this.partitions.get(id)!);
			return this.#fetchFrom(cluster, leader, led, stop);
		});
		await Promise.all(fetchers);
	}

	/** Ends the streams of all partitions but these. */
	async keepOnly(ids: readonly number[]): Promise<void> {
		const gone = [...this.partitions.values()].filter(({id}) => !ids.includes(id));
		for (const {id} of gone) {
			this.partitions.delete(id);
		}

		await Promise.all(gone.map(partition => partition.close()));
	}

	async #fetchFrom(cluster: Cluster, leader: Address, led: Partition[], stop: AbortSignal): Promise<void> {
		while (!stop.aborted && !led.every(({isDone}) => isDone)) {
			// A broker serves the first in the request before the others, so each has its turn at the front.
			led.push(led.shift()!);
			const wanted = led.filter(({busy, isDone}) => !busy && !isDone);
			const wait = led.some(({busy}) => busy) ? BUSY_WAIT_MS : IDLE_WAIT_MS;
			const sizes = {total: this.partitions.size, wait};
			const answers =
				wanted.length > 0 ? await fetch(cluster.to(leader, 'fetching'), cluster.topic, wanted, sizes) : [];
			for (const answer of stop.aborted ? [] : answers) {
				await this.#accept(cluster, leader, answer, stop);
			}

			const isBehind = led.some(({next, end, busy}) => end - next > 1000 && busy);
			await Promise.race([Promise.all(led.map(({busy}) => busy)), sleep(BUSY_WAIT_MS)]);
			await (isBehind ? undefined : sleep(PAUSE_MS, stop));
			const lag = [...this.partitions.values()].reduce((sum, {next, end}) => sum + Math.max(0, end - next), 0);
			this.#context.channel.lag(lag, 'messages');
		}
	}

	async #accept(cluster: Cluster, leader: Address, answer: Fetched, stop: AbortSignal): Promise<void> {
		const partition = this.partitions.get(answer.id)!;
		if (refusalOf(answer.error) === 'OFFSET_OUT_OF_RANGE') {
			await this.#reposition(cluster, leader, partition);
		} else if (answer.error) {
			throw answer.error;
		} else {
			partition.end = answer.end;
			if (answer.batches.length > 0) {
				partition.busy = partition.take(batchesOf(answer), stop).then(() => {
					partition.busy = undefined;
				});
			}
		}
	}

	async #reposition(cluster: Cluster, leader: Address, partition: Partition): Promise<void> {
		const {id, next} = partition;
		const oldest = (await cluster.offsets(leader, [id], 'oldest')).get(id)!;
		partition.next = oldest;
		this.#context.sink.notice(
			next < oldest
				? `${this.#context.name}: ${plural(oldest - next, 'message')} of partition ${id} expired before being read`
				: `${this.#context.name}: partition ${id} was truncated or made anew; reading it from its oldest message, so some may repeat`,
		);
		await partition.checkCaughtUp();
	}
}

function byLeader(layout: PartitionLeaders, ids: readonly number[]): Map<Address, number[]> {
	const groups = new Map<Address, number[]>();
	for (const id of ids) {
		const leader = layout[id];
		if (leader) {
			groups.set(leader, [...(groups.get(leader) ?? []), id]);
		}
	}

	return groups;
}
