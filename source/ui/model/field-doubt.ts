import {valueAt} from '../../query/compare.ts';
import type {Query} from '../../query/index.ts';
import {ALL_LEVELS} from '../../records/levels.ts';
import {BLOCK_SIZE} from '../../store/block.ts';
import type {Store} from '../../store/store.ts';
import {take, walk} from '../../store/walk.ts';

/** A field that a query looks for, and that none of a sample of records has. It may be mistyped. */
export type FieldDoubt = {readonly field: string; readonly sampled: number};

const SAMPLED = 200;
const PATIENCE_MS = 6;
const doubts = new WeakMap<Query, FieldDoubt | undefined>();

/** The sample is the newest records, taken once for each query. */
export function fieldDoubt(query: Query, store: Store): FieldDoubt | undefined {
	if (query.fields.length > 0 && !doubts.has(query)) {
		const newest = walk(store, {levels: ALL_LEVELS}, {direction: -1});
		const {entries} = take(newest, SAMPLED, performance.now() + PATIENCE_MS);
		const sample = entries.filter(({length}) => length < BLOCK_SIZE);
		const field = query.fields.find(name =>
			sample.every(({batch, index}) => valueAt(batch, index, name) === undefined),
		);
		doubts.set(query, field !== undefined && sample.length > 0 ? {field, sampled: sample.length} : undefined);
	}

	return doubts.get(query);
}
