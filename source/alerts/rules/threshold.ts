import type {Query} from '../../query/index.ts';
import type {Batch} from '../../records/batch.ts';
import {type Group, Miner} from '../../stats/groups/miner.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import {sampleOf} from '../incidents/evidence.ts';
import type {Incident} from '../incidents/incidents.ts';
import {type SavedTrail, Trail} from '../incidents/trail.ts';
import type {Feed, RuleContext, RuleEvaluator} from './kind.ts';
import {ValueTable} from './values.ts';
import {Window} from './window.ts';

/** What sets counts, shares and rises apart. Each is met when the matches of one window reach a limit. */
export type Measure = {
	readonly condition: string;
	readonly within: number;
	readonly per?: string | undefined;
	/** `others` counts these records within the window. Only matches among them count. */
	readonly population?: Query;
	/** `others` counts the matches of the window, and of this long before it. */
	readonly baseline?: number;
	/** The figure that the limit depends on. `age` is how long the rule has been looking. */
	reference?(counts: {hits: number; others: number; age: number}): number;
	limit(reference: number): number;
	headline(incident: Incident): string;
};

export type SavedThreshold = {
	readonly born: number;
	readonly series: readonly [string, [hits: number[], others: number[]]][];
	readonly trail: SavedTrail;
};

type Series = {readonly value: string; readonly hits: Window; readonly others: Window; unjudged: boolean};
type Hit = {readonly index: number; readonly series: Series; readonly group: Group};

/** Of one stretch of rows, only the last matches are kept as samples, and those of incidents that want one. */
const SAMPLED_ROWS = 8;

export class Threshold implements RuleEvaluator {
	readonly condition: string;
	readonly #measure: Measure;
	readonly #context: RuleContext;
	readonly #miner = new Miner();
	readonly #table: ValueTable<Series>;
	readonly #trail: Trail;
	#born: number;
	#sweepAt = 0;

	constructor(measure: Measure, context: RuleContext, saved: SavedThreshold | undefined) {
		const {within, baseline = 0} = measure;
		const {moment} = context;
		const create = (value: string, [hits, others]: number[][] = []): Series => ({
			value,
			hits: new Window(within, hits),
			others: new Window(within + baseline, others),
			unjudged: false,
		});
		const worth = (series: Series): number => series.hits.count(moment.now);
		this.condition = measure.condition;
		this.#measure = measure;
		this.#context = context;
		this.#table = new ValueTable({field: measure.per, create, worth}, context);
		this.#trail = new Trail(saved?.trail);
		this.#born = saved?.born ?? moment.now;
		for (const [value, slots] of saved?.series ?? []) {
			this.#table.items.set(value, create(value, slots));
		}
	}

	read(batch: Batch, matches: Uint8Array): Feed {
		const members = this.#measure.population?.select(batch) ?? matches;
		return (from, to) => {
			const hits: Hit[] = [];
			for (let index = from; index < to; index++) {
				const series = members[index] ? this.#member(batch, index) : undefined;
				if (series && matches[index]) {
					hits.push(this.#hit(batch, index, series));
				} else if (members[index] && matches[index]) {
					this.#table.noteMissingField();
				}
			}

			// Judged after the whole stretch, or a share would seem high whenever its errors came first.
			for (let place = 0; place < hits.length; place++) {
				this.#judge(hits[place]!.series);
				this.#sample(batch, hits[place]!, place >= hits.length - SAMPLED_ROWS);
			}
		};
	}

	tick(): number {
		const {moment, incidents} = this.#context;
		const {within} = this.#measure;
		for (const incident of incidents.open.values()) {
			const series = this.#table.get(incident.value);
			const fullness = series.hits.count(moment.now) / this.#measure.limit(this.#reference(series, incident));
			incident.lastMet = fullness >= 1 ? moment.now : incident.lastMet;
			// A count that hovers about the limit is one incident, not many.
			if (fullness < 0.5 || moment.now - incident.lastMet > within) {
				incidents.close(incident);
			}
		}

		this.#sweep();
		return incidents.open.size > 0 ? moment.now + Math.min(SECOND, within / 4) : Number.POSITIVE_INFINITY;
	}

	resume(blind: boolean): void {
		// The gap would pass for a very quiet baseline.
		this.#born = blind ? this.#context.moment.now : this.#born;
	}

	headline(incident: Incident): string {
		return this.#measure.headline(incident);
	}

	confirms({count, reference}: Incident): boolean {
		return count >= this.#measure.limit(reference);
	}

	save(): SavedThreshold {
		this.#sweep();
		const series = this.#table.save(({hits, others}): [number[], number[]] => [hits.slots, others.slots]);
		return {born: this.#born, series, trail: this.#trail.save()};
	}

	#member(batch: Batch, index: number): Series | undefined {
		const series = this.#table.at(batch, index);
		if (series && this.#measure.reference) {
			series.others.add(this.#context.moment.now);
			const incident = this.#measure.population && this.#context.incidents.open.get(series.value);
			if (incident) {
				incident.reference++;
			}
		}

		return series;
	}

	#hit(batch: Batch, index: number, series: Series): Hit {
		const {moment, incidents} = this.#context;
		const incident = incidents.open.get(series.value);
		const group = this.#miner.groupOf(batch, index);
		const level = batch.rows.level[index]!;
		series.hits.add(moment.now);
		series.unjudged = !incident;
		this.#trail.add(moment.now, series.value, group, level);
		if (incident) {
			incident.count++;
			incident.last = moment.now;
			incident.evidence.add(group, level, 1);
		}

		return {index, series, group};
	}

	#judge(series: Series): void {
		if (!series.unjudged) {
			return;
		}

		series.unjudged = false;
		const {moment, incidents} = this.#context;
		const count = series.hits.count(moment.now);
		const reference = this.#reference(series);
		if (count >= this.#measure.limit(reference)) {
			const incident = incidents.start(series.value, {count, reference, first: series.hits.slots[0]!});
			if (!incidents.crowded) {
				this.#trail.recall(incident);
			}
		}
	}

	#sample(batch: Batch, {index, series, group}: Hit, recent: boolean): void {
		const {moment, incidents} = this.#context;
		const incident = incidents.open.get(series.value);
		if (recent) {
			this.#trail.keep(moment.now, series.value, sampleOf(batch, index, group));
		}

		if (incident?.phase === 'gathering' && !incidents.crowded && incident.evidence.wants(group)) {
			incident.evidence.keep(sampleOf(batch, index, group));
		}
	}

	#reference(series: Series, incident?: Incident): number {
		const {now} = this.#context.moment;
		const {baseline, reference} = this.#measure;
		// A storm must not become its own baseline and so pass for over, until it has lasted a whole one.
		if (incident && baseline !== undefined && now - incident.opened < baseline) {
			return incident.reference;
		}

		return reference?.({hits: series.hits.count(now), others: series.others.count(now), age: now - this.#born}) ?? 0;
	}

	#sweep(): void {
		const {now} = this.#context.moment;
		if (now < this.#sweepAt) {
			return;
		}

		this.#sweepAt = now + MINUTE;
		for (const {value, hits, others} of this.#table.items.values()) {
			if (hits.count(now) + others.count(now) === 0) {
				this.#table.items.delete(value);
			}
		}
	}
}
