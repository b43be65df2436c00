import {UsageError} from '../../support/errors.ts';
import {retryingSource} from '../retry.ts';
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
	return retryingSource(name, options.follow, async context => {
		context.sink.ready();
		const socket = await dial(address, context.signal);
		context.channel.status('reading');
		await readConnection(socket, context, options);
		if (options.follow) {
			throw new Error('the server closed the connection');
		}
	});
}
