import type {Batch} from '../../records/batch.ts';
import {REPEATED} from '../../records/rows.ts';

/** How many times a record counts: N for rsyslog's `message repeated N times`, and otherwise once. */
export function occurrencesOf(batch: Batch, index: number): number {
	return (batch.rows.flags[index]! & REPEATED) === 0 ? 1 : (batch.record(index).repeats ?? 1);
}
