import {Batch} from '../../records/batch.ts';
import {REPEATED, Rows} from '../../records/rows.ts';
import type {Group, Miner} from '../../stats/groups/miner.ts';

/** How many times a record counts: N for rsyslog's `message repeated N times`, and otherwise once. */
export function occurrencesOf(batch: Batch, index: number): number {
	return (batch.rows.flags[index]! & REPEATED) === 0 ? 1 : (batch.record(index).repeats ?? 1);
}

/** The most times that one record's value is taken, however often its line says that it was repeated. */
export const MOST_REPEATS = 10_000;

/** A record's group, where a repeat goes with the message that it repeats. By itself the miner keeps the two apart. */
export function groupOfOccurrence(miner: Miner, batch: Batch, index: number): Group {
	if ((batch.rows.flags[index]! & REPEATED) === 0) {
		return miner.groupOf(batch, index);
	}

	const rows = new Rows(1);
	rows.addFrom(batch.rows, index);
	rows.flags[0]! &= ~REPEATED;
	return miner.groupOf(new Batch(batch, batch.bytes, rows, batch.offset), 0);
}
