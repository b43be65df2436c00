import {type Bar, barWidths, type Timeline} from '../../../stats/timeline.ts';
import type {TimeRange} from '../../model/period.ts';

const MOST_SLICES = 60;

/** When the range's largest burst of errors began, as finely as the timeline can tell. */
export function startOfBurst(timeline: Timeline, {from, to}: TimeRange): number {
	const width = barWidths.find(width => (to - from) / width <= MOST_SLICES);
	if (width === undefined || !timeline.covers(from, width)) {
		return from;
	}

	const slices = timeline.bars(from, width, Math.ceil((to - from) / width));
	const first = firstOfPeak(slices);
	if (width === barWidths[0]) {
		return slices[first]!.start;
	}

	// The burst may have begun late in the slice before.
	return startOfBurst(timeline, {from: slices[Math.max(0, first - 1)]!.start, to: slices[first]!.start + width});
}

/** The first of the slices that lead up to the highest one with at least half of its errors. */
function firstOfPeak(slices: readonly Bar[]): number {
	const most = Math.max(...slices.map(({errors}) => errors));
	let first = slices.findIndex(({errors}) => errors === most);
	while (first > 0 && slices[first - 1]!.errors * 2 >= most) {
		first--;
	}

	return first;
}
