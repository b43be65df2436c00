import {setImmediate} from 'node:timers/promises';
import {type Backlog, lostBacklog, recordStartBefore} from '../engine/backlog.ts';
import type {Engine} from '../engine/engine.ts';
import {countRanges, type RangeJob} from './ranges.ts';
import type {Summary} from './summary.ts';
import type {Threads} from './threads.ts';

const RANGE_SIZE = 2 * 1024 * 1024;

/** Counts a large file's backlog on several threads. False when that would not pay, and nothing was counted. */
export async function countInParallel(
	backlog: Backlog,
	engine: Engine,
	summary: Summary,
	threads: Threads,
): Promise<boolean> {
	const {file, reader, start, end, channel} = backlog;
	const workers = threads.prepare(end - start);
	const held = workers > 0 ? file.hold() : undefined;
	if (!held) {
		return false;
	}

	const bounds = [end];
	while (bounds.at(-1)! > start) {
		bounds.push(recordStartBefore(file, reader, start, bounds.at(-1)!, RANGE_SIZE));
	}

	const job: RangeJob = {
		source: channel.name,
		fd: held.fd,
		bounds: bounds.reverse(),
		next: new Int32Array(new SharedArrayBuffer(4)),
		reader: backlog.readerOptions,
		scope: engine.options.scope ?? {},
		fields: [...summary.fields.keys()],
	};
	const results = threads.run(job, workers);
	const own = {records: 0, cut: 0, lostBytes: 0};
	for (const _ of countRanges(job, reader, summary, own)) {
		await setImmediate();
		if (engine.stopped) {
			Atomics.store(job.next, 0, bounds.length);
		}
	}

	const all = [own];
	for (const result of await results) {
		summary.merge(result.summary);
		all.push(result.totals);
	}

	held.release();
	for (const {records, cut, lostBytes} of all) {
		engine.noteRecords(channel, reader, records);
		if (cut > 0) {
			engine.noteCut(channel, cut);
		}

		if (lostBytes > 0) {
			engine.notice(lostBacklog(channel, lostBytes));
		}
	}

	return true;
}
