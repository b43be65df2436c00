import type {Socket} from 'node:net';
import {TLSSocket, type TLSSocketOptions} from 'node:tls';
import {Cursor} from '../../../source/sources/kafka/cursor.ts';
import {serve} from '../../helpers/streams.ts';
import {type BatchOptions, batchOf, int16, int32, int64, list, string} from './wire.ts';

type Log = {oldest: number; end: number; batches: {next: number; bytes: Buffer}[]; isOffline?: boolean};

const [FETCH, OFFSETS, METADATA, HANDSHAKE, VERSIONS, AUTHENTICATE] = [1, 2, 3, 17, 18, 36];
const versions = {[FETCH]: 4, [OFFSETS]: 1, [METADATA]: 4, [HANDSHAKE]: 1, [VERSIONS]: 0, [AUTHENTICATE]: 0};

/**
 * One broker with the topic `logs`, for what librdkafka's mock cluster cannot do: add partitions, expire messages,
 * take a partition offline, and demand TLS or a password. It knows no groups.
 */
export async function startBroker(count: number, demands: {password?: string; tls?: TLSSocketOptions} = {}) {
	const partitions: Log[] = [];
	const requests: {key: number; body: Buffer}[] = [];
	const addPartition = () => partitions.push({oldest: 0, end: 0, batches: []});
	const server = await serve(plain => {
		talk(demands.tls ? new TLSSocket(plain, {isServer: true, ...demands.tls}).on('error', () => undefined) : plain);
	});

	function talk(socket: Socket) {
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

				const answer = Buffer.concat([int32(correlation), ...answerTo(key, cursor, isLoggedIn)]);
				setTimeout(() => socket.write(Buffer.concat([int32(answer.length), answer])), key === FETCH ? 10 : 0);
			}
		});
	}

	function answerTo(key: number, cursor: Cursor, isLoggedIn: boolean): Buffer[] {
		const eachPartition = (skip: number, answer: (log: Log, asked: number) => Buffer[]) => {
			cursor.skip(skip + 4 + string('logs').length);
			const answers = cursor.list(() => {
				const id = cursor.int32();
				return [int32(id), ...answer(partitions[id]!, cursor.int64())];
			});
			return list([[string('logs'), list(answers)]]);
		};

		switch (key) {
			case VERSIONS:
				return [int16(0), list(Object.entries(versions).map(([api, newest]) => [Number(api), 0, newest].map(int16)))];
			case HANDSHAKE:
				return [int16(0), list([[string('PLAIN')]])];
			case AUTHENTICATE:
				return [int16(isLoggedIn ? 0 : 58), string(isLoggedIn ? '' : 'Invalid username or password'), int32(0)];
			case METADATA: {
				const brokers = list([[int32(1), string('127.0.0.1'), int32(server.port), string('')]]);
				const leaders = partitions.map(({isOffline}, id) => [
					int16(isOffline ? 5 : 0),
					...[id, isOffline ? -1 : 1, 0, 0].map(int32),
				]);
				const topic = [int16(partitions.length > 0 ? 0 : 3), string('logs'), Buffer.from([0]), list(leaders)];
				return [int32(0), brokers, string('test'), int32(1), list([topic])];
			}
			case OFFSETS:
				return [eachPartition(4, (log, time) => [int16(0), int64(-1), int64(time === -2 ? log.oldest : log.end)])];
			default:
				return [int32(0), eachPartition(17, (log, offset) => fetched(log, offset, cursor.int32()))];
		}
	}

	Array.from({length: count}, addPartition);
	return {
		...server,
		url: `kafka://127.0.0.1:${server.port}/logs`,
		partitions,
		requests,
		addPartition,
		produce(id: number, values: string[], options?: BatchOptions) {
			const log = partitions[id]!;
			log.batches.push({next: log.end + values.length, bytes: batchOf(log.end, values, options)});
			log.end += values.length;
		},
	};
}

function fetched(log: Log, offset: number, most: number) {
	const code = log.isOffline ? 6 : offset < log.oldest || offset > log.end ? 1 : 0;
	const batches = code === 0 ? log.batches.filter(({next}) => next > offset).map(({bytes}) => bytes) : [];
	const size = batches.reduce((sum, {length}) => sum + length, 0);
	const bytes = Buffer.concat(batches, Math.min(size, Math.max(most, batches[0]?.length ?? 0)));
	return [int16(code), int64(log.end), int64(log.end), list([]), int32(bytes.length), bytes];
}
