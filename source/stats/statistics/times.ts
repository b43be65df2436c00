import type {Batch} from '../../records/batch.ts';
import {ERROR} from '../../records/levels.ts';
import {SECOND} from '../../support/duration.ts';
import {type SavedDays, TimeSpan} from '../time-span.ts';
import {type SavedTimeline, Timeline} from '../timeline.ts';
import {type Statistic, WeightedStatistic} from './statistic.ts';

type SavedTimes = {readonly timeline: SavedTimeline; readonly days: SavedDays};

/** Records and errors over time, and the span that they cover. */
export class TimeCounts extends WeightedStatistic implements Statistic<SavedTimes> {
	readonly timeline = new Timeline();
	readonly span = new TimeSpan();

	save(): SavedTimes {
		return {timeline: this.timeline.save(), days: this.span.save()};
	}

	merge({timeline, days}: SavedTimes): void {
		this.timeline.merge(timeline);
		this.span.merge(days);
	}

	// Neighbours mostly share their second, so the counts are touched once a second of log rather than once a line.
	protected count({rows: {level, time}, count}: Batch, weight: number): void {
		for (let row = 0; row < count; ) {
			const from = row;
			let first = time[row]!;
			let last = first;
			let errors = 0;
			const second = Math.floor(first / SECOND) * SECOND;
			for (; row < count && time[row]! >= second && time[row]! < second + SECOND; row++) {
				first = time[row]! < first ? time[row]! : first;
				last = time[row]! > last ? time[row]! : last;
				errors += +(level[row]! <= ERROR);
			}

			if (row === from) {
				row++;
			} else {
				this.timeline.add(second, (row - from) * weight, errors * weight);
				this.span.add(first, last, (row - from) * weight);
			}
		}
	}
}
