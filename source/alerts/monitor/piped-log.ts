import type {Batch} from '../../records/batch.ts';
import {SECOND} from '../../support/duration.ts';
import {ZONE_SPREAD_MS} from '../clock/log-clock.ts';

/** A line may be stamped a little before the monitor starts, and still be news. */
const LEAD_MS = 10 * SECOND;
const PAUSE_MS = SECOND;
/** Only a copy of a file, and no program that logs, opens with this much at this speed. */
const DUMP_BYTES = 1024 * 1024;
const DUMP_BYTES_A_SECOND = 256 * 1024;

/**
 * Tells an old log in a pipe, as from `zcat old.gz`, from one that is being written. An old log comes in one burst at the
 * start, with times from before it. Later lines are news even when their times lag, as they do in another time zone.
 */
export class PipedLog {
	readonly #startedAt: number;
	readonly #burst = {from: performance.now(), to: performance.now(), bytes: 0, isOver: false};
	#hasNews = false;
	#hasFreshTime = false;
	/** A record that states no time goes with the one before it. */
	#lastWasOld = false;

	constructor(startedAt: number) {
		this.#startedAt = startedAt;
	}

	/** One entry a row: 1 where it is old. */
	oldRows(batch: Batch): Uint8Array {
		this.#extendBurst(batch.bytes.length);
		const oldBefore = this.#startedAt - (this.#burst.isOver ? ZONE_SPREAD_MS : LEAD_MS);
		const old = new Uint8Array(batch.count);
		for (let index = 0; index < batch.count; index++) {
			const time = batch.rows.time[index]!;
			if (!Number.isNaN(time)) {
				this.#lastWasOld = time < oldBefore;
				this.#hasFreshTime ||= !this.#lastWasOld;
			}

			old[index] = Number(this.#lastWasOld);
			this.#hasNews ||= !this.#lastWasOld;
		}

		return old;
	}

	/** Whether all that the pipe gave was an old log. Without times, only the way it arrived can tell. */
	isAllOld(hasEnded: boolean): boolean {
		const {from, to, bytes, isOver} = this.#burst;
		if (this.#hasFreshTime) {
			return false;
		}

		const isFast = bytes >= DUMP_BYTES && bytes / (to - from + 1) >= DUMP_BYTES_A_SECOND / SECOND;
		const isDump = !isOver && (isFast || (hasEnded && to - from <= PAUSE_MS));
		return isDump || (hasEnded && !this.#hasNews);
	}

	#extendBurst(bytes: number): void {
		const burst = this.#burst;
		const now = performance.now();
		const isSlow = now - burst.from > 2 * PAUSE_MS && burst.bytes / (now - burst.from) < DUMP_BYTES_A_SECOND / SECOND;
		if (!burst.isOver && (now - burst.to > PAUSE_MS || isSlow)) {
			burst.isOver = true;
			this.#lastWasOld = false;
		}

		burst.to = now;
		burst.bytes += bytes;
	}
}
