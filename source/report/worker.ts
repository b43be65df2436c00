import {parentPort} from 'node:worker_threads';
import {createReader, prepareReaders} from '../formats/reader.ts';
import {Miner} from '../stats/groups/miner.ts';
import {countRanges, type RangeJob, type RangeResult} from './ranges.ts';
import {Summary} from './summary.ts';

parentPort!.on('message', async (job: RangeJob) => {
	await prepareReaders(job.reader);
	const summary = new Summary(new Miner(), job.fields);
	const totals = {records: 0, cut: 0, lostBytes: 0};
	Array.from(countRanges(job, createReader(job.reader), summary, totals));
	parentPort!.postMessage({summary: summary.save(), totals} satisfies RangeResult);
});
