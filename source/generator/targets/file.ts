import fs from 'node:fs';
import {Socket} from 'node:net';
import {sleep} from '../../support/backoff.ts';
import {codeOf} from '../../support/errors.ts';
import type {Target, TargetOptions} from './types.ts';
import {writeTo} from './writable.ts';

/** Stdout, a FIFO, or a file to append to. */
export async function openFile(name: string, {signal}: TargetOptions): Promise<Target> {
	if (name === '-' || name === '/dev/stdout') {
		return {write: lines => writeTo(process.stdout, lines, signal), close: async () => undefined};
	}

	if (fs.statSync(name, {throwIfNoEntry: false})?.isFIFO()) {
		const pipe = new Socket({fd: await openFifo(name, signal), readable: false, writable: true});
		return {write: lines => writeTo(pipe, lines, signal), close: async () => void pipe.destroy()};
	}

	// Opened anew for each write, so that it follows a rotation with no signal.
	const write = async (lines: string): Promise<void> => fs.appendFileSync(name, lines);
	await write('');
	return {write, close: async () => undefined};
}

/** Waits for a reader without blocking, so that Ctrl-C still works. */
async function openFifo(name: string, signal: AbortSignal): Promise<number> {
	for (;;) {
		try {
			return fs.openSync(name, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
		} catch (error) {
			if (codeOf(error) !== 'ENXIO' || signal.aborted) {
				throw error;
			}

			await sleep(100, signal);
		}
	}
}
