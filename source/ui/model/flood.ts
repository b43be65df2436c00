import {FLOOD_LULL} from '../../support/flood-pace.ts';

const RECORDS_A_FRAME = 100;

/** Tells when records keep coming by the screenful. Its methods take the number of live records so far. */
export class Flood {
	#shown = 0;
	#lastFrameFull = false;
	#arrivedAt = 0;

	noteArrival(): void {
		this.#arrivedAt = performance.now();
	}

	noteFrame(records: number): void {
		this.#lastFrameFull = records - this.#shown >= RECORDS_A_FRAME;
		this.#shown = records;
	}

	/** A single burst is no flood, however large. */
	isOn(records: number): boolean {
		const recent = performance.now() - this.#arrivedAt < FLOOD_LULL;
		return this.#lastFrameFull && recent && records - this.#shown >= RECORDS_A_FRAME;
	}
}
