import {randomUUID} from 'node:crypto';
import {once} from 'node:events';
import {waitAtMost} from '../../../support/backoff.ts';
import {causeOf} from '../../../support/errors.ts';
import {type Child, describeExit, MOST_ERROR_TEXT, startChild} from '../../pipes/child.ts';
import {LastingFault} from '../../retry.ts';

const LOGIN_TIMEOUT_MS = 20_000;
const LAST_WORDS_MS = 500;

/** The connection could not be made, or has ended. */
export class ConnectionFault extends Error {}

/** One `ssh` process, with a POSIX shell at its other end. The login shell, whichever it is, sees only the word `sh`. */
export class Session {
	/** Gets all that has come on stderr since the login, each time there is more. */
	onErrorText: ((text: string) => void) | undefined;
	readonly #child: Child;
	readonly #signal: AbortSignal;
	readonly #output: AsyncIterator<Buffer>;
	#errorText = '';

	private constructor(child: Child, signal: AbortSignal) {
		this.#child = child;
		this.#signal = signal;
		this.#output = child.process.stdout![Symbol.asyncIterator]();
		// Why the connection ended is told by stderr, not by a failed write.
		child.process.stdin!.on('error', () => undefined);
		child.process.stderr!.on('data', (bytes: Buffer) => this.#remember(bytes));
		signal.addEventListener('abort', this.close);
	}

	static async open(sshArguments: readonly string[], signal: AbortSignal): Promise<Session> {
		signal.throwIfAborted();
		const child = await startChild('ssh', [...sshArguments, 'sh'], 'pipe').catch((error: unknown) => {
			throw new LastingFault(`cannot run ssh: ${causeOf(error)}`);
		});
		const session = new Session(child, signal);
		let isLate = false;
		const timer = setTimeout(() => {
			isLate = true;
			void session.close();
		}, LOGIN_TIMEOUT_MS);
		const isLoggedIn = !signal.aborted && (await session.#awaitShell());
		clearTimeout(timer);
		if (!isLoggedIn) {
			await (signal.aborted ? session.close() : undefined);
			throw new ConnectionFault(isLate ? 'login timed out' : await session.finish());
		}

		return session;
	}

	get exited(): Child['exited'] {
		return this.#child.exited;
	}

	write(commands: string): void {
		this.#child.process.stdin!.write(commands);
	}

	/** The next bytes of its output, or undefined at the end. */
	async read(): Promise<Buffer | undefined> {
		// Closing the session ends its output with an error.
		const next = await this.#output.next().catch(() => undefined);
		return next?.value;
	}

	/** Closes a session whose output has ended, and says why that ended. */
	async finish(): Promise<string> {
		const {process, exited} = this.#child;
		const lastWords = process.stderr!.readable ? once(process.stderr!, 'close').catch(() => undefined) : undefined;
		await waitAtMost(LAST_WORDS_MS, Promise.all([lastWords, exited]));
		await this.close();
		return explain(this.#errorText) ?? `ssh ${describeExit(await exited)}`;
	}

	readonly close = async (): Promise<void> => {
		this.#signal.removeEventListener('abort', this.close);
		for (const pipe of this.#child.process.stdio) {
			pipe?.destroy();
		}

		await this.#child.stop();
	};

	/** What the login scripts print is no log, but it may be why there is no shell. */
	async #awaitShell(): Promise<boolean> {
		const nonce = randomUUID();
		this.write(`printf '\\036%s' ${nonce}\n`);
		let greeting = '';
		for (let bytes = await this.read(); bytes; bytes = await this.read()) {
			greeting = (greeting + bytes.toString('latin1')).slice(-MOST_ERROR_TEXT);
			if (greeting.includes(`\x1e${nonce}`)) {
				this.#errorText = '';
				return true;
			}

			this.#remember(bytes);
		}

		return false;
	}

	#remember(bytes: Buffer): void {
		this.#errorText = (this.#errorText + bytes.toString()).slice(-MOST_ERROR_TEXT);
		this.onErrorText?.(this.#errorText);
	}
}

function explain(errorText: string): string | undefined {
	const last = errorText
		.trim()
		.split('\n')
		.at(-1)!
		.trim()
		.replace(/^ssh: |\.$/g, '');
	if (last === 'Host key verification failed') {
		return `${last}; ${/has changed/i.test(errorText) ? 'the key has changed' : 'connect once with ssh to check the key'}`;
	}

	return /Permission denied \(/.test(last) ? `${last}; logvisor cannot prompt, so use an agent` : last || undefined;
}
