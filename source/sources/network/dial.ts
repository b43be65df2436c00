import {once} from 'node:events';
import {connect, type Socket} from 'node:net';
import type {Address} from './address.ts';

const CONNECT_TIMEOUT_MS = 10_000;
/** How soon probes begin on a quiet connection, to find a peer that has vanished without a word. */
export const KEEP_ALIVE_MS = 30_000;

export async function dial(address: Address, signal: AbortSignal): Promise<Socket> {
	const socket = connect({...address, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS});
	const timer = setTimeout(() => socket.destroy(new Error('connection timed out')), CONNECT_TIMEOUT_MS);
	try {
		await once(socket, 'connect', {signal});
		return socket;
	} catch (error) {
		socket.destroy();
		throw error;
	} finally {
		clearTimeout(timer);
	}
}
