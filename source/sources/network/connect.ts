import {UsageError} from '../../support/errors.ts';
import {contextOf, keepTrying} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';
import {parseAddress} from './address.ts';
import {readConnection} from './connection.ts';
import {dial} from './dial.ts';

/** What a TCP server sends. While following, it connects again whenever the connection ends. */
export function createSource(name: string, options: SourceOptions): Source {
	if (/^(?!tcp:)[a-z]+:\/\//i.test(name)) {
		throw new UsageError(`--connect speaks only TCP, not ${name}`);
	}

	const address = parseAddress(name, '--connect HOST:PORT');
	return {
		name,
		async run(sink, signal) {
			const context = contextOf(name, sink, signal, options.follow);
			sink.ready();
			await keepTrying(context, async () => {
				const socket = await dial(address, signal);
				context.channel.status('reading');
				await readConnection(socket, context, options);
				if (options.follow) {
					throw new Error('the server closed the connection');
				}
			});
		},
	};
}
