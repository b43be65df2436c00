import {SECOND} from '../../support/duration.ts';
import {BASELINE, INSIDE, LEFT_OUT} from './causes/comparison.ts';
import {contrastRows} from './causes/contrast-rows.ts';
import {causeFrom} from './causes/describe.ts';
import {findSuspects, type Suspect} from './causes/search.ts';
import {shareFromRouteMix} from './causes/symptoms.ts';
import {rowsWhere} from './dataset.ts';
import type {Suspicion} from './detect/overall.ts';
import {binRows, partCourse} from './detect/parts.ts';
import {scoreBy} from './detect/rates.ts';
import {bestWindow} from './detect/series.ts';
import {isPlaceField, isRouteField} from './fields.ts';
import {errorInquiry} from './kinds/errors.ts';
import type {Inquiry, InquiryMaker} from './kinds/kind.ts';
import {slowInquiry} from './kinds/slow.ts';
import {dropInquiry, volumeInquiry} from './kinds/traffic.ts';
import type {Scene} from './scene.ts';
import {type Cause, type ChangeKind, type Finding, type Interval, isWithin, overlapOf} from './types.ts';
import type {Work} from './work.ts';

/** A finding before its messages have been compared. */
export type Change = Omit<Finding, 'groups' | 'span'> & {
	readonly span: Interval;
	readonly harm: number;
	/** Set for traffic whose added records are mostly errors. */
	readonly addsErrors?: boolean;
};

export const ALIKE = 'No field sets these records apart: all are affected alike';

export const inquiries: Readonly<Record<ChangeKind, InquiryMaker>> = {
	errors: errorInquiry,
	slow: slowInquiry,
	volume: volumeInquiry,
	drop: dropInquiry,
};

/** Finds the causes of a suspected change, and its exact span unless that is fixed. Undefined if it does not hold up. */
export function* investigate(
	scene: Scene,
	suspicion: Suspicion,
	avoided: readonly Interval[],
	isFixed = false,
): Work<Change | undefined> {
	const {kind, isOverall} = suspicion;
	let {span} = suspicion;
	let inquiry = inquiries[kind](scene, span, avoided);
	yield;
	let found = yield* findSuspects(inquiry.comparison, inquiry.yardstickOf, inquiry.isAllowed);
	const first = found.find(inquiry.confirms);
	// A value that came with the change has no calm stretch of its own to find the edges against.
	const isNew = (kind === 'errors' || kind === 'slow') && first && first.tally.baseline < first.tally.inside / 5;
	const binned = first && !isFixed && !isNew ? spanOfSuspect(scene, inquiry, first, span, avoided) : span;
	const exact = kind === 'errors' && !isFixed ? spanOfErrors(scene, first?.rows ?? scene.data.allRows, binned) : binned;
	if (exact.from !== span.from || exact.to !== span.to) {
		span = exact;
		yield;
		inquiry = inquiries[kind](scene, span, avoided);
		found = yield* findSuspects(inquiry.comparison, inquiry.yardstickOf, inquiry.isAllowed);
	}

	const suspects = found.filter(inquiry.confirms);
	const isExplainedAway = found.length > 0 && suspects.length === 0 && (kind === 'slow' || kind === 'volume');
	if (suspects.length === 0 && (!isOverall || !inquiry.isLarge || isExplainedAway)) {
		return undefined;
	}

	const causes: Cause[] = [];
	for (const suspect of suspects) {
		yield;
		causes.push(causeFrom(scene.data, suspect, inquiry.describe(suspect)));
	}

	if (kind === 'errors' && causes.length === 0) {
		causes.push(...(yield* whereErrorsAre(scene, inquiry)));
	}

	yield;
	const {detail, query} = inquiry;
	const text = inquiry.headline(inquiry.isLarge ? undefined : suspects[0]);
	// Errors that only come with more traffic to a failing route rank below that traffic.
	const isMix = kind === 'errors' && suspects.length === 0 && causes.length > 0;
	const added = suspects[0]?.tally ?? inquiry.comparison.total;
	const addsErrors = kind === 'volume' && added.insideSum > 0.4 * added.inside;
	const harm = inquiry.harm(suspects) / (isMix ? 100 : 1);
	return {kind, span, text, detail, query, causes, remark: causes.length === 0 ? ALIKE : undefined, harm, addsErrors};
}

/** A cause's own records show the edges more sharply than all records do. */
function spanOfSuspect(
	{data, course: {grid}}: Scene,
	inquiry: Inquiry,
	{rows}: Suspect,
	rough: Interval,
	avoided: readonly Interval[],
): Interval {
	const bins = binRows(data, grid);
	const {series, test} = inquiry.edgesOf(
		partCourse(data, rows, bins, grid),
		partCourse(data, data.allRows, bins, grid),
	);
	const reach = 3 * (rough.to - rough.from);
	const window = bestWindow(
		scoreBy(series.without(avoided.map(other => grid.binsOf(other))), test),
		grid.binsOf({from: rough.from - reach, to: rough.to + reach}),
	);
	const span = window && grid.spanOf(window);
	const shorter = span ? Math.min(span.to - span.from, rough.to - rough.from) : 0;
	const takesInOther = avoided.some(other => span && overlapOf(other, span) > 0);
	return span && !takesInOther && overlapOf(span, rough) >= shorter / 2 ? span : rough;
}

/** From the first to the last error in a span, to the second. A long log's bins are minutes wide. */
function spanOfErrors({data, course}: Scene, rows: Int32Array, span: Interval): Interval {
	let [first, last] = [span.to, span.from];
	for (const row of rowsWhere(rows, one => data.failed[one] === 1 && isWithin(data.time[one]!, span))) {
		first = Math.min(first, data.time[row]!);
		last = Math.max(last, data.time[row]!);
	}

	const to = span.to >= course.grid.span.to ? span.to : (Math.floor(last / SECOND) + 1) * SECOND;
	return first <= last ? {from: Math.floor(first / SECOND) * SECOND, to} : span;
}

/** No part fails more often than it did, but one that always fails may have become busier. */
function* whereErrorsAre({data, phrases}: Scene, {comparison}: Inquiry): Work<Cause[]> {
	const isMix = shareFromRouteMix(comparison, data.allRows) >= 0.7;
	const sideOf = (row: number): number => {
		if (comparison.sides[row] !== INSIDE) {
			return LEFT_OUT;
		}

		return data.failed[row] ? INSIDE : BASELINE;
	};

	const isAllowed = ({field}: {field: string}): boolean => (isMix ? isRouteField(field) : isPlaceField(field));
	return yield* contrastRows(data, phrases, {sideOf, isAllowed, subject: 'the errors', leastShare: 0.7});
}
