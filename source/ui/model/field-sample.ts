import {FieldSurvey, type SurveyedField} from '../../query/survey.ts';
import {BLOCK_SIZE, type Block} from '../../store/block.ts';
import type {Store} from '../../store/store.ts';

const MOST_BLOCKS = 24;
const LEAST_BLOCKS = 3;
const RECORDS_A_BLOCK = 25;
const TIME_LIMIT_MS = 20;

/** The fields and frequent values of a few hundred records, taken from each source's end and from all over the log. */
export function sampleFields(store: Store): SurveyedField[] {
	const survey = new FieldSurvey();
	const deadline = performance.now() + TIME_LIMIT_MS;
	const blocks = blocksToSample(store);
	const wanted = Math.max(RECORDS_A_BLOCK, 100 / blocks.length);
	for (const [number, block] of blocks.entries()) {
		const batch = number < LEAST_BLOCKS || performance.now() < deadline ? store.read(block) : undefined;
		for (const index of batch ? spreadOver(batch.count, wanted) : []) {
			if (batch!.rows.end[index]! - batch!.rows.start[index]! < BLOCK_SIZE) {
				survey.add(batch!, index);
			}
		}
	}

	return survey.list();
}

function blocksToSample(store: Store): Block[] {
	const newest = store.runs.flatMap(run => run.blocks.slice(-1)).sort((a, b) => b.highKey - a.highKey);
	const all = store.blocks();
	const spread = spreadOver(all.length, MOST_BLOCKS / 2).map(index => all[index]!);
	return [...new Set([...newest.slice(0, MOST_BLOCKS / 2), ...spread])];
}

/** About `wanted` indexes below `count`. The steps are uneven, so that a log's own rhythm hides no kind of record. */
function spreadOver(count: number, wanted: number): number[] {
	const length = Math.min(count, Math.ceil(wanted));
	const step = count / length;
	return Array.from({length}, (_, index) => Math.floor(index * step + ((index * 0.618) % 1) * (step - 1)));
}
