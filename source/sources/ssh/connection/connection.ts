import {shellQuote} from '../../../support/shell.ts';
import {LastingFault} from '../../retry.ts';
import {type RemoteClock, readClock} from './clock.ts';
import {SHELL_FUNCTIONS} from './functions.ts';
import {ConnectionFault, Session} from './session.ts';
import {RemoteShell} from './shell.ts';
import type {SshCommand} from './ssh-command.ts';
import {RemoteWatcher} from './watcher.ts';

/** All that a POSIX shell promises, beyond the standard three. */
const DESCRIPTORS = [3, 4, 5, 6, 7, 8, 9];
const NOT_FOUND = 127;
const SSH_FAILED = 255;
// sshd signals no program whose client has gone, but it does close its stdin.
const END_WITH_SESSION = 'exec 3<&0; { read line <&3; kill $$; } >/dev/null 2>&1 &';

/** One connection to a host, which all its sources share. */
export class SshConnection {
	readonly shell: RemoteShell;
	readonly clock: RemoteClock;
	readonly hasGzip: boolean;
	readonly watcher: RemoteWatcher;
	/** The descriptors in the shell on which no file is held open. */
	readonly freeDescriptors: number[] = [];
	readonly #command: SshCommand;

	private constructor(command: SshCommand, shell: RemoteShell, clock: RemoteClock, hasGzip: boolean) {
		this.#command = command;
		this.shell = shell;
		this.clock = clock;
		this.hasGzip = hasGzip;
		this.watcher = new RemoteWatcher(shell);
	}

	/** The signal closes it. */
	static async open(command: SshCommand, signal: AbortSignal): Promise<SshConnection> {
		const shell = new RemoteShell(await Session.open(command.first, signal));
		const [, clock, gzip, proc] = await Promise.all([
			shell.ask(SHELL_FUNCTIONS),
			readClock(shell),
			shell.askCompressed(':').catch(() => undefined),
			shell.ask('[ -d /proc/self/fd ]'),
		]);
		const connection = new SshConnection(command, shell, clock, gzip !== undefined);
		// A file that is held open is read through /proc.
		if (proc) {
			connection.freeDescriptors.push(...DESCRIPTORS);
		}

		return connection;
	}

	/** As the shell's `ask`, for a large answer. ssh's own compression is off on some servers, and on a shared master. */
	askLarge(command: string): Promise<Buffer | undefined> {
		return this.hasGzip ? this.shell.askCompressed(command) : this.shell.ask(command);
	}

	/** Runs a program in a session of its own and yields its output. It throws if the program fails, with its last words. */
	async *outputOf(
		[program, ...words]: readonly [string, ...string[]],
		signal: AbortSignal,
		onErrorText?: (text: string) => void,
	): AsyncGenerator<Buffer> {
		const session = await Session.open(this.#command.further, signal);
		try {
			session.onErrorText = onErrorText;
			session.write(
				`${END_WITH_SESSION} LC_ALL=C exec ${[program, ...words].map(shellQuote).join(' ')} </dev/null 3<&-\n`,
			);
			for (let bytes = await session.read(); bytes; bytes = await session.read()) {
				yield bytes;
			}

			const cause = await session.finish();
			const exit = await session.exited;
			if (exit === NOT_FOUND) {
				throw new LastingFault(`${program} is not installed on that machine`);
			}

			if (exit !== 0 && !signal.aborted) {
				throw exit === SSH_FAILED ? new ConnectionFault(cause) : new Error(cause);
			}
		} finally {
			await session.close();
		}
	}
}
