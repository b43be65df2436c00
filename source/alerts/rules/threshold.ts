import type {Query} from '../../query/index.ts';
import type {Batch} from '../../records/batch.ts';
import {INFERRED, REPEATED} from '../../records/rows.ts';
import {type Group, Miner} from '../../stats/groups/miner.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import type {Downtime} from '../clock/rule-time.ts';
import {COHORT_SIZE, sampleOf} from '../incidents/evidence.ts';
import type {Incident} from '../incidents/incident.ts';
import {spreadRows} from '../incidents/other-records.ts';
import {RecentMatches, type SavedMatches} from '../incidents/recent-matches.ts';
import type {AddRows, RuleContext, RuleEvaluator} from './kind.ts';
import {groupOfOccurrence, occurrencesOf} from './occurrences.ts';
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
	/** When the rule began to observe. */
	readonly born: number;
	/** Set while the baseline is one that an earlier release counted. */
	readonly upgraded?: boolean;
	readonly series: readonly [string, [hits: number[], others: number[]]][];
	readonly trail: SavedMatches;
};

type Series = {value: string; readonly hits: Window; others: Window; unjudged: boolean};
type Hit = {readonly index: number; readonly series: Series; readonly group: Group};

/** Of one stretch of rows, only the last matches are kept as samples, and those of incidents that want one. */
const SAMPLED_ROWS = 8;
/** How often, at most, a firing rule is checked during one window. */
const MOST_CHECKS = 3600;

export class Threshold implements RuleEvaluator {
	readonly condition: string;
	readonly #measure: Measure;
	readonly #context: RuleContext;
	readonly #miner = new Miner();
	readonly #table: ValueTable<Series>;
	readonly #recent: RecentMatches;
	#born: number;
	/** Until when the baseline holds counts of an earlier release. */
	#inheritedUntil: number;
	#sweepAt = 0;

	constructor(measure: Measure, context: RuleContext, saved: SavedThreshold | undefined) {
		const {within, baseline = 0} = measure;
		const {time} = context;
		const create = (value: string, [hits, others]: number[][] = []): Series => ({
			value,
			hits: new Window(within, hits),
			others: new Window(within + baseline, others),
			unjudged: false,
		});
		const worth = (series: Series): number => series.hits.count(time.now);
		this.condition = measure.condition;
		this.#measure = measure;
		this.#context = context;
		this.#table = new ValueTable({field: measure.per, create, worth}, context);
		this.#recent = new RecentMatches(saved?.trail);
		this.#born = saved?.born ?? time.now;
		this.#inheritedUntil = saved?.upgraded ? time.now + baseline : 0;
		this.#table.load(saved?.series ?? [], create);
	}

	read(batch: Batch, matches: Uint8Array): AddRows {
		const members = this.#measure.population?.select(batch) ?? matches;
		this.#context.others.add(batch, matches, this.#measure.population && members);
		return (from, to) => {
			const hits = this.#count(batch, members, matches, from, to);
			// Judged after the whole stretch, or a share would seem high whenever its errors came first.
			const forCohort = new Set(this.#judgeAll(hits) ? spreadRows(batch, hits.length, COHORT_SIZE) : []);
			for (let place = 0; place < hits.length; place++) {
				this.#sample(batch, hits[place]!, place >= hits.length - SAMPLED_ROWS, forCohort.has(place));
			}
		};
	}

	tick(): number {
		const {time, incidents} = this.#context;
		const {within} = this.#measure;
		for (const incident of incidents.open.values()) {
			const series = this.#table.get(incident.value);
			const fullness = series.hits.count(time.now) / this.#measure.limit(this.#reference(series, incident));
			incident.lastMet = fullness >= 1 ? time.now : incident.lastMet;
			// A count that hovers about the limit is one incident, not many.
			if (fullness < 0.5 || time.now - incident.lastMet > within) {
				incidents.close(incident);
			}
		}

		this.#sweep();
		const step = Math.max(Math.min(SECOND, within / 4), within / MOST_CHECKS);
		return incidents.open.size > 0 ? time.now + step : Number.POSITIVE_INFINITY;
	}

	resume({blind}: Downtime): void {
		// The gap would pass for a very quiet baseline.
		if (blind) {
			this.#restartBaseline();
		}
	}

	renameValue(from: string, to: string): void {
		this.#table.rename(from, to);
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
		const upgraded = this.#context.time.now < this.#inheritedUntil;
		return {born: this.#born, series, trail: this.#recent.save(), ...(upgraded && {upgraded})};
	}

	#restartBaseline(): void {
		const {within, baseline} = this.#measure;
		if (baseline === undefined) {
			return;
		}

		this.#born = this.#context.time.now;
		this.#inheritedUntil = 0;
		for (const series of this.#table.items.values()) {
			series.others = new Window(within + baseline, [...series.hits.slots]);
		}
	}

	#count(batch: Batch, members: Uint8Array, matches: Uint8Array, from: number, to: number): Hit[] {
		const hits: Hit[] = [];
		const {flags} = batch.rows;
		const hasOneSeries = this.#measure.per === undefined;
		// Most of a share's population only has to be counted.
		let bystanders = 0;
		for (let index = from; index < to; index++) {
			if (!members[index]) {
				continue;
			}

			if (hasOneSeries && !matches[index] && (flags[index]! & REPEATED) === 0) {
				bystanders++;
				continue;
			}

			const series = this.#member(batch, index);
			if (series && matches[index]) {
				hits.push(this.#hit(batch, index, series));
			} else if (matches[index]) {
				this.#table.noteMissingField();
			}
		}

		if (bystanders > 0) {
			this.#addToReference(this.#table.at(batch, from)!, bystanders);
		}

		return hits;
	}

	#member(batch: Batch, index: number): Series | undefined {
		// The earlier release counted such records less or not at all, so against its baseline they would pass for a rise.
		if (this.#context.time.now < this.#inheritedUntil && batch.rows.flags[index]! & (INFERRED | REPEATED)) {
			this.#restartBaseline();
		}

		const series = this.#table.at(batch, index);
		if (series && this.#measure.reference) {
			this.#addToReference(series, occurrencesOf(batch, index));
		}

		return series;
	}

	#addToReference(series: Series, count: number): void {
		series.others.add(this.#context.time.now, count);
		const incident = this.#measure.population && this.#context.incidents.open.get(series.value);
		if (incident) {
			incident.reference += count;
		}
	}

	#hit(batch: Batch, index: number, series: Series): Hit {
		const {time, incidents} = this.#context;
		const incident = incidents.open.get(series.value);
		const group = groupOfOccurrence(this.#miner, batch, index);
		const level = batch.rows.level[index]!;
		const count = occurrencesOf(batch, index);
		series.hits.add(time.now, count);
		series.unjudged = !incident;
		this.#recent.add(time.now, series.value, group, level, count);
		if (incident) {
			incident.count += count;
			incident.last = time.now;
			incident.evidence.add(group, level, count);
		}

		return {index, series, group};
	}

	/** Returns whether an incident of these hits is gathering, and has room for samples. */
	#judgeAll(hits: readonly Hit[]): boolean {
		const {incidents} = this.#context;
		let wantsSamples = false;
		for (const {series} of hits) {
			this.#judge(series);
			const incident = incidents.open.get(series.value);
			wantsSamples ||= incident?.phase === 'gathering' && incident.evidence.hasRoomInCohort;
		}

		return wantsSamples;
	}

	#judge(series: Series): void {
		if (!series.unjudged) {
			return;
		}

		series.unjudged = false;
		const {time, incidents} = this.#context;
		const count = series.hits.count(time.now);
		const reference = this.#reference(series);
		if (count >= this.#measure.limit(reference)) {
			const incident = incidents.start(series.value, {count, reference, first: series.hits.slots[0]!});
			if (!incidents.crowded) {
				this.#recent.recall(incident);
			}
		}
	}

	#sample(batch: Batch, {index, series, group}: Hit, isRecent: boolean, isForCohort: boolean): void {
		const {time, incidents} = this.#context;
		const incident = incidents.open.get(series.value);
		if (isRecent) {
			this.#recent.keep(time.now, series.value, sampleOf(batch, index, group));
		}

		const isGathering = incident?.phase === 'gathering' && !incidents.crowded;
		if (isGathering && (isForCohort || incident.evidence.wouldShow(group))) {
			incident.evidence.offer(sampleOf(batch, index, group));
		}
	}

	#reference(series: Series, incident?: Incident): number {
		const {now} = this.#context.time;
		const {baseline, reference} = this.#measure;
		// A storm must not become its own baseline and so pass for over, until it has lasted a whole one.
		if (incident && baseline !== undefined && now - incident.opened < baseline) {
			return incident.reference;
		}

		return reference?.({hits: series.hits.count(now), others: series.others.count(now), age: now - this.#born}) ?? 0;
	}

	#sweep(): void {
		const {now} = this.#context.time;
		if (now < this.#sweepAt) {
			return;
		}

		this.#sweepAt = now + MINUTE;
		for (const {value, hits, others} of this.#table.items.values()) {
			if (hits.count(now) + others.count(now) === 0) {
				this.#table.remove(value);
			}
		}
	}
}
