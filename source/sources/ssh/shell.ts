import {randomUUID} from 'node:crypto';
import {once} from 'node:events';
import {sleep} from '../../support/backoff.ts';
import {causeOf} from '../../support/errors.ts';
import {type Child, describeExit, startChild} from '../pipes/child.ts';
import {LastingFault} from '../retry.ts';

const LOGIN_TIMEOUT_MS = 20_000;
const LAST_WORDS_MS = 500;
const KEPT_COMPLAINT = 2048;
const LONGEST_ANSWER = 4 * 1024 * 1024;
const NOTHING = Buffer.alloc(0);

/**
 * A POSIX shell on the other machine, which takes commands on its stdin. The login shell, whichever it is, sees only
 * the word `sh`. Each answer ends in a mark that no log can hold, since it is random.
 */
export class RemoteShell {
	readonly #child: Child;
	readonly #signal: AbortSignal;
	readonly #output: AsyncIterator<Buffer>;
	readonly #nonce = randomUUID();
	readonly #mark = Buffer.from(`\x1e${this.#nonce}`);
	#complaint = '';

	private constructor(child: Child, signal: AbortSignal) {
		this.#child = child;
		this.#signal = signal;
		this.#output = child.process.stdout![Symbol.asyncIterator]();
		// Why the connection ended is told by stderr, not by a failed write.
		child.process.stdin!.on('error', () => undefined);
		child.process.stderr!.on('data', (bytes: Buffer) => this.#remember(bytes));
		signal.addEventListener('abort', this.close);
	}

	static async open(sshArguments: readonly string[], signal: AbortSignal): Promise<RemoteShell> {
		signal.throwIfAborted();
		const child = await startChild('ssh', sshArguments, 'pipe').catch((error: unknown) => {
			throw new LastingFault(`cannot run ssh: ${causeOf(error)}`);
		});
		const shell = new RemoteShell(child, signal);
		const timer = setTimeout(() => child.process.stdout!.destroy(new Error('login timed out')), LOGIN_TIMEOUT_MS);
		try {
			signal.throwIfAborted();
			// What the login scripts print is no log, but it may be why there is no shell.
			await shell.run(':', async bytes => shell.#remember(bytes));
			shell.#complaint = '';
			return shell;
		} catch (error) {
			await shell.close();
			throw error;
		} finally {
			clearTimeout(timer);
		}
	}

	/** Runs a command, hands on its output as it comes, and says whether it succeeded. One at a time. */
	async run(command: string, take: (bytes: Buffer) => Promise<void>): Promise<boolean> {
		this.#child.process.stdin!.write(
			`{ ${command}\n} </dev/null 2>/dev/null; printf '\\036%s%.1s' ${this.#nonce} $?\n`,
		);
		for (let held: Buffer = NOTHING; ; ) {
			const {value, done} = await this.#output.next();
			if (done) {
				throw new Error(await this.#cause());
			}

			const bytes = held.length > 0 ? Buffer.concat([held, value]) : value;
			const end = this.#markIn(bytes);
			held = bytes.subarray(end);
			if (end > 0) {
				await take(bytes.subarray(0, end));
			}

			if (held.length > this.#mark.length) {
				return held.toString('latin1', this.#mark.length).startsWith('0');
			}
		}
	}

	/** The whole output of a command that says little, or undefined when it failed. */
	async ask(command: string): Promise<Buffer | undefined> {
		const parts: Buffer[] = [];
		let size = 0;
		const succeeded = await this.run(command, async bytes => {
			parts.push(bytes);
			size += bytes.length;
			if (size > LONGEST_ANSWER) {
				throw new Error('the other machine does not answer as a POSIX shell does');
			}
		});
		return succeeded ? Buffer.concat(parts) : undefined;
	}

	readonly close = async (): Promise<void> => {
		this.#signal.removeEventListener('abort', this.close);
		for (const pipe of this.#child.process.stdio) {
			pipe?.destroy();
		}

		await this.#child.stop();
	};

	/** Where the mark begins, or what may be the first part of it; else the length. */
	#markIn(bytes: Buffer): number {
		const whole = bytes.indexOf(this.#mark);
		if (whole >= 0) {
			return whole;
		}

		const tail = bytes.subarray(-this.#mark.length);
		const part = tail.subarray(Math.max(0, tail.lastIndexOf(this.#mark[0]!)));
		return part.equals(this.#mark.subarray(0, part.length)) ? bytes.length - part.length : bytes.length;
	}

	#remember(bytes: Buffer): void {
		this.#complaint = (this.#complaint + bytes.toString()).slice(-KEPT_COMPLAINT);
	}

	async #cause(): Promise<string> {
		const child = this.#child.process;
		if (child.stderr!.readable) {
			await Promise.race([once(child.stderr!, 'close'), sleep(LAST_WORDS_MS, this.#signal)]);
		}

		await this.close();
		return explain(this.#complaint) ?? `ssh ${describeExit(await this.#child.exited)}`;
	}
}

function explain(complaint: string): string | undefined {
	const last = complaint
		.trim()
		.split('\n')
		.at(-1)!
		.trim()
		.replace(/^ssh: |\.$/g, '');
	if (last === 'Host key verification failed') {
		return `${last}; ${/has changed/i.test(complaint) ? 'the key has changed' : 'connect once with ssh to check the key'}`;
	}

	return /Permission denied \(/.test(last) ? `${last}; logvisor cannot prompt, so use an agent` : last || undefined;
}
