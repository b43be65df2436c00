import type {Address} from '../network/address.ts';
import {type CallOptions, Connection} from './connection.ts';
import {createErrorFromCode} from './library.ts';
import type {KafkaSettings} from './settings.ts';

/** Each partition's leader, by the partition's number. Undefined for one that has none just now. */
export type PartitionLeaders = readonly (Address | undefined)[];

type Metadata = {
	brokers: (Address & {nodeId: number})[];
	topicMetadata: {topic: string; topicErrorCode: number; partitionMetadata: {partitionId: number; leader: number}[]}[];
};

type Offsets = {
	responses: {partitions: {partition: number; errorCode: number; offset?: string; offsets?: string[]}[]}[];
};

/** A partition's oldest message, its end, or its first message from a time on. */
type Place = 'oldest' | 'end' | number;

export const READ_COMMITTED = 1;
const UNKNOWN_TOPIC = 3;
const LEADER_NOT_AVAILABLE = 5;
const LAYOUT_TIMEOUT_MS = 10_000;
/** kafkajs would refuse a whole answer over one partition that is at fault. */
const UNCHECKED: CallOptions = {response: () => ({parse: async answer => answer})};
const timestamps = {oldest: -2, end: -1};

/** The connections to the brokers of one topic. */
export class Cluster {
	readonly topic: string;
	readonly #settings: KafkaSettings;
	readonly #connections = new Map<string, Connection>();
	#seed: Connection | undefined;
	/** The brokers that the cluster has named. They stand in when those of the URL are down. */
	#discovered: readonly Address[] = [];
	#isClosed = false;

	constructor(settings: KafkaSettings) {
		this.topic = settings.topic;
		this.#settings = settings;
	}

	/** A broker answers one request of a connection at a time, so those that wait get a connection for that purpose. */
	to(address: Address, purpose: 'asking' | 'layout' | 'fetching' | 'group' = 'asking'): Connection {
		const key = `${purpose} ${addressKey(address)}`;
		const known = this.#connections.get(key);
		// A broker hangs up on a connection that has been idle for some minutes.
		const connection = known && !known.isClosed ? known : new Connection(address, this.#settings);
		this.#connections.set(key, connection);
		if (this.#isClosed) {
			connection.close();
		}

		return connection;
	}

	/** The broker that answered last time, or else whichever answers first. */
	async any(): Promise<Connection> {
		const opened = async (address: Address): Promise<Connection> => {
			const connection = this.to(address, 'layout');
			await connection.open();
			return connection;
		};

		if (!this.#seed || this.#seed.isClosed) {
			this.#seed = await Promise.any([...this.#settings.brokers, ...this.#discovered].map(opened));
		}

		return this.#seed;
	}

	/** Empty when there is no such topic. */
	async layout({create = false} = {}): Promise<PartitionLeaders> {
		const seed = await this.any();
		// An old broker creates any topic that it is asked about by name, so it is asked about all.
		const topics = create || seed.newestVersion('Metadata') >= 4 ? [this.topic] : [];
		const {brokers, topicMetadata} = await seed.call<Metadata>(
			'Metadata',
			{topics, allowAutoTopicCreation: create},
			{...UNCHECKED, timeout: LAYOUT_TIMEOUT_MS},
		);
		this.#discovered = brokers.length > 0 ? brokers : this.#discovered;
		const {topicErrorCode = 0, partitionMetadata = []} = topicMetadata.find(({topic}) => topic === this.topic) ?? {};
		if (![0, UNKNOWN_TOPIC, LEADER_NOT_AVAILABLE].includes(topicErrorCode)) {
			throw createErrorFromCode(topicErrorCode);
		}

		return partitionMetadata
			.toSorted((a, b) => a.partitionId - b.partitionId)
			.map(({leader}) => brokers.find(({nodeId}) => nodeId === leader));
	}

	/** For each partition of this leader, the offset of a place or the broker's refusal. It is -1 for a time after the last. */
	async offsets(leader: Address, ids: readonly number[], place: Place): Promise<Map<number, number | Error>> {
		const timestamp = typeof place === 'number' ? place : timestamps[place];
		const topics = [{topic: this.topic, partitions: ids.map(partition => ({partition, timestamp}))}];
		const fields = {isolationLevel: READ_COMMITTED, topics};
		const {responses} = await this.to(leader).call<Offsets>('ListOffsets', fields, UNCHECKED);
		const offsets = new Map<number, number | Error>(ids.map(id => [id, new Error('the broker gave no offset')]));
		for (const answer of responses.flatMap(({partitions}) => partitions)) {
			const offset = Number(answer.offset ?? answer.offsets?.[0] ?? -1);
			offsets.set(answer.partition, answer.errorCode === 0 ? offset : createErrorFromCode(answer.errorCode));
		}

		return offsets;
	}

	async offset(leader: Address, id: number, place: Place): Promise<number> {
		const offset = (await this.offsets(leader, [id], place)).get(id)!;
		if (offset instanceof Error) {
			throw offset;
		}

		return offset;
	}

	/** Closes the connections. Later calls make new ones. */
	disconnect(): void {
		for (const connection of this.#connections.values()) {
			connection.close();
		}
	}

	readonly close = (): void => {
		this.#isClosed = true;
		this.disconnect();
	};
}

export function addressKey({host, port}: Address): string {
	return `${host}:${port}`;
}
