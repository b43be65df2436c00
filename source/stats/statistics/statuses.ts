import type {Batch} from '../../records/batch.ts';
import {isAllZero} from '../../records/rows.ts';
import type {TopValue} from '../top-values.ts';
import {type Statistic, WeightedStatistic} from './statistic.ts';

/** Web requests by their HTTP status. */
export class StatusCounts extends WeightedStatistic implements Statistic<Float64Array> {
	/** The first entry counts the records that are no requests. */
	readonly #counts = new Float64Array(1000);
	#records = 0;

	get requests(): number {
		return this.#records - this.#counts[0]!;
	}

	top(limit: number): TopValue[] {
		const found: TopValue[] = [];
		for (let status = 1; status < this.#counts.length; status++) {
			if (this.#counts[status]! > 0) {
				found.push({value: String(status), count: this.#counts[status]!});
			}
		}

		return found.sort((a, b) => b.count - a.count).slice(0, limit);
	}

	save(): Float64Array {
		return this.#counts;
	}

	merge(saved: Float64Array): void {
		for (const [status, count] of saved.entries()) {
			this.#counts[status]! += count;
			this.#records += count;
		}
	}

	protected count({rows: {status}, count}: Batch, weight: number): void {
		const counts = this.#counts;
		this.#records += count * weight;
		if (isAllZero(status, count)) {
			counts[0]! += count * weight;
			return;
		}

		for (let row = 0; row < count; row++) {
			counts[status[row]!]! += weight;
		}
	}
}
