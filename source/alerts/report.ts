import * as z from 'zod';
import {compileQuery, type Query} from '../query/index.ts';
import {query} from '../query/schema.ts';
import type {Batch} from '../records/batch.ts';
import {isoTime} from '../records/json.ts';
import {levels, PROBLEM_LEVELS} from '../records/levels.ts';
import {Miner} from '../stats/groups/miner.ts';
import {Stats} from '../stats/stats.ts';
import type {TopValue} from '../stats/top-values.ts';
import {DAY, formatDuration, HOUR, MINUTE, SECOND} from '../support/duration.ts';
import {formatCount, formatShare, plural} from '../support/numbers.ts';
import {listOf, name, readAs, span} from '../support/schema/values.ts';
import {redact} from '../support/secrets.ts';
import {topGroups} from './incidents/evidence.ts';
import {groupLines, zoneOf} from './incidents/wording.ts';
import {countedLines, type GroupSummary, type MessageDraft} from './message.ts';
import type {RuleEnvironment} from './rule.ts';

const timeOfDay = readAs('a time of day, such as "08:00"', text => {
	const [, hours, minutes] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text) ?? [];
	return hours === undefined ? undefined : Number(hours) * HOUR + Number(minutes) * MINUTE;
});

export const reportSchema = z
	.strictObject({
		name: name.optional(),
		every: span(SECOND),
		at: timeOfDay.default(0),
		when: query.default(''),
		notify: listOf(name),
	})
	.transform(settings => ({...settings, name: settings.name ?? `every ${formatDuration(settings.every)}`}));

export type ReportSettings = z.output<typeof reportSchema>;

type Totals = {readonly records: number; readonly errors: number; readonly length: number};

/** `estimated`: counts in the lists may be too low. */
type Tally = Omit<Totals, 'length'> & {
	readonly groups: readonly GroupSummary[];
	readonly clients: readonly TopValue[];
	readonly estimated: boolean;
};

export type SavedReport = {readonly from: number; readonly tally: Tally; readonly previous?: Totals | undefined};

const LISTED = 10;
const SAVED = 200;
// Time began on a Thursday.
const FIRST_MONDAY = 4 * DAY;
const nothing: Tally = {records: 0, errors: 0, groups: [], clients: [], estimated: false};

/** Counts an interval's records, and sums them up at its end. */
export class Report {
	readonly settings: ReportSettings;
	readonly #environment: Pick<RuleEnvironment, 'clockText' | 'publish'>;
	readonly #query: Query;
	readonly #miner = new Miner();
	#stats = new Stats(this.#miner);
	/** The part of this interval from before a restart or a reload. */
	#earlier: Tally;
	#previous: Totals | undefined;
	#from: number;
	#due: number;

	constructor(
		settings: ReportSettings,
		environment: Pick<RuleEnvironment, 'clockText' | 'publish'>,
		saved?: SavedReport,
	) {
		this.settings = settings;
		this.#environment = environment;
		this.#query = compileQuery(settings.when);
		this.#earlier = saved?.tally ?? nothing;
		this.#previous = saved?.previous;
		this.#from = Math.min(saved?.from ?? Date.now(), Date.now());
		this.#due = this.#boundaryAfter(this.#from);
	}

	add(batch: Batch): void {
		this.#stats.add(batch.where(this.#query.select(batch)));
	}

	/** Intervals that ended while logvisor was stopped make one report together. */
	tick(now: number): void {
		if (now < this.#due) {
			// The system's clock may have been set back.
			this.#from = Math.min(this.#from, now);
			this.#due = this.#due - now > this.settings.every + 2 * HOUR ? this.#boundaryAfter(now) : this.#due;
			return;
		}

		const tally = this.#tally(LISTED);
		const totals = {records: tally.records, errors: tally.errors, length: now - this.#from};
		this.#environment.publish(this.#draft(tally, totals, now), this.settings.notify);
		this.#stats = new Stats(this.#miner);
		this.#earlier = nothing;
		this.#previous = totals;
		this.#from = now;
		this.#due = this.#boundaryAfter(now);
	}

	save(): SavedReport {
		const tally = this.#tally(SAVED);
		const estimated = tally.estimated || tally.clients.length === SAVED || tally.groups.length === SAVED;
		return {from: this.#from, tally: {...tally, estimated}, previous: this.#previous};
	}

	/** Intervals follow the local clock: on the hour, at midnight or `at`, and on Mondays. */
	#boundaryAfter(time: number): number {
		const {every, at} = this.settings;
		const {clockText} = this.#environment;
		const origin = FIRST_MONDAY + at;
		const offset = clockText.offset(time);
		const next = origin + (Math.floor((time + offset - origin) / every) + 1) * every - offset;
		// A day can have 23 or 25 hours.
		const shifted = next + offset - clockText.offset(next);
		return every >= DAY && shifted > time ? shifted : next;
	}

	#tally(limit: number): Tally {
		const stats = this.#stats;
		const earlier = this.#earlier;
		const groups = stats.groups
			.list(PROBLEM_LEVELS)
			.map(({level, group, count}) => ({level: levels[level]!, template: group.template, count}));
		const clients = new Map(earlier.clients.map(({value, count}) => [value, count]));
		for (const {value, count} of stats.clients.top(SAVED)) {
			clients.set(redact(value), (clients.get(redact(value)) ?? 0) + count);
		}

		const ranked = [...clients].map(([value, count]) => ({value, count})).sort((a, b) => b.count - a.count);
		const partial = earlier.clients.length > 0 && stats.clients.size > SAVED;
		return {
			records: earlier.records + stats.records,
			errors: earlier.errors + stats.errors,
			groups: topGroups([...earlier.groups, ...groups], limit),
			clients: ranked.slice(0, limit),
			estimated: earlier.estimated || partial || stats.clients.estimated || stats.groups.evicted > 0,
		};
	}

	#draft({groups, clients, estimated}: Tally, totals: Totals, now: number): Omit<MessageDraft, 'id'> {
		const {clockText} = this.#environment;
		const {records, errors, length} = totals;
		const previous = this.#previous;
		const change = previous && {
			records: changeOf('records', totals, previous),
			errors: changeOf('errors', totals, previous),
		};
		const rate = formatShare(errors, records);
		const before = (key: 'records' | 'errors'): string =>
			previous
				? ` (${spell(change![key])}${formatCount(previous[key])} in the ${formatDuration(previous.length)} before)`
				: '';
		const figures = [
			`From ${clockText.full(this.#from)} to ${clockText.full(now)} ${zoneOf(clockText.offset(now))}`,
			...(this.settings.when ? [`Matching:   ${redact(this.settings.when)}`] : []),
			`Records:    ${formatCount(records)}${before('records')}`,
			`Errors:     ${formatCount(errors)}${before('errors')}`,
			`Error rate: ${rate}${previous ? ` (${formatShare(previous.errors, previous.records)} before)` : ''}`,
		];
		const note = estimated ? ' (at least)' : '';
		const clientRows = clients.map(({value, count}) => [count, value] as const);
		return {
			type: 'report',
			rule: this.settings.name,
			time: now,
			since: this.#from,
			headline: `${plural(records, 'record')}, ${plural(errors, 'error')} (${rate}) in ${formatDuration(length)}`,
			paragraphs: [
				figures,
				groupLines(`Top warnings and errors${note}`, groups),
				countedLines(`Top clients${note}`, clientRows),
			],
			count: records,
			groups,
			report: {
				from: isoTime(this.#from),
				to: isoTime(now),
				...figuresOf(totals),
				previous: previous ? figuresOf(previous) : null,
				change: change ?? null,
				clients,
				estimated,
			},
		};
	}
}

function figuresOf({records, errors}: Totals): object {
	return {records, errors, errorRate: records === 0 ? 0 : errors / records};
}

/** As a fraction. Intervals of different lengths, such as the first and the second, are compared by rate. */
function changeOf(key: 'records' | 'errors', current: Totals, previous: Totals): number | null {
	const ratio = previous.length / current.length;
	const scale = Math.abs(current.length - previous.length) < SECOND / 2 ? 1 : ratio;
	return previous[key] === 0 ? null : (current[key] * scale) / previous[key] - 1;
}

function spell(change: number | null): string {
	return change === null ? '' : `${change < 0 ? '-' : '+'}${formatCount(Math.abs(change) * 100)}% on `;
}
