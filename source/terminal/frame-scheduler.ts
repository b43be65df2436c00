import {debug} from '../support/debug.ts';
import {giveWay} from '../support/turns.ts';

export type Paced = {
	/** Whether the terminal can take a frame. */
	ready(): boolean;
	/** Whether news is pouring in so fast that no eye could follow it from one frame to the next. */
	flooded(): boolean;
	/** Draws a frame, and gives its size in bytes. */
	draw(): number;
};

/** Why a frame is wanted, the least pressing first. A chore, such as a rate or a progress bar, never delays news. */
const reasons = ['chore', 'news', 'key'] as const;
export type Reason = (typeof reasons)[number];

const CHORE_GAP_MS = 250;
const LONGEST_GAP_MS = 500;
// More than this is more than anyone can read, and is drawn twice a second.
const BYTES_PER_MS = 2.5;
// A flood is drawn once a second. Whether it has ended is asked more often, so that its last lines do not wait.
const FLOOD_GAP_MS = 1000;
const FLOOD_CHECK_MS = 250;
// After a quiet spell, a few large frames may come at once.
const BURST_MS = 1200;
// A steady trickle settles at about four frames a second.
const GAP_PER_HEAT_MS = 12;
const COOLING_MS = 1000;
const SLOW_FRAME_MS = 100;

/**
 * Decides when to draw. A key, or news after a quiet spell, is drawn at once. The pause after a frame grows with its
 * size and with how many came just before, so a flood costs no more than a trickle. Frames are skipped, never queued.
 */
export class FrameScheduler {
	readonly #target: Paced;
	#nextAt = 0;
	#drawnAt = 0;
	#heatedAt = 0;
	#paidUntil = Number.NEGATIVE_INFINITY;
	/** About how many frames of news the last second had. */
	#heat = 0;
	#wanted: Reason | undefined;
	#drawing = false;
	#timer: NodeJS.Timeout | undefined;
	#immediate: NodeJS.Immediate | undefined;
	#slowest = SLOW_FRAME_MS;

	constructor(target: Paced) {
		this.#target = target;
	}

	request(reason: Reason): void {
		if (!this.#wanted || reasons.indexOf(reason) > reasons.indexOf(this.#wanted)) {
			this.#wanted = reason;
			this.resume();
			if (reason === 'key') {
				giveWay();
			}
		} else if (!this.#timer) {
			this.resume();
		}
	}

	/** Draws what was put off while the terminal was behind. */
	resume(): void {
		if (!this.#wanted || this.#drawing || this.#immediate) {
			return;
		}

		clearTimeout(this.#timer);
		const dueAt = {key: 0, news: this.#nextAt, chore: Math.max(this.#nextAt, this.#drawnAt + CHORE_GAP_MS)};
		const wait = dueAt[this.#wanted] - performance.now();
		this.#timer = wait > 0 ? setTimeout(() => this.#draw(), wait) : undefined;
		this.#immediate = wait > 0 ? undefined : setImmediate(() => this.#draw());
	}

	#draw(): void {
		this.#timer = undefined;
		this.#immediate = undefined;
		if (!this.#target.ready()) {
			return;
		}

		const start = performance.now();
		const reason = this.#wanted;
		const rest = this.#drawnAt + FLOOD_GAP_MS - start;
		if (reason !== 'key' && rest > 1 && this.#target.flooded()) {
			this.#timer = setTimeout(() => this.#draw(), Math.min(rest, FLOOD_CHECK_MS));
			return;
		}

		this.#drawnAt = start;
		this.#wanted = undefined;
		this.#drawing = true;
		const bytes = this.#target.draw();
		this.#drawing = false;
		const took = performance.now() - start;
		if (took > this.#slowest) {
			this.#slowest = took;
			debug('frame', `slowest so far: ${Math.round(took)} ms, ${bytes} bytes`);
		}

		// A frame that showed nothing delays no news, unless it has asked for another.
		if (reason !== 'chore' && (bytes > 0 || this.#wanted)) {
			this.#heat = reason === 'key' ? 1 : this.#heat * Math.exp((this.#heatedAt - start) / COOLING_MS) + 1;
			this.#heatedAt = start;
			this.#nextAt = start + GAP_PER_HEAT_MS * this.#heat ** 2;
		}

		if (reason !== 'key') {
			this.#paidUntil = Math.max(this.#paidUntil, start - BURST_MS) + Math.min(LONGEST_GAP_MS, bytes / BYTES_PER_MS);
			// A screenful of huge records is slow to draw, and must leave most of the time to reading.
			this.#nextAt = Math.max(this.#nextAt, this.#paidUntil, took > SLOW_FRAME_MS ? start + took * 4 : 0);
		}

		this.resume();
	}
}
