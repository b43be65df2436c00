import {ERROR} from '../../records/levels.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {BASELINE, INSIDE, LEFT_OUT} from './causes/comparison.ts';
import {contrastRows} from './causes/contrast-rows.ts';
import type {TemplateHistory} from './collect/templates.ts';
import {type Dataset, rowsWhere, type Trait} from './dataset.ts';
import {totalWithin} from './detect/grid.ts';
import {isRouteField, statesOutcome} from './fields.ts';
import type {Change} from './investigate.ts';
import {compareMessages, describeTemplate, formatTimes} from './messages.ts';
import {formatPercent} from './phrases.ts';
import type {Scene} from './scene.ts';
import {highest, rateEvidence, sumOf} from './statistics.ts';
import {type Finding, type Interval, isWithin, type MessageChange} from './types.ts';
import type {Work} from './work.ts';

export type FocusedRecords = {
	/** What to call it, and the query that selects it where there is one. */
	readonly label: string;
	readonly query: string;
	/** The fields that the query names. */
	readonly fields: readonly string[];
	readonly matches: number;
	readonly records: number;
};

const UNREMARKABLE = 'No field sets these records apart from the others';
const LEAST_SHARE = 0.1;

/** Sets the records in the focus against all others. */
export function* explainFocus(scene: Scene, {label, query, fields, matches, records}: FocusedRecords): Work<Finding> {
	const {data, course, phrases} = scene;
	const rows = rowsWhere(data.allRows, row => data.marked[row] === 1);
	const sideOf = (row: number): number => (data.marked[row] ? INSIDE : BASELINE);
	const isAllowed = addsToFocus(data, rows, fields);
	const causes = yield* contrastRows(data, phrases, {sideOf, isAllowed, subject: 'them', leastShare: LEAST_SHARE});
	const span = spanOfRows(data, rows);
	const whole = course.grid.span;
	const startsLate = span !== undefined && span.from > whole.from + (whole.to - whole.from) / 10;
	const lead = startsLate ? compareMessages(scene, span).filter(({change}) => change === 'before') : [];
	return {
		kind: 'focus',
		span,
		text: `${formatCount(matches)} of ${plural(records, 'record')} match ${label}`,
		detail: `${formatPercent(matches, records)} of all${span ? `, first at ${phrases.instant(span.from)} and last at ${phrases.instant(span.to - 1)}` : ''}`,
		query,
		causes,
		remark: causes.length === 0 ? UNREMARKABLE : undefined,
		groups: [...typicalMessages(scene, matches, records), ...lead],
	};
}

/** Sets the records of a span, in which nothing rose or fell, against those of other times. */
export function* explainQuietSpan({data, course, phrases}: Scene, span: Interval): Work<Change> {
	const sideOf = (row: number): number => (isWithin(data.time[row]!, span) ? INSIDE : BASELINE);
	const causes = yield* contrastRows(data, phrases, {
		sideOf,
		isAllowed: () => true,
		subject: 'them',
		leastShare: LEAST_SHARE,
	});
	const count = sumOf(data.allRows, row => (sideOf(row) === INSIDE ? data.weight[row]! : 0));
	return {
		kind: 'focus',
		span,
		text: `No rise in errors, durations or traffic ${phrases.during(span)}`,
		detail: `${phrases.count(count)} records, set against ${phrases.count(totalWithin(course, course.records, course.grid.span) - count)} others`,
		query: '',
		causes,
		remark: causes.length === 0 ? UNREMARKABLE : undefined,
		harm: 0,
	};
}

/** Errors that the log had never had, and that then kept coming. They may be too few to move the share of errors. */
export function newErrors({histories, course}: Scene): TemplateHistory[] {
	const whole = course.grid.span;
	const records = (span: Interval): number => totalWithin(course, course.records, span);
	const isSurprising = ({count, first, last}: TemplateHistory): boolean => {
		const before = records({from: whole.from, to: first});
		// A burst of a second or two is one event, however many lines it writes.
		const during = Math.max(records({from: first, to: last + 1}), before / 10);
		return (
			count >= 5 &&
			before >= records(whole) / 5 &&
			rateEvidence(count, during, 0, before) >= 10 + Math.log(histories.length)
		);
	};

	const errors = histories.filter(history => history.level <= ERROR && isWithin(history.first, whole));
	return highest(errors.filter(isSurprising), 2, ({count}) => count);
}

export function* explainNewError({data, phrases}: Scene, history: TemplateHistory): Work<Change> {
	const {template, count, first, last} = history;
	const span = {from: first, to: last + 1};
	const own =
		data.traits.find(({field, text}) => field === '@template' && text === template)?.rows ?? new Int32Array(0);
	const isOwn = new Set(own);
	const sideOf = (row: number): number => {
		if (!isWithin(data.time[row]!, span)) {
			return LEFT_OUT;
		}

		return isOwn.has(row) ? INSIDE : BASELINE;
	};

	const isAllowed = addsToFocus(data, own, ['level']);
	const causes = yield* contrastRows(data, phrases, {sideOf, isAllowed, subject: 'them', leastShare: 0.5});
	return {
		kind: 'errors',
		span,
		text: `A new error appeared at ${phrases.instant(first)}`,
		detail: `${formatTimes(count)} until ${phrases.instant(last)}, and never before`,
		query: describeTemplate(history).query,
		causes,
		remark: undefined,
		harm: count / 2,
	};
}

/** Leaves out the traits that only restate how the rows were chosen. */
export function addsToFocus(data: Dataset, rows: Int32Array, named: readonly string[]): (trait: Trait) => boolean {
	const isAboutOutcome = named.some(statesOutcome) || sumOf(rows, row => data.failed[row]!) > rows.length / 2;
	const isAboutRoute = named.some(isRouteField);
	return ({field}) => {
		const restates = (isAboutOutcome && statesOutcome(field)) || (isAboutRoute && isRouteField(field));
		return !restates && field !== '@template' && !named.includes(field);
	};
}

function spanOfRows({time}: Dataset, rows: Int32Array): Interval | undefined {
	const times = Float64Array.from(rows, row => time[row]!)
		.filter(one => !Number.isNaN(one))
		.sort();
	return times.length === 0 ? undefined : {from: times[0]!, to: times.at(-1)! + 1};
}

/** The messages that are much more common in the focus than outside it. */
function typicalMessages({histories}: Scene, matches: number, records: number): MessageChange[] {
	const isTypical = ({count, marked}: TemplateHistory): boolean =>
		marked >= Math.max(2, matches / 20) && marked / matches >= (2 * (count - marked)) / (records - matches);
	return highest(histories.filter(isTypical), 3, ({marked}) => marked).map(history => ({
		...describeTemplate(history),
		change: 'more',
		count: history.marked,
		text: `${formatTimes(history.marked)} among them, ${formatCount(history.count - history.marked)} elsewhere`,
		span: undefined,
	}));
}
