import fs from 'node:fs';
import {Socket} from 'node:net';
import {sleep} from '../../support/backoff.ts';
import {retryingSource} from '../retry.ts';
import type {Source, SourceOptions, Stream} from '../types.ts';
import {openLive, pump} from './pump.ts';

const CHECK_MS = 1000;
const PAUSE_MS = 50;

/** A named pipe. While following, its writers may come and go; otherwise it ends when they have all left. */
export function createSource(name: string, options: SourceOptions): Source {
	return retryingSource(name, options.follow, async ({sink, channel, signal}) => {
		// Never read. It keeps the pipe and what is in it alive between one writer and the next.
		const heldOpen = open(name);
		const stream = openLive(channel, options);
		channel.status('reading');
		sink.ready();
		try {
			do {
				await readWriters(name, heldOpen, stream, signal);
				await stream.flush();
			} while (options.follow && !signal.aborted);
		} finally {
			fs.closeSync(heldOpen);
			await stream.end();
		}
	});
}

/** Reads until the last writer has left, or the name has passed to another pipe. */
async function readWriters(name: string, heldOpen: number, stream: Stream, signal: AbortSignal): Promise<void> {
	checkSame(name, heldOpen);
	const input = new Socket({fd: open(name), readable: true, writable: false});
	let bytesRead = 0;
	const timer = setInterval(() => {
		try {
			if (input.bytesRead === bytesRead && input.readableLength === 0) {
				checkSame(name, heldOpen);
			}

			bytesRead = input.bytesRead;
		} catch (error) {
			input.destroy(error as Error);
		}
	}, CHECK_MS);
	await pump(input, stream, signal).finally(() => clearInterval(timer));
	// Some systems report the end at once for as long as there is no writer.
	if (input.bytesRead === 0) {
		await sleep(PAUSE_MS, signal);
	}
}

// Without blocking: a blocked open would hold a thread, and with it the exit, until a writer came.
function open(name: string): number {
	const fd = fs.openSync(name, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
	if (!fs.fstatSync(fd).isFIFO()) {
		fs.closeSync(fd);
		throw new Error('no longer a FIFO');
	}

	return fd;
}

function checkSame(name: string, fd: number): void {
	if (fs.statSync(name).ino !== fs.fstatSync(fd).ino) {
		throw new Error('the FIFO was replaced');
	}
}
