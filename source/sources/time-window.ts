import {EventEmitter, once} from 'node:events';

/** How far back sources read what was logged before the start. The user can widen it while they run. */
export class TimeWindow {
	/** Undefined once it takes in everything. */
	since: number | undefined;
	readonly #events = new EventEmitter().setMaxListeners(0);
	/** For each loop over `starts`, the last start that it has dealt with. */
	readonly #readers = new Set<{reached: number}>();

	constructor(since: number | undefined) {
		this.since = since;
	}

	/** As `since`, but always a number. */
	get start(): number {
		return this.since ?? Number.NEGATIVE_INFINITY;
	}

	/** Whether some source has yet to read back to the start. */
	get reading(): boolean {
		return [...this.#readers].some(({reached}) => reached > this.start);
	}

	widen(since: number | undefined): void {
		if ((since ?? Number.NEGATIVE_INFINITY) < this.start) {
			this.since = since;
			this.#events.emit('widened');
		}
	}

	/** Yields the start now, and again whenever the window has been widened, until the signal. */
	async *starts(signal: AbortSignal): AsyncGenerator<number> {
		const reader = {reached: Number.POSITIVE_INFINITY};
		this.#readers.add(reader);
		try {
			while (!signal.aborted && reader.reached > Number.NEGATIVE_INFINITY) {
				const {start} = this;
				if (start === reader.reached) {
					await once(this.#events, 'widened', {signal}).catch(() => undefined);
				} else {
					yield start;
					reader.reached = start;
				}
			}
		} finally {
			this.#readers.delete(reader);
		}
	}
}
