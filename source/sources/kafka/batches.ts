import {causeOf} from '../../support/errors.ts';
import {decompress} from './codecs.ts';
import {Cursor} from './cursor.ts';
import type {Fetched} from './fetch.ts';

export type KafkaMessage = {readonly offset: number; readonly value: Buffer};

export type KafkaBatch = {
	readonly first: number;
	/** The offset after it. Compaction and transactions leave offsets that have no message. */
	readonly next: number;
	/** That of the leader which wrote it. */
	readonly epoch: number;
	/** Of its newest message, in milliseconds. */
	readonly time: number;
	readonly messages: readonly KafkaMessage[];
	/** Why its messages cannot be read. */
	readonly fault?: string;
};

// Places in the header of a record batch.
const LENGTH = 8;
const EPOCH = 12;
const MAGIC = 16;
const ATTRIBUTES = 21;
const LAST_OFFSET_DELTA = 23;
const NEWEST_TIME = 35;
const PRODUCER = 43;
const COUNT = 57;
const RECORDS = 61;

const NO_EPOCH = -1;
const CODEC = 0x07;
const TRANSACTIONAL = 0x10;
const CONTROL = 0x20;

/** Unpacks one batch at a time. Transaction markers and aborted transactions give no messages. */
export function* batchesOf({batches, aborted}: Pick<Fetched, 'batches' | 'aborted'>): Generator<KafkaBatch> {
	const comingAborts = aborted.toSorted((a, b) => a.from - b.from);
	const aborting = new Set<string>();
	for (const bytes of wholeBatches(batches)) {
		const first = new Cursor(bytes).int64();
		if (!isModern(bytes)) {
			const fault = 'the message format is older than Kafka 0.11';
			yield {first, next: first + 1, epoch: NO_EPOCH, time: 0, messages: [], fault};
			continue;
		}

		const next = first + bytes.readInt32BE(LAST_OFFSET_DELTA) + 1;
		const attributes = bytes.readInt16BE(ATTRIBUTES);
		const producer = bytes.toString('hex', PRODUCER, PRODUCER + 8);
		while (comingAborts[0] && comingAborts[0].from < next) {
			aborting.add(comingAborts.shift()!.producer);
		}

		if (attributes & CONTROL) {
			aborting.delete(producer);
		}

		const isHidden = attributes & CONTROL || (attributes & TRANSACTIONAL && aborting.has(producer));
		const header = {first, next, epoch: bytes.readInt32BE(EPOCH), time: Number(bytes.readBigInt64BE(NEWEST_TIME))};
		yield {...header, ...(isHidden ? {messages: []} : unpack(bytes, first, attributes & CODEC))};
	}
}

/** The leader epoch of the last whole batch. Undefined when no batch is whole. */
export function newestEpochIn(batches: Buffer): number | undefined {
	let epoch: number | undefined;
	for (const bytes of wholeBatches(batches)) {
		epoch = isModern(bytes) ? bytes.readInt32BE(EPOCH) : NO_EPOCH;
	}

	return epoch;
}

function* wholeBatches(batches: Buffer): Generator<Buffer> {
	for (let rest = batches; rest.length > MAGIC; ) {
		const size = LENGTH + 4 + rest.readUInt32BE(LENGTH);
		if (size > rest.length) {
			return;
		}

		yield rest.subarray(0, size);
		rest = rest.subarray(size);
	}
}

function isModern(batch: Buffer): boolean {
	return batch[MAGIC] === 2 && batch.length >= RECORDS;
}

function unpack(bytes: Buffer, first: number, codec: number): Pick<KafkaBatch, 'messages' | 'fault'> {
	const count = bytes.readInt32BE(COUNT);
	const messages: KafkaMessage[] = [];
	try {
		const cursor = new Cursor(decompress(count > 0 ? codec : 0, bytes.subarray(RECORDS)));
		while (messages.length < count) {
			const end = cursor.varint() + cursor.at;
			cursor.skip(1); // The attributes
			cursor.varint(); // The time
			const offset = first + cursor.varint();
			cursor.skip(Math.max(0, cursor.varint())); // The key
			messages.push({offset, value: cursor.bytes(cursor.varint())});
			cursor.skip(end - cursor.at); // The headers
		}

		return {messages};
	} catch (error) {
		return {messages: [], fault: error instanceof RangeError ? 'the data is cut off or damaged' : causeOf(error)};
	}
}
