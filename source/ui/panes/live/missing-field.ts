import {valueAt} from '../../../query/compare.ts';
import type {Query} from '../../../query/index.ts';
import {ALL_LEVELS} from '../../../records/levels.ts';
import {BLOCK_SIZE} from '../../../store/block.ts';
import type {Store} from '../../../store/store.ts';
import {take, walk} from '../../../store/walk.ts';

/** A field that a query looks for, and that none of a sample of records has. It may be mistyped. */
export type MissingField = {readonly field: string; readonly sampled: number};

const SAMPLED = 200;
const TIME_LIMIT_MS = 6;
const answers = new WeakMap<Query, MissingField | undefined>();

/** The sample is the newest records, taken once for each query. */
export function missingField(query: Query, store: Store): MissingField | undefined {
	if (query.fields.length > 0 && !answers.has(query)) {
		const newest = walk(store, {levels: ALL_LEVELS}, {direction: -1});
		const {entries} = take(newest, SAMPLED, performance.now() + TIME_LIMIT_MS);
		const sample = entries.filter(({length}) => length < BLOCK_SIZE);
		const field = query.fields.find(name =>
			sample.every(({batch, index}) => valueAt(batch, index, name) === undefined),
		);
		answers.set(query, field !== undefined && sample.length > 0 ? {field, sampled: sample.length} : undefined);
	}

	return answers.get(query);
}
