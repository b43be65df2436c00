import type {Batch} from '../../records/batch.ts';
import {levels} from '../../records/levels.ts';
import {type Statistic, WeightedStatistic} from './statistic.ts';

type SavedLevels = {readonly levels: Float64Array; readonly live: number};

export class LevelCounts extends WeightedStatistic implements Statistic<SavedLevels> {
	records = 0;
	/** How many of them arrived after the start. */
	live = 0;
	/** By index into `levels`. */
	readonly levels = new Float64Array(levels.length);

	save(): SavedLevels {
		return {levels: this.levels, live: this.live};
	}

	merge(saved: SavedLevels): void {
		this.live += saved.live;
		for (const [level, count] of saved.levels.entries()) {
			this.levels[level]! += count;
			this.records += count;
		}
	}

	protected count({rows: {level}, count, live}: Batch, weight: number): void {
		const counts = this.levels;
		this.records += count * weight;
		this.live += live ? count * weight : 0;
		for (let row = 0; row < count; row++) {
			counts[level[row]!]! += weight;
		}
	}
}
