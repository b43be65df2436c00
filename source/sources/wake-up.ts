import {sleep} from '../support/backoff.ts';

/** A pause that another task can end early. A call to `wake` while nobody sleeps ends the next pause at once. */
export class WakeUp {
	#pause = new AbortController();

	wake(): void {
		this.#pause.abort();
	}

	async sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
		const wake = (): void => this.wake();
		signal.addEventListener('abort', wake);
		if (!signal.aborted) {
			await sleep(milliseconds, this.#pause.signal);
		}

		signal.removeEventListener('abort', wake);
		this.#pause = new AbortController();
	}
}
