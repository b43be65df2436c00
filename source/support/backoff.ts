import {setTimeout} from 'node:timers/promises';

/** The wait before retry number `attempt`, from 0: about `first`, doubling up to `most`, with jitter. */
export function backoff(attempt: number, first = 1000, most = 30_000): number {
	return Math.min(most, first * 2 ** attempt) * (0.8 + Math.random() * 0.4);
}

/** Waits, or returns early and quietly when the signal is aborted. */
export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
	await setTimeout(milliseconds, undefined, {signal}).catch(() => undefined);
}

/** Waits for the work, but no longer than this. It leaves no timer behind. */
export async function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
	const done = new AbortController();
	await Promise.race([work, sleep(milliseconds, done.signal)]).finally(() => done.abort());
}
