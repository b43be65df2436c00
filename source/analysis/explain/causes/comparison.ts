import type {Dataset} from '../dataset.ts';

/** Where a row stands in a comparison. */
export const BASELINE = 0;
export const INSIDE = 1;
export const LEFT_OUT = 2;

/** Some records, inside the change and in its baseline: how many, and the sum of their outcomes. */
export type Tally = {inside: number; insideSum: number; baseline: number; baselineSum: number};

/** How one kind of change is measured in some of the records. */
export type Yardstick = {
	/** The evidence that these records changed. The set with the most is the best account of the change. */
	evidence(tally: Tally): number;
	/** How strongly each of them is affected. */
	intensity(tally: Tally): number;
	/** How much of the change is theirs. */
	amount(tally: Tally): number;
	/** The evidence that two sets are affected differently. */
	difference(tally: Tally, other: Tally): number;
	/** The lowest intensity that matters. */
	readonly leastIntensity: number;
};

/** The records of a change, set against others. */
export class Comparison {
	readonly data: Dataset;
	/** `BASELINE`, `INSIDE` or `LEFT_OUT` for each row. */
	readonly sides: Uint8Array;
	readonly total: Tally;
	readonly #outcomes: Float32Array;

	/** Rows whose outcome is NaN are left out. */
	constructor(data: Dataset, sideOf: (row: number) => number, outcomes: Float32Array) {
		this.data = data;
		this.#outcomes = outcomes;
		this.sides = new Uint8Array(data.count);
		for (let row = 0; row < data.count; row++) {
			this.sides[row] = Number.isNaN(outcomes[row]) ? LEFT_OUT : sideOf(row);
		}

		this.total = this.tally(data.allRows);
	}

	tally(rows: Int32Array): Tally {
		const tally = emptyTally();
		for (let index = 0; index < rows.length; index++) {
			this.#count(rows[index]!, tally);
		}

		return tally;
	}

	/** The tally of these rows with each trait, by its id. Traits from `limit` on are left out. */
	tallyByTrait(rows: Int32Array, limit: number): (Tally | undefined)[] {
		const {traitIds, traitsStart} = this.data;
		const tallies = new Array<Tally | undefined>(limit).fill(undefined);
		for (let index = 0; index < rows.length; index++) {
			const row = rows[index]!;
			for (let cell = traitsStart[row]!; this.sides[row] !== LEFT_OUT && cell < traitsStart[row + 1]!; cell++) {
				const id = traitIds[cell]!;
				if (id < limit) {
					tallies[id] ??= emptyTally();
					this.#count(row, tallies[id]);
				}
			}
		}

		return tallies;
	}

	without(rows: Int32Array): Comparison {
		const sides = this.sides.slice();
		for (const row of rows) {
			sides[row] = LEFT_OUT;
		}

		return new Comparison(this.data, row => sides[row]!, this.#outcomes);
	}

	#count(row: number, tally: Tally): void {
		const weight = this.data.weight[row]!;
		if (this.sides[row] === INSIDE) {
			tally.inside += weight;
			tally.insideSum += weight * this.#outcomes[row]!;
		} else if (this.sides[row] === BASELINE) {
			tally.baseline += weight;
			tally.baselineSum += weight * this.#outcomes[row]!;
		}
	}
}

export function emptyTally(): Tally {
	return {inside: 0, insideSum: 0, baseline: 0, baselineSum: 0};
}

/** The two together or, with a sign of -1, the first without the second. */
export function combined(a: Tally, b: Tally, sign: 1 | -1 = 1): Tally {
	const inside = Math.max(0, a.inside + sign * b.inside);
	const baseline = Math.max(0, a.baseline + sign * b.baseline);
	return {
		inside,
		insideSum: a.insideSum + sign * b.insideSum,
		baseline,
		baselineSum: a.baselineSum + sign * b.baselineSum,
	};
}
