import fs from 'node:fs';
import tty from 'node:tty';
import {cleanText} from '../support/clean.ts';
import {debug, debugFile} from '../support/debug.ts';
import {causeOf, codeOf, Failure} from '../support/errors.ts';
import {redact} from '../support/secrets.ts';

const STDERR = 2;
let stopping = false;

/** Aborted by Ctrl-C or SIGTERM. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
	const controller = new AbortController();
	for (const name of ['SIGINT', 'SIGTERM'] as const) {
		process.on(name, () => {
			if (stopping) {
				process.exit();
			}

			stopping = true;
			controller.abort();
		});
	}

	return controller.signal;
}

/** Resolves this long after the stop, for a caller that then waits no more for its sources. */
export function overdue(stop: AbortSignal, patience: number): Promise<void> {
	return new Promise(resolve => stop.addEventListener('abort', () => setTimeout(resolve, patience)));
}

/** At exit Node resets the terminal, and aborts if that has hung up. It leaves a closed descriptor alone. */
export function outliveHangUp(): void {
	const terminals = [0, 1, STDERR].filter(fd => tty.isatty(fd));
	process.on('exit', () => {
		for (const fd of terminals.filter(one => !tty.isatty(one))) {
			fs.closeSync(fd);
		}
	});
}

/** Tells the user something, on stderr. */
export function warn(text: string): void {
	try {
		fs.writeSync(STDERR, `logvisor: ${cleanText(redact(text))}\n`);
	} catch {
		debug('stderr', text);
	}
}

export function ringBell(): void {
	if (tty.isatty(STDERR)) {
		fs.write(STDERR, '\x07', () => undefined);
	}
}

/** Ends the process once its output is out, whatever a library has left running. */
export async function exit(): Promise<never> {
	await new Promise(resolve => {
		process.stdout.write('', resolve);
		// Whoever has stopped reading must not keep a process that was told to stop.
		setInterval(() => stopping && resolve(undefined), 1000);
	});
	return process.exit();
}

/** Ends the process with a message that names the cause. The stack of a bug goes to the debug file. */
export function fail(error: unknown): never {
	// The reader of our output has left, as `head` does.
	if (codeOf(error) === 'EPIPE') {
		process.exit(0);
	}

	const expected = error instanceof Failure;
	const systemFault = error instanceof Error && 'syscall' in error;
	debug(expected ? 'failure' : 'crash', error instanceof Error && !expected ? String(error.stack) : causeOf(error));
	const details = debugFile() ? ` (details in ${debugFile()})` : '';
	// Last among the exit listeners, so that the terminal has been restored and the message stays.
	process.on('exit', () => {
		const what = systemFault ? `cannot ${error.syscall}` : 'internal error';
		warn(expected ? error.message : `${what}: ${causeOf(error)}${details}`);
	});
	process.exit(expected ? error.exitCode : 1);
}
