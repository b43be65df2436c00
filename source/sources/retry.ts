import {backoff, sleep} from '../support/backoff.ts';
import {causeOf} from '../support/errors.ts';
import type {Channel, Sink} from './types.ts';

/** An attempt that lasted this long had been working, so the next wait is a short one again. */
const HEALTHY_MS = 10_000;

/** A fault that trying again cannot mend. */
export class LastingFault extends Error {}

export type Attempts = {
	readonly sink: Sink;
	readonly channel: Channel;
	readonly signal: AbortSignal;
	/** Whether a fault is tried again. Otherwise it fails the channel. */
	readonly follow: boolean;
};

/** Runs `attempt` until it resolves. Each fault goes to the channel's status, and is tried again with backoff. */
export async function keepTrying(
	{sink, channel, signal, follow}: Attempts,
	attempt: () => Promise<void>,
): Promise<void> {
	for (let failures = 0; !signal.aborted; failures++) {
		const started = performance.now();
		try {
			await attempt();
			break;
		} catch (error) {
			if (signal.aborted) {
				break;
			}

			// The other sources must not wait for one that is down.
			sink.ready();
			if (!follow || error instanceof LastingFault) {
				channel.status('failed', causeOf(error));
				return;
			}

			channel.status('retrying', causeOf(error));
			failures = performance.now() - started > HEALTHY_MS ? 0 : failures;
			await sleep(backoff(failures), signal);
		}
	}

	channel.status('ended');
}
