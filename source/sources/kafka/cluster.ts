import type {Address} from '../network/address.ts';
import {Connection} from './connection.ts';
import {createErrorFromCode} from './library.ts';
import type {KafkaSettings} from './settings.ts';

/** Each partition's leader, by the partition's number. Undefined for one that has none just now. */
export type PartitionLeaders = readonly (Address | undefined)[];

type Metadata = {
	brokers: (Address & {nodeId: number})[];
	topicMetadata: {topic: string; topicErrorCode: number; partitionMetadata: {partitionId: number; leader: number}[]}[];
};

type Offsets = {responses: {partitions: {partition: number; offset?: string; offsets?: string[]}[]}[]};

export const READ_COMMITTED = 1;
const UNKNOWN_TOPIC = 3;
const LEADER_NOT_AVAILABLE = 5;
const timestamps = {oldest: -2, end: -1};

/** The connections to the brokers of one topic. */
export class Cluster {
	readonly topic: string;
	readonly #settings: KafkaSettings;
	readonly #connections = new Map<string, Connection>();
	#seed: Address | undefined;
	#isClosed = false;

	constructor(settings: KafkaSettings) {
		this.topic = settings.topic;
		this.#settings = settings;
	}

	/** A broker answers one request of a connection at a time, so those that wait get a connection for that purpose. */
	to(address: Address, purpose: 'asking' | 'fetching' | 'group' = 'asking'): Connection {
		const key = `${purpose} ${address.host}:${address.port}`;
		const known = this.#connections.get(key);
		// A broker hangs up on a connection that has been idle for some minutes.
		const connection = known && !known.isClosed ? known : new Connection(address, this.#settings);
		this.#connections.set(key, connection);
		if (this.#isClosed) {
			connection.close();
		}

		return connection;
	}

	/** Whichever of the named brokers answers first. */
	async any(): Promise<Connection> {
		this.#seed ??= await Promise.any(
			this.#settings.brokers.map(async address => {
				await this.to(address).open();
				return address;
			}),
		);
		await this.to(this.#seed).open();
		return this.to(this.#seed);
	}

	/** Empty when there is no such topic. */
	async layout({create = false} = {}): Promise<PartitionLeaders> {
		const seed = await this.any();
		// An old broker creates any topic that it is asked about by name, so it is asked about all.
		const topics = create || seed.newestVersion('Metadata') >= 4 ? [this.topic] : [];
		const {brokers, topicMetadata} = await seed.call<Metadata>(
			'Metadata',
			{topics, allowAutoTopicCreation: create},
			// The client would refuse the whole answer over one partition that is offline.
			{response: () => ({parse: async answer => answer})},
		);
		const {topicErrorCode = 0, partitionMetadata = []} = topicMetadata.find(({topic}) => topic === this.topic) ?? {};
		if (![0, UNKNOWN_TOPIC, LEADER_NOT_AVAILABLE].includes(topicErrorCode)) {
			throw createErrorFromCode(topicErrorCode);
		}

		return partitionMetadata
			.toSorted((a, b) => a.partitionId - b.partitionId)
			.map(({leader}) => brokers.find(({nodeId}) => nodeId === leader));
	}

	/** The offset of each partition's oldest message, or of its end. All are on this leader. */
	async offsets(leader: Address, ids: readonly number[], which: 'oldest' | 'end'): Promise<Map<number, number>> {
		const {responses} = await this.to(leader).call<Offsets>('ListOffsets', {
			isolationLevel: READ_COMMITTED,
			topics: [{topic: this.topic, partitions: ids.map(partition => ({partition, timestamp: timestamps[which]}))}],
		});
		const answers = responses.flatMap(({partitions}) => partitions);
		return new Map(answers.map(({partition, offset, offsets}) => [partition, Number(offset ?? offsets?.[0])]));
	}

	readonly close = (): void => {
		this.#isClosed = true;
		for (const connection of this.#connections.values()) {
			connection.close();
		}
	};
}
