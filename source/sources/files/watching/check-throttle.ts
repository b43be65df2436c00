import type {Observer} from './observer.ts';

/** The time between two rounds of checks under a steady stream of hints. */
export const PACE = 55;
// A few rounds in a row may come at once, so that a quiet log never waits.
const BURST = 3;
const SLICE = 8;

/** Runs the checks that are due, in rounds, so that a flood is read in large pieces. */
export class CheckThrottle {
	readonly #check: (observer: Observer) => void;
	#due = new Set<Observer>();
	#round = new Set<Observer>();
	#paidUntil = 0;
	#isScheduled = false;
	#timer: NodeJS.Timeout | undefined;

	constructor(check: (observer: Observer) => void) {
		this.#check = check;
	}

	add(observer: Observer): void {
		this.#due.add(observer);
		this.#schedule();
	}

	stop(): void {
		clearTimeout(this.#timer);
		this.#due.clear();
		this.#round.clear();
	}

	#schedule(): void {
		if (this.#isScheduled || this.#due.size === 0) {
			return;
		}

		const now = performance.now();
		const wait = this.#paidUntil - (BURST - 1) * PACE - now;
		this.#paidUntil = Math.max(this.#paidUntil, now) + PACE;
		this.#isScheduled = true;
		const start = (): void => {
			[this.#round, this.#due] = [this.#due, this.#round];
			this.#run();
		};

		if (wait > 0) {
			this.#timer = setTimeout(start, wait);
		} else {
			setImmediate(start);
		}
	}

	#run(): void {
		const deadline = performance.now() + SLICE;
		for (const observer of this.#round) {
			if (performance.now() > deadline) {
				setImmediate(() => this.#run());
				return;
			}

			this.#round.delete(observer);
			this.#check(observer);
		}

		this.#isScheduled = false;
		this.#schedule();
	}
}
