import type {Address} from '../network/address.ts';
import type {Cluster} from './cluster.ts';
import type {Connection} from './connection.ts';
import {Cursor} from './cursor.ts';
import {apiKeys, createErrorFromCode, Encoder} from './library.ts';
import type {Partition} from './partition.ts';

const API = 'OffsetForLeaderEpoch';
/** From version 2, which came with Kafka 2.1, consumers may ask. */
const [OLDEST_VERSION, NEWEST_VERSION] = [2, 3];
const CONSUMER = -1;
const ANY_EPOCH = -1;

/** A leader epoch, and the offset after its last message. */
type EpochEnd = {readonly epoch: number; readonly end: number};

/**
 * The offset up to which the leader's log is the one that was read. It lies before the partition's position when a leader
 * that lacked the newest messages has taken over. Undefined when the broker cannot tell.
 */
export async function agreedEnd(cluster: Cluster, leader: Address, partition: Partition): Promise<number | undefined> {
	const epoch = partition.epochs.last;
	const answer =
		epoch === undefined ? undefined : await askEpochEnd(cluster.to(leader), cluster.topic, partition.id, epoch);
	// The leader names an earlier epoch if it never saw ours. All that we read after that epoch is gone too.
	return answer && Math.min(answer.end, partition.epochs.startAfter(answer.epoch));
}

/** Where to go on in a partition whose log now ends at `end`, before the position. */
export async function offsetAfterTruncation(
	cluster: Cluster,
	leader: Address,
	partition: Partition,
	end: number,
): Promise<number> {
	const agreed = await agreedEnd(cluster, leader, partition);
	if (agreed !== undefined && agreed < end) {
		return agreed;
	}

	// Epochs say nothing on an old broker, nor of a topic that was made anew. Then the new messages are the later ones.
	const later = await cluster.offset(leader, partition.id, partition.newestTime + 1);
	return later < 0 ? end : Math.min(later, end);
}

/** kafkajs does not have this request. */
async function askEpochEnd(
	connection: Connection,
	topic: string,
	id: number,
	epoch: number,
): Promise<EpochEnd | undefined> {
	await connection.open();
	const apiVersion = Math.min(NEWEST_VERSION, connection.newestVersion(API));
	if (apiVersion < OLDEST_VERSION) {
		return undefined;
	}

	const body = new Encoder();
	if (apiVersion >= 3) {
		body.writeInt32(CONSUMER);
	}

	// One topic, with one partition.
	body.writeInt32(1).writeString(topic).writeInt32(1).writeInt32(id).writeInt32(ANY_EPOCH).writeInt32(epoch);
	return connection.send({
		request: {apiKey: apiKeys[API]!, apiVersion, apiName: API, encode: async () => body},
		response: {decode: async bytes => decodeEpochEnd(new Cursor(bytes)), parse: async answer => answer},
	});
}

function decodeEpochEnd(cursor: Cursor): EpochEnd | undefined {
	cursor.skip(8); // The throttle time, and the count of topics
	cursor.bytes(cursor.int16()); // The topic
	cursor.skip(4); // The count of partitions
	const code = cursor.int16();
	if (code !== 0) {
		throw createErrorFromCode(code);
	}

	cursor.skip(4); // The partition
	const [epoch, end] = [cursor.int32(), cursor.int64()];
	return epoch < 0 || end < 0 ? undefined : {epoch, end};
}
