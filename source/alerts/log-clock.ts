import {MINUTE} from '../support/duration.ts';

// An access log is out of order by as long as its slowest request.
const DISORDER_MS = 5 * MINUTE;
const MOST_STRAGGLERS = 3;

/** Turns the times that records state into time that only passes. */
export class LogClock {
	/** The latest time stated, or NaN before the first. */
	front = Number.NaN;
	/** The times of the last records in a row that lay far behind the front. */
	readonly #stragglers: number[] = [];

	/** How much time passes with this record. */
	step(time: number): number {
		if (Number.isNaN(time)) {
			return 0;
		}

		if (!(time < this.front - DISORDER_MS)) {
			const passed = Math.max(0, time - this.front) || 0;
			this.front = time < this.front ? this.front : time;
			this.#stragglers.length = 0;
			return passed;
		}

		// A clock that was set back, or one record dated far ahead, must not squeeze all that follows into an instant.
		const passed = Math.max(0, time - (this.#stragglers.at(-1) ?? time));
		if (this.#stragglers.push(time) >= MOST_STRAGGLERS) {
			this.front = time;
			this.#stragglers.length = 0;
		}

		return passed;
	}
}
