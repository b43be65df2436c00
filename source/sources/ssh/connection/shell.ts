import {randomUUID} from 'node:crypto';
import {setMaxListeners} from 'node:events';
import {promisify} from 'node:util';
import {gunzip} from 'node:zlib';
import {ConnectionFault, type Session} from './session.ts';

export const LONGEST_ANSWER = 17 * 1024 * 1024;
const NOT_A_SHELL = 'the other machine does not answer as a POSIX shell does';
const NOTHING = Buffer.alloc(0);
const SUCCESS = '0'.charCodeAt(0);

type Question = {
	readonly parts: Buffer[];
	size: number;
	resolve(answer: Buffer | undefined): void;
	reject(error: unknown): void;
};

/**
 * Runs commands in a session's shell. They are sent at once and answered in order, so that many callers share each round
 * trip. Each answer ends in a mark that no log can hold, since it is random.
 */
export class RemoteShell {
	/** Resolves once the session has ended. */
	readonly done: Promise<void>;
	readonly #session: Session;
	readonly #closed = new AbortController();
	readonly #nonce = randomUUID();
	readonly #mark = Buffer.from(`\x1e${this.#nonce}`);
	readonly #questions: Question[] = [];

	constructor(session: Session) {
		this.#session = session;
		setMaxListeners(0, this.#closed.signal);
		this.done = this.#readAnswers();
	}

	/** Aborted, with a `ConnectionFault`, when the session ends. */
	get closed(): AbortSignal {
		return this.#closed.signal;
	}

	/** The whole output of a command, or undefined when it failed. */
	async ask(command: string): Promise<Buffer | undefined> {
		this.closed.throwIfAborted();
		this.#session.write(`{ ${command}\n} </dev/null 2>/dev/null; printf '\\036%s%.1s' ${this.#nonce} $?\n`);
		return new Promise((resolve, reject) => this.#questions.push({parts: [], size: 0, resolve, reject}));
	}

	/** As `ask`, but the output travels through `gzip`. */
	async askCompressed(command: string): Promise<Buffer | undefined> {
		// A pipeline hides the command's status, so that travels as the last byte.
		const compressed = await this.ask(`{ ${command}\nprintf %.1s $?; } | gzip -c`);
		const answer = compressed && (await promisify(gunzip)(compressed, {maxOutputLength: LONGEST_ANSWER}));
		return answer?.at(-1) === SUCCESS ? answer.subarray(0, -1) : undefined;
	}

	async #readAnswers(): Promise<void> {
		let held: Buffer | undefined = NOTHING;
		while (held) {
			const bytes = await this.#session.read();
			if (!bytes) {
				break;
			}

			held = this.#take(held.length > 0 ? Buffer.concat([held, bytes]) : bytes);
		}

		const cause = await this.#session.finish();
		this.#closed.abort(new ConnectionFault(held ? cause : NOT_A_SHELL));
		for (const question of this.#questions.splice(0)) {
			question.reject(this.closed.reason);
		}
	}

	/** Hands the bytes to the questions, and returns what may be the start of a mark. Undefined if they fit no question. */
	#take(bytes: Buffer): Buffer | undefined {
		let rest = bytes;
		while (rest.length > 0) {
			const question = this.#questions[0];
			const end = this.#markIn(rest);
			if (!question || question.size + end > LONGEST_ANSWER) {
				return undefined;
			}

			question.parts.push(rest.subarray(0, end));
			question.size += end;
			const status = rest[end + this.#mark.length];
			if (status === undefined) {
				return rest.subarray(end);
			}

			this.#questions.shift();
			question.resolve(status === SUCCESS ? Buffer.concat(question.parts) : undefined);
			rest = rest.subarray(end + this.#mark.length + 1);
		}

		return rest;
	}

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
}
