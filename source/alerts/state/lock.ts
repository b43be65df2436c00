import {randomBytes} from 'node:crypto';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {backoff, sleep} from '../../support/backoff.ts';
import {causeOf, codeOf, Failure} from '../../support/errors.ts';
import {digest} from '../message.ts';

const TRIES = 4;

/**
 * Claims the state file for this process, and returns what gives it up. The claim is a socket beside the file, with the
 * pid in its name. It counts only while someone listens, which the kernel ends with the process, so unlike a pid file
 * it cannot go stale. Each contender listens first and looks for others second, so two can never both miss the other.
 */
export async function lockState(file: string): Promise<() => void> {
	const directory = fs.openSync(path.dirname(file), 'r');
	// A socket's path can have only about a hundred bytes.
	const shortcut = `/proc/self/fd/${directory}`;
	const place = fs.existsSync(shortcut) ? shortcut : path.dirname(file);
	const prefix = `.lock-${digest(path.basename(file)).slice(0, 8)}-`;
	let holder: string | undefined;
	try {
		for (let tried = 0; tried < TRIES; tried++) {
			const own = `${prefix}${process.pid}-${randomBytes(3).toString('hex')}`;
			const server = net.createServer(socket => socket.destroy()).unref();
			await once(server.listen(path.join(place, own)), 'listening');
			holder = await findHolder(place, name => name.startsWith(prefix) && name !== own);
			// A rival that looked just before we listened has cleared our socket away as a dead one.
			if (holder === undefined && fs.existsSync(path.join(place, own))) {
				return () => {
					server.close();
					fs.closeSync(directory);
				};
			}

			// Two that start together both step back, and one of them then comes first.
			server.close();
			await sleep(backoff(tried, 10 + Math.random() * 40));
		}
	} catch (error) {
		fs.closeSync(directory);
		throw new Failure(`${file}: cannot lock the state: ${causeOf(error)}`);
	}

	fs.closeSync(directory);
	const pid = holder ? ` (pid ${Number.parseInt(holder.slice(prefix.length), 10)})` : '';
	throw new Failure(`another watch${pid} is using the state ${file}; stop it, or give this one its own --state`);
}

async function findHolder(place: string, isRival: (name: string) => boolean): Promise<string | undefined> {
	for (const name of fs.readdirSync(place).filter(isRival)) {
		if (await isListening(path.join(place, name))) {
			return name;
		}

		fs.rmSync(path.join(place, name), {force: true});
	}

	return undefined;
}

async function isListening(address: string): Promise<boolean> {
	const socket = net.connect(address);
	try {
		await once(socket, 'connect');
		return true;
	} catch (error) {
		return codeOf(error) !== 'ECONNREFUSED' && codeOf(error) !== 'ENOENT';
	} finally {
		socket.destroy();
	}
}
