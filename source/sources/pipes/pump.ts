import {addAbortSignal, type Readable} from 'node:stream';
import {openDecoded} from '../decoding/index.ts';
import type {Channel, SourceOptions, Stream, StreamInfo} from '../types.ts';

/** Hands on each chunk, reading no further until it has been taken. A stop ends it quietly. */
export async function pump(input: Readable, stream: Pick<Stream, 'write'>, signal?: AbortSignal): Promise<void> {
	try {
		for await (const chunk of signal ? addAbortSignal(signal, input) : input) {
			await stream.write(chunk as Buffer);
		}
	} catch (error) {
		if (!signal?.aborted) {
			throw error;
		}
	}
}

/** A stream of bytes that arrive now. A merge by time does not wait for it while following. */
export function openLive(channel: Channel, options: SourceOptions, fields?: StreamInfo['fields']): Stream {
	const stream = openDecoded(channel, {live: true, fields}, options);
	stream.caughtUp();
	return stream;
}
