import fs from 'node:fs';
import path from 'node:path';
import {attempt} from '../../support/errors.ts';
import {inTurn} from '../../support/turns.ts';
import {namesIn} from '../directory-names.ts';

/** A server may hold a million sockets. It opens its logs early, so they have low numbers. */
const MOST_DESCRIPTORS = 1024;
const LOG_NAME = /[._-](?:log|out|err)$|\.log\.[a-z]+$|\.(?:jsonl|ndjson)$|^(?:log|stdout|stderr)$/i;
const LOG_DIRECTORY = /\/logs?\//i;
const NEVER_LOGS = /^\/(?:proc|sys|dev(?!\/shm\/))\/|^\/memfd:|\.journal$| \(deleted\)$/;
const OPEN_FOR_WRITING = 0o200;

/** `identity` is the device and the inode. */
export type OpenFile = {readonly path: string; readonly identity: string};

/** The files that processes hold open for writing, and that look like logs by their name or are their stdout or stderr. */
export async function openLogFiles(procDirectory: string, signal: AbortSignal): Promise<OpenFile[]> {
	const found = new Map<string, OpenFile>();
	const pids = namesIn(procDirectory).filter(name => /^\d+$/.test(name) && Number(name) !== process.pid);
	for (const pid of pids) {
		if (signal.aborted) {
			break;
		}

		for (const file of await inTurn(() => logsOf(path.join(procDirectory, pid, 'fd')))) {
			found.set(file.path, file);
		}
	}

	return [...found.values()];
}

function logsOf(directory: string): OpenFile[] {
	// The process may have closed a descriptor meanwhile, or have ended.
	const logOf = (fd: string): OpenFile | undefined =>
		attempt(() => logAt(path.join(directory, fd), fd === '1' || fd === '2'));
	return namesIn(directory, MOST_DESCRIPTORS).flatMap(fd => logOf(fd) ?? []);
}

function logAt(link: string, isOutput: boolean): OpenFile | undefined {
	const target = fs.readlinkSync(link);
	const looksLikeLog = isOutput || LOG_NAME.test(path.basename(target)) || LOG_DIRECTORY.test(target);
	if (!target.startsWith('/') || !looksLikeLog || NEVER_LOGS.test(target)) {
		return undefined;
	}

	// The link's own permissions tell how the file was opened.
	if ((fs.lstatSync(link).mode & OPEN_FOR_WRITING) === 0) {
		return undefined;
	}

	// A process in a container sees other files under the same paths.
	const [held, named] = [fs.statSync(link), fs.statSync(target)];
	const isSame = held.isFile() && held.dev === named.dev && held.ino === named.ino;
	return isSame ? {path: target, identity: `${held.dev}:${held.ino}`} : undefined;
}
