import fs from 'node:fs';
import {feed} from '../engine/backlog.ts';
import {RecordSplitter} from '../engine/record-splitter.ts';
import {compileScope, type Scope} from '../query/scope.ts';
import {Rows} from '../records/rows.ts';
import type {Reader, ReaderOptions} from '../records/types.ts';
import type {SavedSummary, Summary} from './summary.ts';

/** A file cut into ranges of whole records, which threads take one at a time. Plain data. */
export type RangeJob = {
	readonly source: string;
	readonly fd: number;
	/** Range `n` lies between `bounds[n]` and `bounds[n + 1]`. */
	readonly bounds: readonly number[];
	/** The next range to take, in shared memory. */
	readonly next: Int32Array;
	readonly reader: ReaderOptions;
	readonly scope: Scope;
	readonly fields: readonly string[];
};

export type RangeTotals = {records: number; cut: number; lostBytes: number};
export type RangeResult = {readonly summary: SavedSummary; readonly totals: RangeTotals};

// Large, so that what runs once a read never gets hot enough to be worth compiling.
const READ_SIZE = 512 * 1024;

/** Counts ranges into the summary until none is left, pausing after each. */
export function* countRanges(job: RangeJob, reader: Reader, summary: Summary, totals: RangeTotals): Generator<void> {
	const filter = compileScope(job.scope);
	const matches = new Rows(8192);
	const file = {read: (into: Buffer, offset: number): number => fs.readSync(job.fd, into, 0, into.length, offset)};
	for (let range = Atomics.add(job.next, 0, 1); range + 1 < job.bounds.length; range = Atomics.add(job.next, 0, 1)) {
		const end = job.bounds[range + 1]!;
		const cutter = new RecordSplitter(job.source, reader, job.bounds[range]!, {
			settle(batch) {
				totals.records += batch.count;
				summary.add(filter ? batch.where(filter.select(batch), matches) : batch);
			},
			cut() {
				totals.cut++;
			},
		});
		let readable = true;
		while (readable && cutter.position < end) {
			readable = feed(cutter, file, end, READ_SIZE);
		}

		totals.lostBytes += end - cutter.position;
		yield;
	}
}
