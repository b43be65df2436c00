import type {Reader, ReaderOptions} from '../records/types.ts';
import type {StreamFile} from '../sources/types.ts';
import {formatBytes} from '../support/numbers.ts';
import type {ChannelInfo} from './channel.ts';
import type {RecordSplitter} from './record-splitter.ts';

/** The part of a file that lies before where its stream starts. Both ends are starts of records. */
export type Backlog = {
	readonly channel: ChannelInfo;
	readonly file: StreamFile;
	readonly reader: Reader;
	readonly readerOptions: ReaderOptions;
	readonly start: number;
	readonly end: number;
};

type Readable = Pick<StreamFile, 'read'>;

const PROBE_SIZE = 32 * 1024;
const buffer = Buffer.allocUnsafeSlow(PROBE_SIZE);

/** The start of a record about `distance` bytes before `end`, or `start` when there is none between. */
export function recordStartBefore(
	file: Readable,
	reader: Reader,
	start: number,
	end: number,
	distance: number,
): number {
	for (let back = distance; end - back > start; back *= 2) {
		const probe = buffer.subarray(0, Math.min(PROBE_SIZE, back));
		const found = reader.findRecordStart(probe.subarray(0, Math.max(0, file.read(probe, end - back))));
		if (found >= 0) {
			return end - back + found;
		}
	}

	return start;
}

/** Gives the cutter up to `size` more bytes of the file, and ends its last record at `end`. False if they are gone. */
export function feed(cutter: RecordSplitter, file: Readable, end: number, size: number): boolean {
	const room = cutter.room(Math.min(size, end - cutter.position));
	const length = file.read(room, cutter.position);
	if (length > 0) {
		cutter.write(room.subarray(0, length));
	}

	if (length <= 0 || cutter.position >= end) {
		cutter.flush();
	}

	return length > 0;
}

export function lostBacklog(channel: ChannelInfo, bytes: number): string {
	return `${channel.name}: ${formatBytes(bytes)} were truncated or removed before they could be counted`;
}
