import {backoff} from '../../support/backoff.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import {digest} from '../message.ts';

const LONGEST_WAIT = MINUTE;

/** One address or number of a subscriber, with a backoff of its own. */
export class Recipient {
	readonly address: string;
	/** Stands for the address in the state, since the address may be a secret. */
	readonly key: string;
	isSending = false;
	/** Why the last attempt failed, if it did. */
	cause: string | undefined;
	readonly #onReady: () => void;
	#retry: {readonly timer: NodeJS.Timeout; readonly isDemanded: boolean} | undefined;
	#failures = 0;

	/** `onReady` is called when a wait is over. */
	constructor(address: string, onReady: () => void) {
		this.address = address;
		this.key = digest(address).slice(0, 8);
		this.#onReady = onReady;
	}

	get isReady(): boolean {
		return !this.isSending && !this.#retry;
	}

	/** The wait that the next failure would bring, unless the server asks for more. */
	nextWait(): number {
		return backoff(this.#failures, SECOND, LONGEST_WAIT);
	}

	succeeded(): void {
		this.cause = undefined;
		this.#failures = 0;
	}

	failed(cause: string, wait: number, retryAfter: number): void {
		this.cause = cause;
		this.#failures++;
		const timer = setTimeout(
			() => {
				this.#retry = undefined;
				// Recipients whose waits end together share the next attempt.
				setImmediate(this.#onReady);
			},
			Math.max(wait, retryAfter),
		);
		this.#retry = {timer, isDemanded: retryAfter > 0};
	}

	/** Starts the backoff over, unless the server itself asked for the wait. */
	hurry(): void {
		this.#failures = 0;
		if (!this.#retry?.isDemanded) {
			this.cancelWait();
		}
	}

	cancelWait(): void {
		clearTimeout(this.#retry?.timer);
		this.#retry = undefined;
	}
}
