import type {Batch} from '../../records/batch.ts';

/** A batch's records, each with the slot that it counts in. */
export type SlottedRows = {
	readonly batch: Batch;
	/** For each row, a slot from 0 up, or a negative number for a row that counts nowhere. */
	readonly slots: Int32Array;
	/** The field's number in each row, as `numbersOf` gives it. Without a field, each row's time. */
	numbers(field: string | undefined): Float64Array;
};

/** One running figure for many groups of records at once. A group is known by its slot, which is a small number. */
export type Aggregate<Saved extends readonly number[] = readonly number[]> = {
	/** About how much memory it takes, where that grows with the values. */
	readonly bytes?: number;
	/** Makes room for the slots below this one. */
	reserve(slots: number): void;
	/** A weight of -1 takes back the newest records, which is what the monitor does when one of them grows. */
	add(rows: SlottedRows, weight: number): void;
	/** Finite numbers, so that JSON can hold them. */
	save(slot: number): Saved;
	merge(slot: number, saved: Saved): void;
	clear(slot: number): void;
};

export type AggregateKind<Made extends Aggregate> = new (field: string | undefined) => Made;
