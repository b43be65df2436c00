import {BASELINE, INSIDE, LEFT_OUT} from './causes/comparison.ts';
import {contrastRows} from './causes/contrast-rows.ts';
import {causeFrom} from './causes/describe.ts';
import {findSuspects, type Suspect} from './causes/search.ts';
import {shareFromRouteMix} from './causes/symptoms.ts';
import {rowsWhere} from './dataset.ts';
import type {Suspicion} from './detect/overall.ts';
import {binRows, partSeries} from './detect/parts.ts';
import {scoreBy} from './detect/rates.ts';
import {bestWindow} from './detect/series.ts';
import {isPlaceField, isRouteField} from './fields.ts';
import type {RecordView} from './input.ts';
import {errorInquiry} from './kinds/errors.ts';
import type {Inquiry, InquiryMaker} from './kinds/kind.ts';
import {slowInquiry} from './kinds/slow.ts';
import {dropInquiry, volumeInquiry} from './kinds/traffic.ts';
import {sumOf} from './statistics.ts';
import {
	type Cause,
	type ChangeKind,
	type Interval,
	inWholeSeconds,
	isWithin,
	overlapOf,
	type Symptom,
	withEnd,
} from './types.ts';
import type {Work} from './work.ts';

const ALIKE = 'No field sets these records apart: all are affected alike';

export const inquiries: Readonly<Record<ChangeKind, InquiryMaker>> = {
	errors: errorInquiry,
	slow: slowInquiry,
	volume: volumeInquiry,
	drop: dropInquiry,
};

/** Finds the causes of a suspected change, and its exact span unless that is fixed. Undefined if it does not hold up. */
export function* investigate(
	view: RecordView,
	suspicion: Suspicion,
	avoided: readonly Interval[],
	isFixed = false,
): Work<Symptom | undefined> {
	const {kind, isOverall} = suspicion;
	let {span} = suspicion;
	let inquiry = inquiries[kind](view, span, avoided);
	yield;
	let found = yield* findSuspects(inquiry.comparison, inquiry.scorerOf, inquiry.isAllowed);
	const first = found.find(inquiry.confirms);
	// A value that came with the change has no calm stretch of its own to find the edges against.
	const isNew = (kind === 'errors' || kind === 'slow') && first && first.tally.baseline < first.tally.inside / 5;
	const binned = first && !isFixed && !isNew ? spanOfSuspect(view, inquiry, first, span, avoided) : span;
	const exact = isFixed ? span : exactSpan(view, kind, first?.rows ?? view.data.allRows, binned);
	if (exact.from !== span.from || exact.to !== span.to) {
		span = exact;
		yield;
		inquiry = inquiries[kind](view, span, avoided);
		found = yield* findSuspects(inquiry.comparison, inquiry.scorerOf, inquiry.isAllowed);
	}

	const suspects = found.filter(inquiry.confirms);
	const isExplainedAway = found.length > 0 && suspects.length === 0 && (kind === 'slow' || kind === 'volume');
	if (suspects.length === 0 && (!isOverall || !inquiry.isLarge || isExplainedAway)) {
		return undefined;
	}

	const isNoticed = (inquiry.isLarge && inquiry.matters()) || suspects.some(inquiry.matters);
	if (!isNoticed && !isFixed) {
		return undefined;
	}

	const causes: Cause[] = [];
	for (const suspect of suspects) {
		yield;
		causes.push(causeFrom(view.data, suspect, inquiry.describe(suspect)));
	}

	if (causes.length === 0 && view.inner && (kind === 'errors' || kind === 'slow')) {
		causes.push(...(yield* causesIn(inquiries[kind]({...view, data: view.inner}, span, avoided))));
	}

	const isMix =
		kind === 'errors' && causes.length === 0 && shareFromRouteMix(inquiry.comparison, view.data.allRows) >= 0.7;
	if (kind === 'errors' && causes.length === 0) {
		causes.push(...(yield* whereErrorsAre(view, inquiry, isMix)));
	}

	yield;
	const {detail, query} = inquiry;
	const isWidespread = inquiry.isLarge && (suspects.length === 0 || inquiry.matters());
	const headline = inquiry.headline(isWidespread ? undefined : suspects[0]);
	const remark = causes.length === 0 ? ALIKE : undefined;
	return {
		kind,
		span,
		...headline,
		detail,
		query,
		causes,
		remark,
		harm: Math.max(inquiry.harm(), sumOf(suspects, inquiry.harm)),
		isInTotals: true,
		isSideEffect: isMix,
	};
}

function* causesIn(inquiry: Inquiry): Work<Cause[]> {
	const found = yield* findSuspects(inquiry.comparison, inquiry.scorerOf, inquiry.isAllowed);
	return found
		.filter(inquiry.confirms)
		.map(suspect => causeFrom(inquiry.comparison.data, suspect, inquiry.describe(suspect)));
}

/** A cause's own records show the edges more sharply than all records do. */
function spanOfSuspect(
	{data, timeline: {grid}}: RecordView,
	inquiry: Inquiry,
	{rows}: Suspect,
	rough: Interval,
	avoided: readonly Interval[],
): Interval {
	const bins = binRows(data, grid);
	const {series, test} = inquiry.edgesOf(
		partSeries(data, rows, bins, grid),
		partSeries(data, data.allRows, bins, grid),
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

/** For errors, from the first to the last in a span, to the second. A long log's bins are minutes wide. */
function exactSpan({data, timeline}: RecordView, kind: ChangeKind, rows: Int32Array, span: Interval): Interval {
	const whole = timeline.grid.span;
	const errors = rowsWhere(rows, one => data.failed[one] === 1 && isWithin(data.time[one]!, span));
	if (kind !== 'errors' || errors.length === 0) {
		return withEnd(span, Number.POSITIVE_INFINITY, whole);
	}

	let [first, last] = [span.to, span.from];
	for (const row of errors) {
		first = Math.min(first, data.time[row]!);
		last = Math.max(last, data.time[row]!);
	}

	const to = span.to >= whole.to ? span.to : last + 1;
	return withEnd(inWholeSeconds({from: first, to}), errors.length, whole);
}

/** No part fails more often than it did, but one that always fails may have become busier. */
function* whereErrorsAre({data, phrases}: RecordView, {comparison}: Inquiry, isMix: boolean): Work<Cause[]> {
	const sideOf = (row: number): number => {
		if (comparison.sides[row] !== INSIDE) {
			return LEFT_OUT;
		}

		return data.failed[row] ? INSIDE : BASELINE;
	};

	const isAllowed = ({field}: {field: string}): boolean => (isMix ? isRouteField(field) : isPlaceField(field));
	return yield* contrastRows(data, phrases, {sideOf, isAllowed, subject: 'the errors', leastShare: 0.7});
}
