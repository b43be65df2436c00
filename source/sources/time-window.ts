import {EventEmitter, once} from 'node:events';

/** How far back sources read what was logged before the start. The user can widen it while they run. */
export class TimeWindow {
	/** Undefined once it takes in everything. */
	since: number | undefined;
	readonly #events = new EventEmitter().setMaxListeners(0);

	constructor(since: number | undefined) {
		this.since = since;
	}

	/** As `since`, but always a number. */
	get start(): number {
		return this.since ?? Number.NEGATIVE_INFINITY;
	}

	widen(since: number | undefined): void {
		if ((since ?? Number.NEGATIVE_INFINITY) < this.start) {
			this.since = since;
			this.#events.emit('widened');
		}
	}

	/** Yields the start now, and again whenever the window has been widened, until the signal. */
	async *starts(signal: AbortSignal): AsyncGenerator<number> {
		let last: number | undefined;
		while (!signal.aborted && last !== Number.NEGATIVE_INFINITY) {
			if (last === this.start) {
				await once(this.#events, 'widened', {signal}).catch(() => undefined);
			} else {
				last = this.start;
				yield last;
			}
		}
	}
}
