import {parentPort} from 'node:worker_threads';
import {createReader, prepareReaders} from '../formats/reader.ts';
import {Miner} from '../stats/groups/miner.ts';
import {tuneForCounting} from '../support/tune.ts';
import {countRanges, type RangeJob, type RangeResult} from './ranges.ts';
import {Summary} from './summary.ts';

parentPort!.on('message', async (job: RangeJob) => {
	await prepareReaders(job.reader);
	// The threads are the last to load their code.
	tuneForCounting();
	const summary = new Summary(new Miner(), job.fields);
	const totals = {records: 0, cut: 0, lostBytes: 0};
	Array.from(countRanges(job, createReader(job.reader), summary, totals));
	const saved = summary.save();
	// The large tables move to the main thread, and are not copied.
	const tables = [saved.stats.clients, saved.stats.paths, ...saved.fields];
	const moved = tables.flatMap(({hashes, counts, bounds, text}) => [hashes, counts, bounds, text]);
	const buffers = moved.map(({buffer}) => buffer as ArrayBuffer);
	parentPort!.postMessage({summary: saved, totals} satisfies RangeResult, buffers);
});
