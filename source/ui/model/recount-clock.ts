import {Inputs} from './inputs.ts';

type Changes = {
	/** Whether to recount whatever has changed, as after a key. */
	readonly forced: boolean;
	/** Values whose change needs a recount at once, such as the layout. */
	readonly urgent: readonly unknown[];
	/** Values whose change can wait a moment, such as the number of records. */
	readonly gradual: readonly unknown[];
};

// Sorting groups and finding top values cost more than the rest of a frame, and nobody reads them faster than this.
const RECOUNT_MS = 400;

/** Decides in which frames the panes redo their costly work. */
export class RecountClock {
	/** Whether a change is waiting for its recount. */
	overdue = false;
	readonly #urgent = new Inputs();
	readonly #gradual = new Inputs();
	#countedAt = Number.NEGATIVE_INFINITY;

	isDue({forced, urgent, gradual}: Changes): boolean {
		const now = performance.now();
		const isStale = this.#gradual.differ(gradual);
		const due = this.#urgent.changed(urgent) || forced || (isStale && now - this.#countedAt > RECOUNT_MS);
		if (due) {
			this.#gradual.changed(gradual);
			this.#countedAt = now;
		}

		this.overdue = isStale && !due;
		return due;
	}
}
