import {clamp} from '../../support/numbers.ts';
import {READ_COMMITTED} from './cluster.ts';
import type {Connection} from './connection.ts';
import {Cursor} from './cursor.ts';
import {createErrorFromCode} from './library.ts';

export type Fetched = {
	readonly id: number;
	readonly error: Error | undefined;
	/** The offset up to which the partition can be read. */
	readonly end: number;
	readonly aborted: readonly {readonly producer: string; readonly from: number}[];
	/** Batches, still compressed. The last may be cut off. */
	readonly batches: Buffer;
};

const ANSWER_SIZE = 2 * 1024 * 1024;
const ALL_PARTITIONS_SIZE = 16 * 1024 * 1024;

/**
 * The next messages of some partitions, out of `total` that are being read. The answer is taken apart here, because
 * the client would unpack all of it at once, and fail all of it over one partition or one bad batch.
 */
export async function fetch(
	connection: Connection,
	topic: string,
	wanted: readonly {readonly id: number; readonly next: number}[],
	{total, wait}: {readonly total: number; readonly wait: number},
): Promise<Fetched[]> {
	const maxBytes = clamp(Math.floor(ALL_PARTITIONS_SIZE / total), 64 * 1024, 256 * 1024);
	const partitions = wanted.map(({id, next}) => ({partition: id, fetchOffset: String(next), maxBytes}));
	const fields = {maxWaitTime: wait, minBytes: 1, maxBytes: ANSWER_SIZE, isolationLevel: READ_COMMITTED};
	return connection.call(
		'Fetch',
		{...fields, rackId: '', topics: [{topic, partitions}]},
		{response: version => ({decode: async bytes => decode(new Cursor(bytes), version), parse: async answer => answer})},
	);
}

function decode(cursor: Cursor, version: number): Fetched[] {
	if (version < 4) {
		throw new Error('the broker is older than Kafka 0.11');
	}

	cursor.skip(4); // The throttle time
	if (version >= 7) {
		const code = cursor.int16();
		cursor.skip(4); // The session
		if (code !== 0) {
			throw createErrorFromCode(code);
		}
	}

	const topics = cursor.list(() => {
		cursor.bytes(cursor.int16()); // The topic
		return cursor.list(() => {
			const id = cursor.int32();
			const code = cursor.int16();
			const highWatermark = cursor.int64();
			const lastStable = cursor.int64();
			cursor.skip(version >= 5 ? 8 : 0); // The oldest offset
			const aborted = cursor.list(() => ({producer: cursor.bytes(8).toString('hex'), from: cursor.int64()}));
			cursor.skip(version >= 11 ? 4 : 0); // The preferred replica
			const error = code === 0 ? undefined : createErrorFromCode(code);
			return {
				id,
				error,
				end: lastStable < 0 ? highWatermark : lastStable,
				aborted,
				batches: cursor.bytes(cursor.int32()),
			};
		});
	});
	return topics.flat();
}
