import {BASELINE, INSIDE, LEFT_OUT, RowComparison, type Scorer} from '../causes/comparison.ts';
import type {Suspect} from '../causes/search.ts';
import {type Dataset, rowsWhere, type Trait} from '../dataset.ts';
import type {PartSeries} from '../detect/parts.ts';
import type {RateTest} from '../detect/rates.ts';
import type {RateSeries} from '../detect/series.ts';
import type {RecordView} from '../input.ts';
import type {Phrases} from '../phrases.ts';
import {type Headline, type Interval, isWithin} from '../types.ts';

/** A change within one span, as one kind measures and words it. */
export type Inquiry = {
	readonly comparison: RowComparison;
	scorerOf(comparison: RowComparison): Scorer;
	isAllowed(trait: Trait): boolean;
	/** Whether the change in all records is large enough to speak of. */
	readonly isLarge: boolean;
	/** Whether a suspect holds up. One that does not is dropped. */
	confirms(suspect: Suspect): boolean;
	/** How to find the span's edges in a suspect's records. */
	edgesOf(part: PartSeries, whole: PartSeries): {series: RateSeries; test: RateTest};
	/** About the suspect, where one is given, and else about all records. */
	headline(suspect?: Suspect): Headline;
	describe(suspect: Suspect): string;
	readonly detail: string;
	readonly query: string;
	/** Whether anyone would notice the change in all records, or in a suspect's. */
	matters(suspect?: Suspect): boolean;
	/** The harm in all records, or in a suspect's, in failed records or their like. Findings are ranked by it. */
	harm(suspect?: Suspect): number;
};

/** `avoided` are other changes of the kind, which are no baseline. */
export type InquiryMaker = (view: RecordView, span: Interval, avoided: readonly Interval[]) => Inquiry;

/** Sets the rows within `span` against the other rows within `around`. */
export function compareSpan(
	data: Dataset,
	span: Interval,
	around: Interval,
	avoided: readonly Interval[],
	outcomes: Float32Array,
): RowComparison {
	const sideOf = (row: number): number => {
		const time = data.time[row]!;
		if (isWithin(time, span)) {
			return INSIDE;
		}

		return isWithin(time, around) && !avoided.some(other => isWithin(time, other)) ? BASELINE : LEFT_OUT;
	};

	return new RowComparison(data, sideOf, outcomes);
}

/** The baseline that a finding quotes: the part before the span or, where the log starts with the change, after it. */
export function quotedBaseline(
	{data, sides}: RowComparison,
	span: Interval,
	phrases: Phrases,
): {word: string; isBefore: boolean; rowsOf(rows: Int32Array): Int32Array} {
	const isBefore = (row: number): boolean => sides[row] === BASELINE && data.time[row]! < span.from;
	if (rowsWhere(data.allRows, isBefore).length >= 30) {
		return {word: phrases.before, isBefore: true, rowsOf: rows => rowsWhere(rows, isBefore)};
	}

	return {word: 'afterwards', isBefore: false, rowsOf: rows => rowsWhere(rows, row => sides[row] === BASELINE)};
}

export function nounFor({isRequest}: Dataset, rows: Int32Array): string {
	return isMostly(rows, row => isRequest[row] === 1) ? 'requests' : 'records';
}

export function isMostly(rows: Int32Array, holds: (row: number) => boolean): boolean {
	return rowsWhere(rows, holds).length > 0.9 * rows.length;
}
