import fs from 'node:fs';
import {feed} from '../../engine/backlog.ts';
import {RecordSplitter} from '../../engine/record-splitter.ts';
import type {Batch} from '../../records/batch.ts';
import type {Reader, ReaderOptions} from '../../records/types.ts';

/** A file cut into ranges of whole records, which threads take one at a time. Plain data. */
export type FileRanges = {
	readonly source: string;
	readonly fd: number;
	readonly reader: ReaderOptions;
	/** Range `n` lies between `bounds[n]` and `bounds[n + 1]`. */
	readonly bounds: readonly number[];
	/** The next range to take, in shared memory. */
	readonly next: Int32Array;
};

export type RangeTotals = {records: number; cut: number; lostBytes: number};

// Large, so that what runs once a read never gets hot enough to be worth compiling.
const READ_SIZE = 512 * 1024;

/** Passes the records of ranges to `add` until no range is left, pausing after each. */
export function* readRanges(
	ranges: FileRanges,
	reader: Reader,
	add: (batch: Batch) => void,
	totals: RangeTotals,
): Generator<void> {
	const {bounds, next, fd} = ranges;
	const file = {read: (into: Buffer, offset: number): number => fs.readSync(fd, into, 0, into.length, offset)};
	for (let range = Atomics.add(next, 0, 1); range + 1 < bounds.length; range = Atomics.add(next, 0, 1)) {
		const end = bounds[range + 1]!;
		const splitter = new RecordSplitter(ranges.source, reader, bounds[range]!, {
			settle(batch) {
				totals.records += batch.count;
				add(batch);
			},
			cut() {
				totals.cut++;
			},
		});
		let readable = true;
		while (readable && splitter.position < end) {
			readable = feed(splitter, file, end, READ_SIZE);
		}

		totals.lostBytes += end - splitter.position;
		yield;
	}
}
