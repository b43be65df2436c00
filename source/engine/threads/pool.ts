import fs from 'node:fs';
import {availableParallelism} from 'node:os';
import {startWorker} from '../../support/bundle.ts';
import {attempt} from '../../support/errors.ts';
import {keepYoungGenerationSmall, youngGenerationOfWorker} from '../../support/tune.ts';
import type {WorkerRequest} from './messages.ts';

// Below this a thread is still warming up when the work is done.
const BYTES_PER_THREAD = 24 * 1024 * 1024;
// Each thread takes about 20 MB, and more than these seldom get their bytes fast enough.
const MOST_THREADS = 8;
// The monitor runs for weeks, and should not hold a thread's memory between questions.
const IDLE_MS = 5000;

// V8 reserves this many addresses for a thread's code, heap and WebAssembly, and aborts the process if it is refused.
const ADDRESSES_PER_THREAD = 12 * 1024 ** 3;

const pool: ScanThread[] = [];

/** A worker that scans beside the main thread. It ends by itself when it has had no job for a while. */
export class ScanThread {
	readonly #worker = startWorker({resourceLimits: {maxYoungGenerationSizeMb: youngGenerationOfWorker()}});
	readonly #waiting: {resolve(reply: unknown): void; reject(error: unknown): void}[] = [];
	/** The ids of the jobs that it holds. */
	readonly #jobs = new Set<number>();
	#failure: unknown;
	readonly #idleTimer = setTimeout(() => this.endIfIdle(), IDLE_MS).unref();

	constructor() {
		this.#worker.on('message', reply => {
			this.#waiting.shift()!.resolve(reply);
			if (this.#waiting.length === 0) {
				this.#worker.unref();
				this.#idleTimer.refresh();
			}
		});
		this.#worker.on('online', keepYoungGenerationSmall);
		this.#worker.on('error', error => {
			this.#failure = error;
			this.#leavePool();
			for (const {reject} of this.#waiting.splice(0)) {
				reject(error);
			}
		});
		this.#worker.unref();
	}

	ask<Reply>(request: WorkerRequest): Promise<Reply> {
		if (this.#failure) {
			return Promise.reject(this.#failure);
		}

		if (request.type === 'save') {
			this.#jobs.delete(request.job.id);
		} else {
			this.#jobs.add(request.job.id);
		}

		this.#worker.ref();
		this.#worker.postMessage(request);
		return new Promise((resolve, reject) => {
			this.#waiting.push({resolve, reject});
		});
	}

	async endIfIdle(): Promise<void> {
		if (this.#waiting.length === 0 && this.#jobs.size === 0) {
			this.#leavePool();
			await this.#worker.terminate();
		}
	}

	#leavePool(): void {
		if (pool.includes(this)) {
			pool.splice(pool.indexOf(this), 1);
		}
	}
}

/** The workers that are worth running beside the main thread for this many bytes. It starts any that are missing. */
export function threadsFor(bytes: number): ScanThread[] {
	const worthwhile = Math.floor(bytes / BYTES_PER_THREAD);
	if (worthwhile < 2) {
		return [];
	}

	const wanted = Math.min(mostThreads(), worthwhile) - 1;
	while (pool.length < wanted) {
		pool.push(new ScanThread());
	}

	return pool.slice(0, wanted);
}

/** How many threads this process can keep busy, the main thread among them. */
export function mostThreads(): number {
	const fitting = Math.floor(addressLimit() / ADDRESSES_PER_THREAD);
	return Math.max(1, Math.min(MOST_THREADS, availableParallelism(), fitting));
}

/** What `ulimit -v` or systemd's `LimitAS` allows, in bytes. */
function addressLimit(): number {
	const limits = attempt(() => fs.readFileSync('/proc/self/limits', 'latin1')) ?? '';
	return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Number.POSITIVE_INFINITY);
}

/** Frees the workers' memory now, for a command that needs much of its own next. */
export async function endIdleThreads(): Promise<void> {
	await Promise.all([...pool].map(thread => thread.endIfIdle()));
}
