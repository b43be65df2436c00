import {valueAt} from '../query/compare.ts';
import type {Batch} from '../records/batch.ts';
import type {Miner} from '../stats/groups/miner.ts';
import {type SavedStats, Stats} from '../stats/stats.ts';
import {type SavedValues, TopValues} from '../stats/top-values.ts';

export type SavedSummary = {
	readonly stats: SavedStats;
	readonly fields: readonly SavedValues[];
	readonly bySource: ReadonlyMap<string, number>;
};

/** What `report` counts. */
export class Summary {
	readonly stats: Stats;
	/** The fields asked for with `--top`. */
	readonly fields: ReadonlyMap<string, TopValues>;
	readonly bySource = new Map<string, number>();

	constructor(miner: Miner, fields: readonly string[]) {
		this.stats = new Stats(miner);
		this.fields = new Map(fields.map(name => [name, new TopValues()]));
	}

	add(batch: Batch): void {
		this.stats.add(batch);
		this.#count(batch.source, batch.count);
		for (const [name, values] of this.fields) {
			countField(values, name, batch, 1);
		}
	}

	save(): SavedSummary {
		const fields = [...this.fields.values()].map(values => values.save());
		return {stats: this.stats.save(), fields, bySource: this.bySource};
	}

	merge(saved: SavedSummary): void {
		this.stats.merge(saved.stats);
		for (const [index, values] of [...this.fields.values()].entries()) {
			values.merge(saved.fields[index]!);
		}

		for (const [source, records] of saved.bySource) {
			this.#count(source, records);
		}
	}

	#count(source: string, records: number): void {
		this.bySource.set(source, (this.bySource.get(source) ?? 0) + records);
	}
}

export function countField(values: TopValues, name: string, batch: Batch, weight: number): void {
	for (let index = 0; index < batch.count; index++) {
		const value = valueAt(batch, index, name);
		if (value) {
			values.addText(value, weight);
		}
	}
}
