import {type ChildProcess, type StdioOptions, spawn} from 'node:child_process';
import {once} from 'node:events';
import {waitAtMost} from '../../support/backoff.ts';

const GRACE_MS = 300;
/** How much of the end of a program's stderr is kept, to say why it failed. */
export const MOST_ERROR_TEXT = 4096;
// Its stdin closes however this process ends, even by SIGKILL, where no handler of ours would run.
const WATCHDOG = 'read line; kill -s TERM -- "-$1" && sleep 0.3; kill -s KILL -- "-$1"';

export type Child = {
	readonly process: ChildProcess;
	/** Resolves with its exit status, or the name of the signal that ended it. */
	readonly exited: Promise<number | string>;
	/** Ends it and all that it has started. Always call it, also after the exit. */
	stop(): Promise<void>;
};

/** Starts a program in a session of its own, where it cannot reach the terminal, and which never outlives this process. */
export async function startChild(program: string, words: readonly string[], stdio: StdioOptions): Promise<Child> {
	const child = spawn(program, words, {stdio, detached: true});
	const {pid} = child;
	if (pid === undefined) {
		throw (await once(child, 'error'))[0];
	}

	const exited = exitOf(child);
	const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'logvisor-watchdog', String(pid)], {
		stdio: ['pipe', 'ignore', 'ignore'],
		detached: true,
	});
	const watchdogExited = exitOf(watchdog);
	let stopped: Promise<void> | undefined;

	async function stop(group: number): Promise<void> {
		signalGroup(group, 'SIGTERM');
		await waitAtMost(GRACE_MS, exited);
		signalGroup(group, 'SIGKILL');
		watchdog.kill('SIGKILL');
		await watchdogExited;
	}

	return {process: child, exited, stop: () => (stopped ??= stop(pid))};
}

/** `exited with status 3`, `ended by SIGKILL`. */
export function describeExit(exit: number | string): string {
	return typeof exit === 'number' ? `exited with status ${exit}` : `ended by ${exit}`;
}

function exitOf(child: ChildProcess): Promise<number | string> {
	return new Promise(resolve => {
		child.once('exit', (status, signal) => resolve(status ?? signal!));
		child.on('error', error => resolve(error.message));
	});
}

function signalGroup(group: number, signal: NodeJS.Signals): void {
	try {
		process.kill(-group, signal);
	} catch {
		// All of it is gone already.
	}
}
