import fs from 'node:fs';
import path from 'node:path';
import {cleanLine} from './clean.ts';
import {makeDirectory} from './paths.ts';
import {redact} from './secrets.ts';

export const DEBUG_FILE_LIMIT = 1024 * 1024;
const LINE_LIMIT = 8192;

let file: string | undefined;
let onlyTopic: string | undefined;
let fd: number | undefined;

/** Sends `debug` to this file, which is made on the first message. `only` names the one topic to keep. */
export function setDebugFile(name: string, only?: string): void {
	close();
	onlyTopic = only;
	file = path.resolve(name);
}

/** The debug file, unless it could not be written. */
export function debugFile(): string | undefined {
	return file;
}

/** Writes one of the program's own diagnostics. It is written at once, so a crash loses none, and it never throws. */
export function debug(topic: string, text: string): void {
	if (file === undefined || topic !== (onlyTopic ?? topic)) {
		return;
	}

	const lines = redact(text).slice(0, LINE_LIMIT).split('\n').map(cleanLine).join('\n\t');
	const entry = `${new Date().toISOString()} DEBUG [${process.pid}] ${topic}: ${lines}\n`;
	try {
		fd ??= open(file);
		// Starting over in place, not renaming, keeps one file, which several instances can share.
		if (fs.fstatSync(fd).size + Buffer.byteLength(entry) > DEBUG_FILE_LIMIT) {
			fs.ftruncateSync(fd);
			fs.writeSync(fd, `${new Date().toISOString()} DEBUG earlier lines dropped at the size limit\n`);
		}

		fs.writeSync(fd, entry);
	} catch {
		close();
		file = undefined;
	}
}

function open(name: string): number {
	makeDirectory(path.dirname(name));
	const {O_WRONLY, O_APPEND, O_CREAT, O_NONBLOCK} = fs.constants;
	const opened = fs.openSync(name, O_WRONLY | O_APPEND | O_CREAT | O_NONBLOCK, 0o600);
	if (fs.fstatSync(opened).isFile()) {
		fs.fchmodSync(opened, 0o600);
	}

	return opened;
}

function close(): void {
	if (fd !== undefined) {
		fs.closeSync(fd);
		fd = undefined;
	}
}
