import {debug} from '../support/debug.ts';

export type Paced = {
	/** Whether the terminal can take a frame. */
	ready(): boolean;
	/** Draws a frame, and gives its size in bytes. */
	draw(): number;
};

const SHORTEST_GAP_MS = 40;
const LONGEST_GAP_MS = 500;
const BYTES_PER_MS = 16;
const SHARE_OF_CPU = 0.04;
const SLOW_FRAME_MS = 100;

/**
 * Decides when to draw. A key, or news after a quiet spell, is drawn at once. Each frame then buys a pause by its bytes
 * and its time, so a flood costs about as much as a steady trickle. Frames are skipped, never queued.
 */
export class Pacer {
	readonly #target: Paced;
	#nextAt = 0;
	#wanted: 'now' | 'soon' | undefined;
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
		if (!this.#wanted || this.#immediate || (this.#timer && this.#wanted === 'soon')) {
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
		this.#wanted = undefined;
		// Keeps a request made while drawing from being served before the pause is known.
		this.#nextAt = start + SHORTEST_GAP_MS;
		const bytes = this.#target.draw();
		const took = performance.now() - start;
		if (took > this.#slowest) {
			this.#slowest = took;
			debug('frame', `slowest so far: ${Math.round(took)} ms, ${bytes} bytes`);
		}

		const gap = Math.max(SHORTEST_GAP_MS, bytes / BYTES_PER_MS, took / SHARE_OF_CPU);
		this.#nextAt = bytes === 0 ? start : start + Math.min(LONGEST_GAP_MS, gap);
	}
}
