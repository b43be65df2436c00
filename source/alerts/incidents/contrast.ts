import {describeContrast} from '../../analysis/explain/contrast.ts';
import {cleanLine} from '../../support/clean.ts';
import {excerpt} from '../message.ts';
import {COHORT_SIZE} from './evidence.ts';
import type {Incident} from './incident.ts';
import type {OtherRecords} from './other-records.ts';

const MOST_LINES = 2;
const LINE_LIMIT = 200;

/** What sets the incidents' records apart from others, in a line or two. It decodes at most 100 records. */
export function contrastOf(incidents: readonly Incident[], others: OtherRecords, ignored: readonly string[]): string[] {
	// A message for many values takes a few records of each.
	const fromEach = Math.ceil(COHORT_SIZE / incidents.length);
	const cohort = incidents
		.slice(0, COHORT_SIZE)
		.flatMap(({evidence}) => evidence.cohort().slice(0, fromEach))
		.slice(0, COHORT_SIZE);
	if (cohort.length < 2) {
		return [];
	}

	const matching = cohort.map(sample => sample.fields());
	const rest = others.outside(incidents[0]!).map(sample => sample.fields());
	return describeContrast(matching, rest, ignored)
		.slice(0, MOST_LINES)
		.map(line => cleanLine(excerpt(line, LINE_LIMIT)));
}
