import {once} from 'node:events';
import type {Server} from 'node:net';
import {causeOf, UsageError} from '../../support/errors.ts';
import {plural} from '../../support/numbers.ts';
import {Losses} from '../losses.ts';
import {retryingSource, type SourceContext} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Source, SourceOptions} from '../types.ts';
import type {Address} from './address.ts';

type Serving = {
	readonly address: Address;
	/** The most connections at once. */
	readonly limit: number;
	readonly context: SourceContext;
	listening(): void;
};

const MOST_CONNECTIONS = 256;

/** A source that listens until it is stopped. `listen` calls `listening` once it has its port. */
export function listenerSource(
	name: string,
	options: SourceOptions,
	listen: (context: SourceContext, listening: () => void) => Promise<void>,
): Source {
	return retryingSource(name, options.follow, async context => {
		const {sink, channel} = context;
		sink.ready();
		await listen(context, () => {
			channel.status('reading');
			if (!options.follow) {
				sink.notice(`${name}: a listener has no end; reading until Ctrl-C`);
			}
		});
	});
}

export function connectionLimitOf({maxConnections = MOST_CONNECTIONS}: StreamOptions): number {
	if (!Number.isInteger(maxConnections) || maxConnections < 1) {
		throw new UsageError('--max-connections needs a whole number from 1 up');
	}

	return maxConnections;
}

/** Accepts connections until the stop. Those that are open then are the caller's to end. */
export async function serveUntilStop(server: Server, {address, limit, context, listening}: Serving): Promise<void> {
	const {name, sink, signal} = context;
	const refused = new Losses(count => {
		sink.notice(`${name}: ${plural(count, 'connection')} refused at the limit of ${limit}`);
	});
	server.maxConnections = limit;
	server.on('drop', () => refused.add());
	await once(server.listen(address), 'listening');
	server.on('error', error => sink.notice(`${name}: cannot accept a connection: ${causeOf(error)}`));
	listening();
	if (!signal.aborted) {
		await once(signal, 'abort');
	}

	server.close();
	refused.flush();
}
