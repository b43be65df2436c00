import type {Job, JobKind} from '../analysis/scan/job.ts';
import type {Batch} from '../records/batch.ts';
import {Miner} from '../stats/groups/miner.ts';
import {type SavedStats, Stats} from '../stats/stats.ts';
import {type SavedValues, TopValues} from '../stats/top-values.ts';

export type SavedSummary = {
	readonly stats: SavedStats;
	readonly fields: readonly SavedValues[];
	readonly bySource: ReadonlyMap<string, number>;
};

export const summaryJob: JobKind<{readonly fields: readonly string[]}, Summary> = {
	name: 'report',
	create: ({fields}) => new Summary(new Miner(), fields),
};

/** What `report` counts. */
export class Summary implements Job<SavedSummary> {
	readonly stats: Stats;
	/** The fields asked for with `--top`. */
	readonly fields: readonly string[];
	readonly top: ReadonlyMap<string, TopValues>;
	readonly bySource = new Map<string, number>();

	constructor(miner: Miner, fields: readonly string[]) {
		this.stats = new Stats(miner);
		this.fields = fields;
		this.top = new Map(fields.map(name => [name, new TopValues()]));
	}

	add(batch: Batch): void {
		this.stats.add(batch);
		this.#count(batch.source, batch.count);
		for (const [name, values] of this.top) {
			countField(values, name, batch, 1);
		}
	}

	save(): SavedSummary {
		const fields = [...this.top.values()].map(values => values.save());
		return {stats: this.stats.save(), fields, bySource: this.bySource};
	}

	merge(saved: SavedSummary): void {
		this.stats.merge(saved.stats);
		for (const [index, values] of [...this.top.values()].entries()) {
			values.merge(saved.fields[index]!);
		}

		for (const [source, records] of saved.bySource) {
			this.#count(source, records);
		}
	}

	buffersOf({stats, fields}: SavedSummary): ArrayBuffer[] {
		const tables = [stats.clients, stats.paths, ...fields];
		const arrays = tables.flatMap(({hashes, counts, bounds, text}) => [hashes, counts, bounds, text]);
		return arrays.map(({buffer}) => buffer as ArrayBuffer);
	}

	#count(source: string, records: number): void {
		this.bySource.set(source, (this.bySource.get(source) ?? 0) + records);
	}
}

export function countField(values: TopValues, name: string, batch: Batch, weight: number): void {
	const {bytes, start, end, count} = batch.column(name);
	values.add(bytes, start, end, count, weight);
}
