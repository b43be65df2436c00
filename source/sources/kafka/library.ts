// The one place that reaches inside kafkajs, which is pinned for it. Its connections, SASL and request codecs are used,
// but not its consumer, which cannot read without joining a group, and which skips expired messages without a word.
import type {Socket} from 'node:net';
import assigner from 'kafkajs/src/consumer/assignerProtocol.js';
import loggers from 'kafkajs/src/loggers/index.js';
import Connection from 'kafkajs/src/network/connection.js';
import LibraryEncoder from 'kafkajs/src/protocol/encoder.js';
import errors from 'kafkajs/src/protocol/error.js';
import libraryApiKeys from 'kafkajs/src/protocol/requests/apiKeys.js';
import protocol from 'kafkajs/src/protocol/requests/index.js';

type Versions = Record<number, {minVersion: number; maxVersion: number}>;

type Encoding = {writeInt32(value: number): Encoding; writeString(value: string): Encoding};

export type Exchange = {
	readonly request: {
		readonly apiKey: number;
		readonly apiVersion: number;
		readonly apiName: string;
		encode(): Promise<Encoding>;
	};
	readonly response: {decode(payload: Buffer): Promise<unknown>; parse(decoded: unknown): Promise<unknown>};
};

export type KafkaProtocol = {
	connect(): Promise<unknown>;
	authenticate(): Promise<void>;
	send(exchange: Exchange): Promise<unknown>;
	setVersions(versions: Versions): void;
	setSupportAuthenticationProtocol(isSupported: boolean): void;
	processData(bytes: Buffer): void;
	/** The size of the answer that it is waiting to complete. */
	readonly bytesNeeded: number;
	readonly requestQueue: {pending: unknown[]; scheduleCheckPendingRequests(): void; destroy(): void};
};

type Assignment = {version: number; assignment: Record<string, number[]>; userData: Buffer};

const LARGEST_ANSWER = 128 * 1024 * 1024;

const {requests, lookup} = protocol;
const logger: unknown = loggers.createLogger({level: 0, logCreator: () => () => undefined});

export const apiKeys: Readonly<Record<string, number>> = libraryApiKeys;

export const Encoder: new () => Encoding = LibraryEncoder;

export const {createErrorFromCode}: {createErrorFromCode(code: number): Error} = errors;

export const {
	MemberMetadata,
	MemberAssignment,
}: {
	MemberMetadata: {
		encode(metadata: {version: number; topics: string[]}): Buffer;
		decode(bytes: Buffer): {topics: string[]};
	};
	MemberAssignment: {encode(assignment: Assignment): Buffer; decode(bytes: Buffer): Assignment | null};
} = assigner;

/** `onNonsense` is called when what arrives is not Kafka's protocol. */
export function createProtocol(
	options: object,
	socketFactory: (options: {onConnect(): void}) => Socket,
	onNonsense: () => void,
): KafkaProtocol {
	const connection: KafkaProtocol = new Connection({...options, logger, socketFactory, enforceRequestTimeout: false});
	const queue = connection.requestQueue;
	const schedule = queue.scheduleCheckPendingRequests.bind(queue);
	// Left alone, it sets itself a new timer every millisecond for as long as the connection is idle.
	queue.scheduleCheckPendingRequests = () => (queue.pending.length > 0 ? schedule() : undefined);
	const processData = connection.processData.bind(connection);
	// Left alone, it throws inside a socket's event, or gathers whatever size a stranger's first bytes spell.
	connection.processData = bytes => {
		try {
			processData(bytes);
		} catch {
			onNonsense();
		}

		if (connection.bytesNeeded > LARGEST_ANSWER) {
			onNonsense();
		}
	};

	return connection;
}

/** A request in the newest version that both sides know. */
export function exchangeOf(api: string, versions: Versions | undefined, fields: object): Exchange {
	return (versions ? lookup(versions)(apiKeys[api], requests[api]) : requests[api].protocol({version: 0}))(fields);
}
