import type {Batch} from '../../records/batch.ts';
import type {Column} from '../../records/columns/column.ts';

/** A field that is worked out from a record. Its value depends on no other record, so all threads agree on it. */
export type DerivedField = {
	/** Starts with `@`. */
	readonly name: string;
	readonly description: string;
	/** Sets the value of each row that has one. The column comes with `batch.count` empty rows. */
	fill(batch: Batch, column: Column): void;
};
