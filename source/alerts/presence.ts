import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {debug} from '../support/debug.ts';
import {causeOf} from '../support/errors.ts';
import {digest} from './message.ts';
import {defaultStateFile, realPathOf} from './state/location.ts';
import {isLocked} from './state/lock.ts';

const SOCKET_LIST = '/proc/net/unix';

/**
 * Lets monitors know that a `watch` runs on this configuration, until the process ends. The sign is an abstract socket,
 * which other users can see too, wherever the state is kept. Nothing is ever read from it.
 */
export function announceWatch(configFile: string): void {
	if (process.platform === 'linux') {
		net
			.createServer(socket => socket.destroy())
			.on('error', error => debug('presence', causeOf(error)))
			.listen(`\0${nameOf(configFile)}${process.pid}`)
			.unref();
	}
}

export function isWatched(configFile: string): boolean {
	try {
		if (fs.readFileSync(SOCKET_LIST, 'latin1').includes(`@${nameOf(configFile)}`)) {
			return true;
		}
	} catch (error) {
		debug('presence', causeOf(error));
	}

	// Other systems have no abstract sockets, and the first release makes none.
	return isLocked(defaultStateFile(configFile));
}

function nameOf(configFile: string): string {
	return `logvisor-watch-${digest(realPathOf(path.resolve(configFile)))}-`;
}
