import {spawn} from 'node:child_process';
import fs from 'node:fs';
import {sleep} from '../support/backoff.ts';
import {codeOf} from '../support/errors.ts';

const STDOUT = 1;
const RETRY_MS = 20;
const STATUS_REQUEST = '\x1b[5n';
const STATUS_REPLY = '\x1b[0n';
const ASK_EVERY_BYTES = 2048;
const MOST_UNANSWERED_BYTES = 8192;
// How long a reply is waited for at the end, beyond the link's round trip.
const REPLY_MARGIN_MS = 500;
// Until a reply has come, the link is taken to be this slow.
const ASSUMED_ROUND_TRIP_MS = 1000;
const LONGEST_ROUND_TRIP_MS = 3000;
// A reply can get lost, as when tmux is detached. One frame then goes out anyway, and asks again.
const REPLY_LOST_MS = 10_000;

/**
 * Writes to the terminal without ever blocking, and knows when it has fallen behind. SSH buffers megabytes, so a write
 * that succeeds proves little; the terminal's reply to a status request shows how far it has really got.
 */
export class TerminalWriter {
	/** Every byte written so far. */
	sent = 0;
	readonly #fd = openTerminal();
	readonly #onReady: () => void;
	readonly #onGone: () => void;
	#pending = Buffer.alloc(0);
	#retry: NodeJS.Timeout | undefined;
	#answers = false;
	#question: {readonly time: number; readonly sent: number} | undefined;
	#answeredTo = Number.NEGATIVE_INFINITY;
	#quickestReply = Number.POSITIVE_INFINITY;
	#lastInput = '';

	constructor(onReady: () => void, onGone: () => void) {
		this.#onReady = onReady;
		this.#onGone = onGone;
	}

	/** Whether a frame written now would be shown soon, rather than queued. */
	get ready(): boolean {
		const behind = this.#answers && this.#question && this.sent - this.#answeredTo > MOST_UNANSWERED_BYTES;
		return this.#pending.length === 0 && (!behind || this.#replyLost);
	}

	write(text: string): void {
		const bytes = Buffer.from(text);
		this.sent += bytes.length;
		this.#pending = this.#pending.length === 0 ? bytes : Buffer.concat([this.#pending, bytes]);
		this.#flush();
	}

	/** Asks how far the terminal has got, if it is time to. */
	ask(): void {
		if ((!this.#question && this.sent - this.#answeredTo >= ASK_EVERY_BYTES) || this.#replyLost) {
			this.#sendRequest();
		}
	}

	/** Looks for the reply in what the terminal has sent. */
	heard(input: string): void {
		const recent = this.#lastInput + input;
		this.#lastInput = recent.slice(1 - STATUS_REPLY.length);
		if (this.#question && recent.includes(STATUS_REPLY)) {
			this.#answers = true;
			this.#quickestReply = Math.min(this.#quickestReply, performance.now() - this.#question.time);
			this.#answeredTo = this.#question.sent;
			this.#question = undefined;
			this.#onReady();
		}
	}

	/** Waits a little for a reply that is on its way, which would otherwise be typed into the shell. */
	async awaitReply(): Promise<void> {
		const measured = this.#answers ? this.#quickestReply : 0;
		const roundTrip = Math.min(Math.max(measured, ASSUMED_ROUND_TRIP_MS), LONGEST_ROUND_TRIP_MS);
		const expected = (this.#question?.time ?? 0) + roundTrip;
		// A terminal that is known to reply may only be behind.
		const deadline = Math.max(expected, this.#answers ? performance.now() : 0) + REPLY_MARGIN_MS;
		while (this.#question && performance.now() < deadline) {
			await sleep(2);
		}

		this.#question = undefined;
	}

	/** Waits until all that the terminal sent before it saw our last write has arrived. */
	async roundTrip(): Promise<void> {
		if (this.#answers) {
			this.#sendRequest();
			await this.awaitReply();
		}
	}

	/** At exit. What a stalled terminal has not taken is left to a process that can wait, so it is still restored. */
	handOver(): void {
		this.#flush();
		if (this.#pending.length > 0) {
			const rest = this.#pending
				.toString('latin1')
				.replace(/[^ -[\]-~]/g, byte => `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
			const stdio = ['ignore', STDOUT, 'ignore'] as const;
			spawn('/bin/sh', ['-c', 'printf %b "$0"', rest], {stdio: [...stdio], detached: true}).unref();
		}
	}

	get #replyLost(): boolean {
		return this.#answers && this.#question !== undefined && performance.now() - this.#question.time > REPLY_LOST_MS;
	}

	#sendRequest(): void {
		this.#question = {time: performance.now(), sent: this.sent};
		this.write(STATUS_REQUEST);
	}

	#flush(): void {
		clearTimeout(this.#retry);
		try {
			while (this.#pending.length > 0) {
				this.#pending = this.#pending.subarray(fs.writeSync(this.#fd, this.#pending));
			}
		} catch (error) {
			if (codeOf(error) === 'EAGAIN') {
				this.#retry = setTimeout(() => this.#tryAgain(), RETRY_MS);
			} else {
				this.#pending = Buffer.alloc(0);
				this.#onGone();
			}
		}
	}

	#tryAgain(): void {
		this.#flush();
		if (this.#pending.length === 0) {
			this.#onReady();
		}
	}
}

/** The terminal opened anew, since making stdout itself non-blocking would change it for the shell too. */
function openTerminal(): number {
	const {O_WRONLY, O_NONBLOCK, O_NOCTTY} = fs.constants;
	for (const name of [`/proc/self/fd/${STDOUT}`, '/dev/tty']) {
		try {
			return fs.openSync(name, O_WRONLY | O_NONBLOCK | O_NOCTTY);
		} catch {
			// After `su` the first belongs to another user; without a controlling terminal there is no second.
		}
	}

	return STDOUT;
}
