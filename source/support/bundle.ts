import {createRequire} from 'node:module';
import type {Worker, WorkerOptions} from 'node:worker_threads';

/** What source/launch.ts adds to `import.meta` in a release build, which has no node_modules and may have no files. */
export type Launcher = {
	loadChunk(name: string): unknown;
	/** The arguments for `new Worker`. */
	workerArguments(): [string, WorkerOptions];
};

const {launcher} = import.meta as {launcher?: Launcher};

/** The regex engine, for callers that cannot await an `import()`. */
export function requireRe2js(): typeof import('re2js') {
	return (launcher ? launcher.loadChunk('./re2js.js') : createRequire(import.meta.url)('re2js')) as never;
}

/** Starts a thread that runs the build's worker entry. */
export function startWorker(options: WorkerOptions = {}): Worker {
	const [entry, own] = launcher?.workerArguments() ?? [new URL('worker.js', import.meta.url), {}];
	// Not an import, so that a run without threads does not load them.
	const threads: typeof import('node:worker_threads') = createRequire(import.meta.url)('node:worker_threads');
	return new threads.Worker(entry, {...options, ...own});
}
