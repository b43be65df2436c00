import {debug} from '../support/debug.ts';

export type Paced = {
	/** Whether the terminal can take a frame. */
	ready(): boolean;
	/** Draws a frame, and gives its size in bytes. */
	draw(): number;
};

const LONGEST_GAP_MS = 500;
const BYTES_PER_MS = 8;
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
export class Pacer {
	readonly #target: Paced;
	#nextAt = 0;
	#lastAt = 0;
	#paidUntil = Number.NEGATIVE_INFINITY;
	/** About how many frames the last second had. */
	#heat = 0;
	#wanted: 'now' | 'soon' | undefined;
	#drawing = false;
	#timer: NodeJS.Timeout | undefined;
	#immediate: NodeJS.Immediate | undefined;
	#slowest = SLOW_FRAME_MS;

	constructor(target: Paced) {
		this.#target = target;
	}

	request(urgent: boolean): void {
		this.#wanted = urgent ? 'now' : (this.#wanted ?? 'soon');
		this.resume();
	}

	/** Draws what was put off while the terminal was behind. */
	resume(): void {
		if (!this.#wanted || this.#drawing || this.#immediate || (this.#timer && this.#wanted === 'soon')) {
			return;
		}

		clearTimeout(this.#timer);
		const wait = this.#wanted === 'now' ? 0 : this.#nextAt - performance.now();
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
		const urgent = this.#wanted === 'now';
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
		if (bytes > 0 || this.#wanted) {
			this.#heat = urgent ? 1 : this.#heat * Math.exp((this.#lastAt - start) / COOLING_MS) + 1;
			this.#lastAt = start;
			const cost = urgent ? 0 : Math.min(LONGEST_GAP_MS, bytes / BYTES_PER_MS);
			this.#paidUntil = Math.max(this.#paidUntil, start - BURST_MS) + cost;
			// A screenful of huge records is slow to draw, and must leave most of the time to reading.
			const gap = Math.max(GAP_PER_HEAT_MS * this.#heat ** 2, took > SLOW_FRAME_MS ? took * 4 : 0);
			this.#nextAt = Math.max(urgent ? 0 : this.#paidUntil, start + gap);
		}

		this.resume();
	}
}
