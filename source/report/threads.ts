import {once} from 'node:events';
import {availableParallelism} from 'node:os';
import {Worker} from 'node:worker_threads';
import type {RangeJob, RangeResult} from './ranges.ts';

// Below this a thread is still warming up when the work is done.
const BYTES_PER_THREAD = 24 * 1024 * 1024;
const MOST_THREADS = 4;

/** The worker threads that count beside the main one. */
export class Threads {
	readonly #workers: Worker[] = [];

	/** Starts as many as pay for a file of this size, and says how many that is. */
	prepare(bytes: number): number {
		const wanted = Math.min(MOST_THREADS, availableParallelism(), Math.floor(bytes / BYTES_PER_THREAD)) - 1;
		while (this.#workers.length < wanted) {
			this.#workers.push(new Worker(new URL('worker.js', import.meta.url)));
		}

		return Math.max(0, wanted);
	}

	run(job: RangeJob, count: number): Promise<RangeResult[]> {
		return Promise.all(
			this.#workers.slice(0, count).map(async worker => {
				worker.postMessage(job);
				return (await once(worker, 'message'))[0] as RangeResult;
			}),
		);
	}
}
