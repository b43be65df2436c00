import type {Batch} from '../../records/batch.ts';

/** Something that is counted about a set of records, in bounded memory. */
export type Statistic<Saved = unknown> = {
	add(batch: Batch): void;
	/** Takes back the newest records, which is what the monitor does when one of them grows. */
	remove(batch: Batch): void;
	/** Plain data, for passing between threads. */
	save(): Saved;
	merge(saved: Saved): void;
};

/** For a statistic in which taking records back is the same as counting them with a weight of -1. */
export abstract class WeightedStatistic {
	add(batch: Batch): void {
		this.count(batch, 1);
	}

	remove(batch: Batch): void {
		this.count(batch, -1);
	}

	protected abstract count(batch: Batch, weight: number): void;
}
