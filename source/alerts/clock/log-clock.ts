import {DAY, HOUR, MINUTE} from '../../support/duration.ts';

// An access log is out of order by as long as its slowest request.
const DISORDER_MS = 5 * MINUTE;
/** A longer step between two records comes from a wrong clock, such as one that starts at 1970. */
export const LONGEST_GAP_MS = 365 * DAY;
/** How far ahead a log can be that is merely read in the wrong time zone. */
export const ZONE_SPREAD_MS = 26 * HOUR;
/** This many outliers in a row show that the log's clock has been set. */
const MOST_OUTLIERS = 3;

/** Turns the times that records state into time that only passes. A record with a wrong time makes none pass. */
export class LogClock {
	/** The latest time that was believed, or NaN before the first. */
	latest = Number.NaN;
	/** Set when the log's clock is known to agree with ours, so that no record can be from the future. */
	agreesWithOurs = false;
	/** The times of the last records in a row that did not fit `latest`. */
	readonly #outliers: number[] = [];

	/** How much time passes with this record. `next` is the time of the one after it, or NaN when that is not known. */
	step(time: number, next: number): number {
		if (Number.isNaN(time)) {
			return 0;
		}

		if (Number.isNaN(this.latest)) {
			this.latest = time;
			return 0;
		}

		if (this.#isOutlier(time, next)) {
			return this.#stepOutlier(time);
		}

		const passed = Math.max(0, time - this.latest);
		this.latest += passed;
		this.#outliers.length = 0;
		return passed;
	}

	#isOutlier(time: number, next: number): boolean {
		const {latest} = this;
		const gap = time - latest;
		if (gap <= 0) {
			return gap < -DISORDER_MS;
		}

		const present = Date.now() + (this.agreesWithOurs ? MINUTE : ZONE_SPREAD_MS);
		const jumpsIntoFuture = time > present && latest <= present && gap > MINUTE;
		const nextComesBack = gap > DISORDER_MS && next >= latest - DISORDER_MS && next < latest + gap / 2;
		return gap > LONGEST_GAP_MS || jumpsIntoFuture || nextComesBack;
	}

	/** Time still passes between outliers, or a clock that was set back would squeeze all that follows into an instant. */
	#stepOutlier(time: number): number {
		const gap = time - (this.#outliers.at(-1) ?? time);
		if (this.#outliers.push(time) >= MOST_OUTLIERS) {
			this.latest = time;
			this.#outliers.length = 0;
		}

		return gap > 0 && gap <= LONGEST_GAP_MS ? gap : 0;
	}
}
