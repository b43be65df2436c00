import {parseAddress} from '../../sources/network/address.ts';
import {dial} from '../../sources/network/dial.ts';
import type {Target, TargetOptions} from './types.ts';
import {writeTo} from './writable.ts';

/** Sends lines to a TCP server. */
export async function open(name: string, {signal}: TargetOptions): Promise<Target> {
	const socket = await dial(parseAddress(name, 'tcp://[HOST]:PORT'), signal);
	// A fault shows in the next write. What the server says is read, or closing would reset the connection.
	socket.on('error', () => undefined).resume();
	return {
		async write(lines) {
			if (!socket.writable) {
				throw socket.errored ?? new Error('the server closed the connection');
			}

			await writeTo(socket, lines, signal);
		},
		close: async () => void socket.end().unref(),
	};
}
