import {BASELINE, INSIDE, LEFT_OUT, RowComparison, type Yardstick} from '../causes/comparison.ts';
import type {Suspect} from '../causes/search.ts';
import {type Dataset, rowsWhere, type Trait} from '../dataset.ts';
import type {PartCourse} from '../detect/parts.ts';
import type {RateTest} from '../detect/rates.ts';
import type {Series} from '../detect/series.ts';
import type {Scene} from '../scene.ts';
import {type Interval, isWithin} from '../types.ts';

/** A change within one span, as one kind measures and words it. */
export type Inquiry = {
	readonly comparison: RowComparison;
	yardstickOf(comparison: RowComparison): Yardstick;
	isAllowed(trait: Trait): boolean;
	/** Whether the change in all records is large enough to speak of. */
	readonly isLarge: boolean;
	/** Whether a suspect holds up. One that does not is dropped. */
	confirms(suspect: Suspect): boolean;
	/** How to find the span's edges in a suspect's records. */
	edgesOf(part: PartCourse, whole: PartCourse): {series: Series; test: RateTest};
	/** About the suspect, where one is given, and else about all records. */
	headline(suspect?: Suspect): string;
	describe(suspect: Suspect): string;
	readonly detail: string;
	readonly query: string;
	/** The harm, in failed records or their like, by which findings are ranked. */
	harm(suspects: readonly Suspect[]): number;
};

/** `avoided` are other changes of the kind, which are no baseline. */
export type InquiryMaker = (scene: Scene, span: Interval, avoided: readonly Interval[]) => Inquiry;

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
): {word: string; rowsOf(rows: Int32Array): Int32Array} {
	const isBefore = (row: number): boolean => sides[row] === BASELINE && data.time[row]! < span.from;
	if (rowsWhere(data.allRows, isBefore).length >= 30) {
		return {word: 'before', rowsOf: rows => rowsWhere(rows, isBefore)};
	}

	return {word: 'afterwards', rowsOf: rows => rowsWhere(rows, row => sides[row] === BASELINE)};
}

export function nounFor({isRequest}: Dataset, rows: Int32Array): string {
	return rowsWhere(rows, row => isRequest[row] === 1).length > 0.9 * rows.length ? 'requests' : 'records';
}
