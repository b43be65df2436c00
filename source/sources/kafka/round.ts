import {sleep} from '../../support/backoff.ts';

export type Task = (stop: AbortSignal) => Promise<void>;

/** Runs the tasks until the first of them ends or fails, which stops the others, or until the signal. */
export async function runRound(tasks: readonly Task[], signal: AbortSignal): Promise<void> {
	const round = new AbortController();
	const stop = (): void => round.abort();
	signal.addEventListener('abort', stop);
	try {
		if (!signal.aborted) {
			const stopped = new Promise(resolve => round.signal.addEventListener('abort', resolve));
			// A task that still waits for a broker is left behind. It does nothing with the answer.
			await Promise.race([stopped, ...tasks.map(task => task(round.signal))]);
		}
	} finally {
		signal.removeEventListener('abort', stop);
		stop();
	}
}

/** A task that repeats a step, after each pause. */
export function every(pause: number, step: () => Promise<unknown>): Task {
	return async stop => {
		for (await sleep(pause, stop); !stop.aborted; await sleep(pause, stop)) {
			await step();
		}
	};
}
