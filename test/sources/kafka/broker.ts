import type {Socket} from 'node:net';
import {TLSSocket, type TLSSocketOptions} from 'node:tls';
import {Cursor} from '../../../source/sources/kafka/cursor.ts';
import {serve} from '../../helpers/streams.ts';
import {type BatchOptions, batchOf, int16, int32, int64, list, string} from './wire.ts';

type Log = {
	oldest: number;
	end: number;
	leader: number;
	/** The offset at which each leader epoch began. */
	epochStarts: number[];
	batches: {first: number; next: number; time: number; bytes: Buffer}[];
	isOffline?: boolean;
	/** Gives the error code for each fetch. */
	refuse?: () => number;
};

type Options = {password?: string; tls?: TLSSocketOptions; brokers?: number; knowsEpochs?: boolean};

export const [FETCH, OFFSETS, METADATA, HANDSHAKE, VERSIONS, EPOCH_END, AUTHENTICATE] = [1, 2, 3, 17, 18, 23, 36];
const [OUT_OF_RANGE, NOT_LEADER] = [1, 6];

/**
 * Brokers with the topic `logs`, for what librdkafka's mock cluster cannot do: add partitions, expire or lose messages,
 * take a partition offline, and demand TLS or a password. They know no groups. The URL names only the first.
 */
export async function startBroker(count: number, {brokers = 1, knowsEpochs = true, ...demands}: Options = {}) {
	const versions = {[FETCH]: 4, [OFFSETS]: 1, [METADATA]: 4, [HANDSHAKE]: 1, [VERSIONS]: 0, [AUTHENTICATE]: 0};
	const apis = Object.entries({...versions, ...(knowsEpochs && {[EPOCH_END]: 3})});
	const partitions: Log[] = [];
	const requests: {key: number; body: Buffer}[] = [];
	const addPartition = () =>
		partitions.push({oldest: 0, end: 0, leader: partitions.length % brokers, epochStarts: [0], batches: []});
	const secured = (plain: Socket) =>
		demands.tls ? new TLSSocket(plain, {isServer: true, ...demands.tls}).on('error', () => undefined) : plain;
	const nodes = await Promise.all(
		Array.from({length: brokers}, (_, node) => serve(plain => talk(secured(plain), node))),
	);

	function talk(socket: Socket, node: number) {
		let received = Buffer.alloc(0);
		let isLoggedIn = demands.password === undefined;
		socket.on('data', bytes => {
			received = Buffer.concat([received, bytes]);
			while (received.length >= 4 && received.length >= 4 + received.readInt32BE()) {
				const body = received.subarray(4, 4 + received.readInt32BE());
				const cursor = new Cursor(body);
				const [key, , correlation] = [cursor.int16(), cursor.int16(), cursor.int32()];
				received = received.subarray(4 + body.length);
				cursor.bytes(cursor.int16());
				requests.push({key, body});
				isLoggedIn ||= key === AUTHENTICATE && body.toString().endsWith(`\0me\0${demands.password}`);
				if (!isLoggedIn && key < HANDSHAKE) {
					socket.end();
					return;
				}

				const answer = Buffer.concat([int32(correlation), ...answerTo(key, cursor, node, isLoggedIn)]);
				setTimeout(() => socket.write(Buffer.concat([int32(answer.length), answer])), key === FETCH ? 10 : 0);
			}
		});
	}

	function answerTo(key: number, cursor: Cursor, node: number, isLoggedIn: boolean): Buffer[] {
		const eachPartition = (skip: number, answer: (log: Log, id: Buffer) => Buffer[]) => {
			cursor.skip(skip + 4 + string('logs').length);
			const answers = cursor.list(() => {
				const id = cursor.int32();
				return answer(partitions[id]!, int32(id));
			});
			return list([[string('logs'), list(answers)]]);
		};

		switch (key) {
			case VERSIONS:
				return [int16(0), list(apis.map(([api, newest]) => [Number(api), 0, newest].map(int16)))];
			case HANDSHAKE:
				return [int16(0), list([[string('PLAIN')]])];
			case AUTHENTICATE:
				return [int16(isLoggedIn ? 0 : 58), string(isLoggedIn ? '' : 'Invalid username or password'), int32(0)];
			case METADATA:
				return metadata();
			case OFFSETS:
				return [eachPartition(4, (log, id) => [id, int16(0), int64(-1), int64(offsetAt(log, cursor.int64()))])];
			case EPOCH_END:
				return [int32(0), eachPartition(4, (log, id) => [int16(0), id, ...epochEnd(log, cursor)])];
			default:
				return [int32(0), eachPartition(17, (log, id) => [id, ...fetched(log, node, cursor.int64(), cursor.int32())])];
		}
	}

	function metadata() {
		const addresses = list(nodes.map(({port}, node) => [int32(node), string('127.0.0.1'), int32(port), string('')]));
		const leaders = partitions.map(({isOffline, leader}, id) => [
			int16(isOffline ? 5 : 0),
			...[id, isOffline ? -1 : leader, 0, 0].map(int32),
		]);
		const topic = [int16(partitions.length > 0 ? 0 : 3), string('logs'), Buffer.from([0]), list(leaders)];
		return [int32(0), addresses, string('test'), int32(1), list([topic])];
	}

	Array.from({length: count}, addPartition);
	return {
		...nodes[0]!,
		url: `kafka://127.0.0.1:${nodes[0]!.port}/logs`,
		nodes,
		partitions,
		requests,
		addPartition,
		produce(id: number, values: string[], options?: BatchOptions) {
			const log = partitions[id]!;
			const {time = Date.now()} = options ?? {};
			const bytes = batchOf(log.end, values, {epoch: log.epochStarts.length - 1, time, ...options});
			log.batches.push({first: log.end, next: log.end + values.length, time, bytes});
			log.end += values.length;
		},
		/** A new leader takes over that has the messages only up to `end`. */
		truncate(id: number, end: number) {
			const log = partitions[id]!;
			log.batches = log.batches.filter(({next}) => next <= end);
			log.end = end;
			log.epochStarts = [...log.epochStarts.map(start => Math.min(start, end)), end];
		},
	};
}

function offsetAt(log: Log, time: number) {
	if (time < 0) {
		return time === -2 ? log.oldest : log.end;
	}

	return log.batches.find(batch => batch.time >= time)?.first ?? -1;
}

function epochEnd(log: Log, cursor: Cursor) {
	const [, epoch] = [cursor.int32(), cursor.int32()];
	const isKnown = epoch < log.epochStarts.length;
	return [int32(isKnown ? epoch : -1), int64(isKnown ? (log.epochStarts[epoch + 1] ?? log.end) : -1)];
}

function fetched(log: Log, node: number, offset: number, most: number) {
	const range = offset < log.oldest || offset > log.end ? OUT_OF_RANGE : 0;
	const code = log.isOffline || log.leader !== node ? NOT_LEADER : log.refuse?.() || range;
	const batches = code === 0 ? log.batches.filter(({next}) => next > offset).map(({bytes}) => bytes) : [];
	const size = batches.reduce((sum, {length}) => sum + length, 0);
	const bytes = Buffer.concat(batches, Math.min(size, Math.max(most, batches[0]?.length ?? 0)));
	return [int16(code), int64(log.end), int64(log.end), list([]), int32(bytes.length), bytes];
}
