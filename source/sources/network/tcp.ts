import {once} from 'node:events';
import {createServer} from 'node:net';
import {debug} from '../../support/debug.ts';
import {causeOf, UsageError} from '../../support/errors.ts';
import {plural} from '../../support/numbers.ts';
import {Losses} from '../losses.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {Channel, Source} from '../types.ts';
import {parseAddress} from './address.ts';
import {readConnection} from './connection.ts';
import {KEEP_ALIVE_MS} from './dial.ts';
import {listenerSource} from './listener.ts';
import {senderFields} from './senders.ts';

const MOST_CONNECTIONS = 256;

/** Listens for lines and syslog over TCP. */
export function createSource(name: string, options: StreamOptions): Source {
	const address = parseAddress(name, 'tcp://[HOST]:PORT');
	const {maxConnections = MOST_CONNECTIONS} = options;
	if (!Number.isInteger(maxConnections) || maxConnections < 1) {
		throw new UsageError('--max-connections needs a whole number from 1 up');
	}

	return listenerSource(name, options, async (context, listening) => {
		const {sink, signal} = context;
		const readings = new Set<Promise<void>>();
		const refused = new Losses(count => {
			sink.notice(`${name}: ${plural(count, 'connection')} refused at the limit of ${maxConnections}`);
		});
		let lastCause: string | undefined;
		const unreadable = new Losses(count => sink.notice(`${name}: ${plural(count, 'sender')} ignored: ${lastCause}`));
		// One sender's binary data is no failure of the listener.
		const channel: Channel = {
			...context.channel,
			status(_, cause) {
				lastCause = cause;
				unreadable.add();
			},
		};
		const server = createServer({keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS}, socket => {
			const reading = readConnection(socket, {...context, channel}, options, senderFields(socket.remoteAddress))
				.catch((error: unknown) => debug('tcp', `${name}: ${causeOf(error)}`))
				.finally(() => readings.delete(reading));
			readings.add(reading);
		});
		server.maxConnections = maxConnections;
		server.on('drop', () => refused.add());
		await once(server.listen(address), 'listening');
		server.on('error', error => sink.notice(`${name}: cannot accept a connection: ${causeOf(error)}`));
		listening();
		if (!signal.aborted) {
			await once(signal, 'abort');
		}

		server.close();
		await Promise.all(readings);
		refused.flush();
		unreadable.flush();
	});
}
