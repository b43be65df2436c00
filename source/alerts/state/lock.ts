import {randomBytes} from 'node:crypto';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {backoff, sleep} from '../../support/backoff.ts';
import {causeOf, codeOf, Failure} from '../../support/errors.ts';
import {makeDirectory} from '../../support/paths.ts';
import {digest} from '../message.ts';
import {isDiskFull} from './location.ts';

const TRIES = 4;
const RETRY_MS = 5000;

/** Claims the state file for this process, and returns what gives it up. */
export async function lockState(file: string, notice: (text: string) => void): Promise<() => void> {
	try {
		return await lockBeside(file);
	} catch (error) {
		if (error instanceof Failure) {
			throw error;
		}

		if (!isDiskFull(error)) {
			throw new Failure(`${file}: cannot lock the state: ${causeOf(error)}`);
		}

		// A full disk is just when alerts are needed.
		const unlock = await lockWithoutDisk(file);
		notice(`${file}: cannot lock the state: ${causeOf(error)}; going on, and trying again`);
		return unlock;
	}
}

/** Whether a process that is still running has its lock beside this file. */
export function isLocked(file: string): boolean {
	const prefix = prefixOf(file);
	try {
		const locks = fs.readdirSync(path.dirname(file)).filter(name => name.startsWith(prefix));
		return locks.some(name => process.kill(Number.parseInt(name.slice(prefix.length), 10), 0));
	} catch {
		return false;
	}
}

/** Holds a name that needs no inode, which only Linux has, until there is room for the usual lock. */
async function lockWithoutDisk(file: string): Promise<() => void> {
	const server = net.createServer(socket => socket.destroy()).unref();
	if (process.platform === 'linux') {
		await once(server.listen(`\0logvisor-state-${digest(file)}`), 'listening').catch(error => {
			if (codeOf(error) === 'EADDRINUSE') {
				throw inUse(file);
			}
		});
	}

	let unlock: (() => void) | undefined;
	const timer = setInterval(async () => {
		unlock ??= await lockBeside(file).catch(() => undefined);
	}, RETRY_MS).unref();
	return () => {
		clearInterval(timer);
		server.close();
		unlock?.();
	};
}

/**
 * The lock is a socket beside the file, with the pid in its name. It counts only while someone listens, which the kernel
 * ends with the process, so unlike a pid file it cannot go stale. Each contender listens first and looks for others
 * second, so two can never both miss the other.
 */
async function lockBeside(file: string): Promise<() => void> {
	makeDirectory(path.dirname(file));
	const directory = fs.openSync(path.dirname(file), 'r');
	// A socket's path can have only about a hundred bytes.
	const shortcut = `/proc/self/fd/${directory}`;
	const place = fs.existsSync(shortcut) ? shortcut : path.dirname(file);
	const prefix = prefixOf(file);
	let holder: string | undefined;
	try {
		for (let tried = 0; tried < TRIES; tried++) {
			const own = `${prefix}${process.pid}-${randomBytes(3).toString('hex')}`;
			const server = net.createServer(socket => socket.destroy()).unref();
			const isRival = (name: string): boolean => name.startsWith(prefix) && name !== own;
			await once(server.listen(path.join(place, own)), 'listening').catch(async error => {
				// The holder may have taken the last inode.
				const rival = await findHolder(place, isRival);
				throw rival ? inUse(file, rival.slice(prefix.length)) : error;
			});
			holder = await findHolder(place, isRival);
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
		throw error;
	}

	fs.closeSync(directory);
	throw inUse(file, holder?.slice(prefix.length));
}

function prefixOf(file: string): string {
	return `.lock-${digest(path.basename(file)).slice(0, 8)}-`;
}

/** `holder` starts with its pid. */
function inUse(file: string, holder?: string): Failure {
	const pid = holder ? ` (pid ${Number.parseInt(holder, 10)})` : '';
	return new Failure(`another watch${pid} is using the state ${file}; stop it, or give this one its own --state`);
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
