import type {Reader, ReaderOptions, StreamBytes} from '../records/types.ts';
import {findFieldLists} from './named/w3c/field-lists.ts';
import {createReader} from './reader.ts';

/**
 * The first reader of a stream. It looks over the file, or the first bytes of any other stream, for what no single
 * block can tell. Its `options` hold what it found, so later readers of the stream, on any thread, are made from those.
 */
export function openReader(options: ReaderOptions, known: StreamBytes | Buffer, offset = 0): Reader {
	const stream = Buffer.isBuffer(known) ? bytesOf(known) : known;
	const timeMarks = {marks: [], end: 0, lastTime: Number.NaN};
	const reader = createReader({...options, timeMarks, fieldLists: findFieldLists(stream, options.sample)});
	if (offset === 0) {
		reader.surveyTimes?.(stream);
	}

	return reader;
}

function bytesOf(bytes: Buffer): StreamBytes {
	return {size: bytes.length, read: (into, offset) => bytes.copy(into, 0, offset)};
}
