const GRACE_MS = 2000;
// Far below a millisecond, yet large enough to change a time held as a float.
const STEP = 0.001;

/**
 * Places live records among the others. They merge by their own time while that is about current. A source whose clock
 * or zone is behind would land far above the bottom of the screen, unseen, so its records go by arrival instead.
 */
export class MergeClock {
	#front = 0;
	/** The front as it was between one and two grace periods ago. */
	#settled = 0;
	#marked = 0;
	#markedAt = 0;

	advance(key: number, live: boolean): void {
		this.#front = Math.max(this.#front, key);
		if (!live) {
			this.#settled = Math.max(this.#settled, key - GRACE_MS);
		}
	}

	/** The least key for records that arrive now, the last of which states `time`. */
	floorFor(time: number, now: number): number {
		if (now - this.#markedAt > GRACE_MS) {
			const idle = now - this.#markedAt > 2 * GRACE_MS;
			this.#settled = Math.max(this.#settled, (idle ? this.#front : this.#marked) - GRACE_MS / 2);
			this.#marked = this.#front;
			this.#markedAt = now;
		}

		if (time >= this.#settled) {
			return this.#settled;
		}

		return this.#front === 0 ? now : this.#front + STEP;
	}
}
