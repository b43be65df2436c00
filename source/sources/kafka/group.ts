import type {Address} from '../network/address.ts';
import type {Cluster, PartitionLeaders} from './cluster.ts';
import {type Connection, refusalOf} from './connection.ts';
import {MemberAssignment, MemberMetadata} from './library.ts';

const SESSION_TIMEOUT_MS = 15_000;
const REBALANCE_TIMEOUT_MS = 30_000;
const ESTABLISHED = Buffer.from('established');

type Joined = {
	generationId: number;
	leaderId: string;
	memberId: string;
	members: {memberId: string; memberMetadata: Buffer}[];
};

export type Share = {
	readonly ids: readonly number[];
	/** Whether the group has read this topic before, so that a partition with no offset must have been added since. */
	readonly isEstablished: boolean;
};

/** Membership of a consumer group. It outlasts connections, so that coming back needs no wait for the old session. */
export class ConsumerGroup {
	readonly #groupId: string;
	#memberId = '';
	#generationId = -1;
	#coordinator: Connection | undefined;
	#topic = '';

	constructor(name: string) {
		this.#groupId = name;
	}

	/** Waits for the other members, and gives this one's partitions. */
	async join(cluster: Cluster, layout: PartitionLeaders): Promise<Share> {
		const {topic} = cluster;
		const seed = await cluster.any();
		const found = await seed.call<{coordinator: Address}>('GroupCoordinator', {
			groupId: this.#groupId,
			coordinatorType: 0,
		});
		this.#coordinator = cluster.to(found.coordinator, 'group');
		this.#topic = topic;
		const {generationId, leaderId, memberId, members} = await this.#enter();
		this.#generationId = generationId;
		this.#memberId = memberId;
		const groupAssignment = memberId === leaderId ? await this.#assign(members, [...layout.keys()]) : [];
		const synced = await this.#call<{memberAssignment: Buffer}>('SyncGroup', {generationId, groupAssignment});
		const share = MemberAssignment.decode(synced.memberAssignment);
		return {ids: share?.assignment[topic] ?? [], isEstablished: share?.userData?.equals(ESTABLISHED) ?? false};
	}

	async heartbeat(): Promise<void> {
		await this.#call('Heartbeat', {});
	}

	async committed(ids: readonly number[]): Promise<Map<number, number>> {
		const topics = [{topic: this.#topic, partitions: ids.map(partition => ({partition}))}];
		const {responses} = await this.#call<{responses: {partitions: {partition: number; offset: string}[]}[]}>(
			'OffsetFetch',
			{topics},
		);
		const offsets = responses.flatMap(({partitions}) => partitions).filter(({offset}) => Number(offset) >= 0);
		return new Map(offsets.map(({partition, offset}) => [partition, Number(offset)]));
	}

	async commit(offsets: ReadonlyMap<number, number>): Promise<void> {
		const partitions = [...offsets].map(([partition, offset]) => ({partition, offset: String(offset)}));
		await this.#call('OffsetCommit', {topics: [{topic: this.#topic, partitions}]});
	}

	/** Hands this member's partitions to the others at once. */
	async leave(): Promise<void> {
		if (this.#memberId !== '') {
			await this.#call('LeaveGroup', {});
		}
	}

	async #enter(): Promise<Joined> {
		const fields = {
			sessionTimeout: SESSION_TIMEOUT_MS,
			rebalanceTimeout: REBALANCE_TIMEOUT_MS,
			protocolType: 'consumer',
			groupProtocols: [{name: 'roundrobin', metadata: MemberMetadata.encode({version: 0, topics: [this.#topic]})}],
		};
		try {
			return await this.#call('JoinGroup', fields);
		} catch (error) {
			// A first request is answered with the id to ask again with.
			const {memberId} = error as {memberId?: string};
			if (!memberId) {
				throw error;
			}

			this.#memberId = memberId;
			return this.#call('JoinGroup', fields);
		}
	}

	async #assign(members: Joined['members'], ids: readonly number[]): Promise<object[]> {
		if (members.some(({memberMetadata}) => MemberMetadata.decode(memberMetadata).topics.join() !== this.#topic)) {
			throw new Error(`the group ${this.#groupId} also reads another topic; give each topic a group of its own`);
		}

		const userData = (await this.committed(ids)).size > 0 ? ESTABLISHED : Buffer.alloc(0);
		return members
			.map(({memberId}) => memberId)
			.sort()
			.map((memberId, index) => {
				const assignment = {[this.#topic]: ids.filter(id => id % members.length === index)};
				return {memberId, memberAssignment: MemberAssignment.encode({version: 0, assignment, userData})};
			});
	}

	async #call<Answer>(api: string, fields: object): Promise<Answer> {
		const member = {groupId: this.#groupId, memberId: this.#memberId, groupGenerationId: this.#generationId};
		const timeout = api === 'JoinGroup' || api === 'SyncGroup' ? 2 * REBALANCE_TIMEOUT_MS : SESSION_TIMEOUT_MS;
		try {
			return await this.#coordinator!.call(api, {...member, ...fields}, {timeout});
		} catch (error) {
			this.#memberId = refusalOf(error) === 'UNKNOWN_MEMBER_ID' ? '' : this.#memberId;
			throw error;
		}
	}
}
