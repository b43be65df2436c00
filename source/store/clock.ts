const GRACE_MS = 2000;
// Far below a millisecond, yet large enough to change a time held as a float.
const STEP = 0.001;

/**
 * Places live records among the others. They merge by their own time while that is about current. A source whose clock
 * or zone is behind would land far above the bottom of the screen, unseen, so its records go by arrival instead.
 */
export class MergeClock {
	/** The highest sort key so far. */
	#newest = 0;
	/** Live records that state an earlier time than this are late. It trails `#newest` by one or two grace periods. */
	#lateBefore = 0;
	/** `#newest` as it was at the start of the current grace period. */
	#newestAtPeriodStart = 0;
	#periodStart = 0;

	advance(key: number, live: boolean): void {
		this.#newest = Math.max(this.#newest, key);
		if (!live) {
			this.#lateBefore = Math.max(this.#lateBefore, key - GRACE_MS);
		}
	}

	/** The least key for records that arrive now, the last of which states `time`. */
	floorFor(time: number, now: number): number {
		if (now - this.#periodStart > GRACE_MS) {
			const wasIdle = now - this.#periodStart > 2 * GRACE_MS;
			const reached = wasIdle ? this.#newest : this.#newestAtPeriodStart;
			this.#lateBefore = Math.max(this.#lateBefore, reached - GRACE_MS / 2);
			this.#newestAtPeriodStart = this.#newest;
			this.#periodStart = now;
		}

		if (time >= this.#lateBefore) {
			return this.#lateBefore;
		}

		return this.#newest === 0 ? now : this.#newest + STEP;
	}
}
