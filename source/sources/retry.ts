import {backoff, sleep} from '../support/backoff.ts';
import {causeOf} from '../support/errors.ts';
import type {Channel, ChannelState, Sink, Source} from './types.ts';

/** An attempt that lasted this long had been working, so the next wait is a short one again. */
const HEALTHY_MS = 10_000;
const SLOW_START_MS = 5000;

/** A fault that trying again cannot mend. */
export class LastingFault extends Error {}

/** What a running source with one channel works with. */
export type SourceContext = {
	readonly name: string;
	readonly sink: Sink;
	readonly channel: Channel;
	readonly signal: AbortSignal;
	/** Whether a fault is tried again. Otherwise it fails the channel. */
	readonly follow: boolean;
};

export function contextOf(name: string, sink: Sink, signal: AbortSignal, follow: boolean): SourceContext {
	const channel = sink.channel(name);
	const slowStart = setTimeout(() => channel.status('waiting', 'still connecting'), SLOW_START_MS).unref();
	let last: ChannelState | undefined;
	let hasFailed = false;
	const status: Channel['status'] = (state, cause) => {
		clearTimeout(slowStart);
		// Decoding fails the channel while the source reads on, and neither that nor its end may hide the failure.
		if (!(hasFailed && (state === 'ended' || state === last))) {
			hasFailed = state === 'failed';
			last = hasFailed ? last : state;
			channel.status(state, cause);
		}
	};

	return {name, sink, signal, follow, channel: overriding(channel, {status})};
}

/** A source with one channel, which does nothing but keep trying. */
export function retryingSource(
	name: string,
	follow: boolean,
	attempt: (context: SourceContext) => Promise<void>,
): Source {
	return {
		name,
		async run(sink, signal) {
			const context = contextOf(name, sink, signal, follow);
			await keepTrying(context, () => attempt(context));
		},
	};
}

/** The same channel, with some of its methods replaced. */
export function overriding(channel: Channel, methods: Partial<Channel>): Channel {
	return {
		status: (state, cause) => channel.status(state, cause),
		lag: (amount, unit) => channel.lag(amount, unit),
		open: info => channel.open(info),
		close: () => channel.close(),
		notice: text => channel.notice?.(text),
		offerOlder: older => channel.offerOlder?.(older),
		...methods,
	};
}

/** Runs `attempt` until it resolves. Each fault goes to the channel's status, and is tried again with backoff. */
export async function keepTrying(
	{sink, channel, signal, follow}: SourceContext,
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
			if (performance.now() - started > HEALTHY_MS) {
				failures = 0;
			}

			await sleep(backoff(failures), signal);
		}
	}

	channel.status('ended');
}
