import type {Batch} from '../../../records/batch.ts';
import {ERROR} from '../../../records/levels.ts';
import {SECOND} from '../../../support/duration.ts';

/** What happened in one step of time. `timed` records have a duration, and `slowness` sums its logarithm. */
export type StepTotals = {records: number; errors: number; timed: number; slowness: number};

export type SavedTotals = {readonly width: number; readonly steps: Map<number, StepTotals>; readonly undated: number};

const MOST_STEPS = 16_384;

/** Durations spread over orders of magnitude, so they are compared by logarithm. The half keeps 0 ms finite. */
export function slownessOf(milliseconds: number): number {
	return Math.log(milliseconds + 0.5);
}

/** Exact totals over time. Only steps with records take room, so a stray date costs one. */
export class TimeTotals {
	width = SECOND;
	/** By time divided by `width`. */
	steps = new Map<number, StepTotals>();
	undated = 0;

	add({rows, count}: Batch, durations: Float64Array): void {
		let key = Number.NaN;
		let step: StepTotals | undefined;
		for (let row = 0; row < count; row++) {
			const own = Math.floor(rows.time[row]! / this.width);
			if (Number.isNaN(own)) {
				this.undated++;
				continue;
			}

			if (own !== key) {
				key = own;
				step = this.#stepAt(key);
			}

			step!.records++;
			step!.errors += rows.level[row]! <= ERROR ? 1 : 0;
			if (durations[row]! >= 0) {
				step!.timed++;
				step!.slowness += slownessOf(durations[row]!);
			}
		}

		this.#widenTo(this.width);
	}

	save(): SavedTotals {
		return {width: this.width, steps: this.steps, undated: this.undated};
	}

	merge({width, steps, undated}: SavedTotals): void {
		this.#widenTo(width);
		this.#addSteps(steps, this.width / width);
		this.#widenTo(this.width);
		this.undated += undated;
	}

	#widenTo(width: number): void {
		while (this.width < width || this.steps.size > MOST_STEPS) {
			const narrow = this.steps;
			this.steps = new Map();
			this.width *= 2;
			this.#addSteps(narrow, 2);
		}
	}

	#addSteps(steps: Map<number, StepTotals>, perStep: number): void {
		for (const [key, added] of steps) {
			const step = this.#stepAt(Math.floor(key / perStep));
			step.records += added.records;
			step.errors += added.errors;
			step.timed += added.timed;
			step.slowness += added.slowness;
		}
	}

	#stepAt(key: number): StepTotals {
		let step = this.steps.get(key);
		if (!step) {
			step = {records: 0, errors: 0, timed: 0, slowness: 0};
			this.steps.set(key, step);
		}

		return step;
	}
}
