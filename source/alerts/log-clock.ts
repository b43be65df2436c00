import {MINUTE} from '../support/duration.ts';

// An access log is out of order by as long as its slowest request.
const DISORDER_MS = 5 * MINUTE;
const STRAGGLERS = 3;

/** Turns the times that records state into time that only passes. */
export class LogClock {
	/** The latest time stated, or NaN before the first. */
	front = Number.NaN;
	#behind = 0;

	/** How much time passes with this record. */
	step(time: number): number {
		if (time >= this.front - DISORDER_MS) {
			const passed = Math.max(0, time - this.front);
			this.front += passed;
			this.#behind = 0;
			return passed;
		}

		// A clock that was set back, or one record dated far ahead, must not squeeze all that follows into an instant.
		if (!Number.isNaN(time) && (Number.isNaN(this.front) || ++this.#behind >= STRAGGLERS)) {
			this.front = time;
			this.#behind = 0;
		}

		return 0;
	}
}
