import {exactQuery} from '../../query/exact.ts';
import {ERROR, levels, WARN} from '../../records/levels.ts';
import {MINUTE} from '../../support/duration.ts';
import {clamp, formatCount} from '../../support/numbers.ts';
import {shareKept} from './collect/hashing.ts';
import type {TemplateHistory} from './collect/templates.ts';
import {totalWithin} from './detect/grid.ts';
import {formatEstimate} from './phrases.ts';
import type {Scene} from './scene.ts';
import {highest, rateEvidence, sumOf} from './statistics.ts';
import {type Interval, isWithin, type MessageChange} from './types.ts';

type Candidate = {readonly change: MessageChange; readonly rank: number};
type Occurrences = {readonly before: number; readonly inside: number; readonly weight: number};

const MOST_OF_A_KIND = {new: 3, more: 2, gone: 2, before: 3} as const;
const FEWEST_RECORDS_BEFORE = 50;
const LEAST_EVIDENCE = 10;
const release = /deploy|releas|version|upgrad|migrat|config/i;
const operation =
	/deploy|releas|start|stop|reload|config|upgrad|install|migrat|switch|failover|kill|shut|boot|flag|rotat/i;

/** The messages that are new, much more frequent or gone in a span, and the rare ones just before it. */
export function compareMessages(scene: Scene, span: Interval): MessageChange[] {
	const comparison = new MessageComparison(scene, span);
	const candidates = scene.histories.flatMap(history => comparison.judge(history) ?? []);
	return Object.entries(MOST_OF_A_KIND).flatMap(([kind, most]) => {
		const own = candidates.filter(({change}) => change.change === kind);
		const best = highest(own, most, ({rank}) => rank).map(({change}) => change);
		return kind === 'before' ? best.sort((a, b) => a.first - b.first) : best;
	});
}

export function describeTemplate({template, label, exception, level, first}: TemplateHistory) {
	const terms = [exactQuery('@template', template), ...(exception ? [exactQuery('@exception', exception)] : [])];
	return {template: label ?? template, exception, level: levels[level]!, first, query: terms.join(' ')};
}

/** `once`, `334x` */
export function formatTimes(count: number, isEstimate = false): string {
	return count === 1 && !isEstimate ? 'once' : `${formatEstimate(count, isEstimate)}x`;
}

class MessageComparison {
	readonly #scene: Scene;
	readonly #span: Interval;
	readonly #before: Interval;
	/** Just before the start, and as far past it as the start is uncertain. */
	readonly #lead: Interval;
	readonly #recordsBefore: number;
	/** What the span is to the time before it, by length and by records. A change has to hold against both. */
	readonly #scales: readonly [number, number];
	readonly #sampledRows: ReadonlyMap<string, Int32Array>;

	constructor(scene: Scene, span: Interval) {
		const {course, data} = scene;
		const whole = course.grid.span;
		const uncertainty = clamp((span.to - span.from) / 30, course.grid.width, 2 * MINUTE);
		this.#scene = scene;
		this.#span = span;
		this.#before = {from: whole.from, to: span.from - uncertainty};
		this.#lead = {
			from: span.from - clamp((whole.to - whole.from) / 20, MINUTE, 15 * MINUTE),
			to: span.from + uncertainty,
		};
		this.#recordsBefore = totalWithin(course, course.records, this.#before);
		const byLength = (span.to - span.from) / (this.#before.to - whole.from);
		this.#scales = [byLength, totalWithin(course, course.records, span) / this.#recordsBefore];
		this.#sampledRows = new Map(
			data.traits.filter(({field}) => field === '@template').map(({text, rows}) => [text, rows]),
		);
	}

	judge(history: TemplateHistory): Candidate | undefined {
		if (this.#recordsBefore < FEWEST_RECORDS_BEFORE || history.times.length === 0) {
			return undefined;
		}

		const occurrences = this.#occurrencesOf(history);
		return this.#asRareLead(history) ?? this.#asNew(history, occurrences) ?? this.#asChanged(history, occurrences);
	}

	/** From the template's own times or from the sample of records, whichever holds more of them. */
	#occurrencesOf(history: TemplateHistory): Occurrences {
		const {data} = this.#scene;
		const rows = history.thinnings > 0 && !history.exception ? this.#sampledRows.get(history.template) : undefined;
		if (rows && rows.length > history.times.length) {
			const within = (span: Interval): number =>
				sumOf(rows, row => (isWithin(data.time[row]!, span) ? data.weight[row]! : 0));
			return {before: within(this.#before), inside: within(this.#span), weight: data.weight[rows[0]!]!};
		}

		const weight = 1 / shareKept(history.thinnings);
		const within = (span: Interval): number => weight * history.times.filter(time => isWithin(time, span)).length;
		return {before: within(this.#before), inside: within(this.#span), weight};
	}

	#asRareLead(history: TemplateHistory): Candidate | undefined {
		const whole = this.#scene.course.grid.span;
		const near = history.times.filter(time => isWithin(time, this.#lead));
		const elsewhere = history.count - near.length;
		const byChance = (elsewhere * (this.#lead.to - this.#lead.from)) / (whole.to - whole.from);
		const first = Math.min(...near);
		// The first of a run of errors is the incident itself.
		const goesOn = history.level <= ERROR && first >= this.#before.to;
		if (history.thinnings > 0 || near.length === 0 || byChance > 0.15 || elsewhere > 10 || goesOn) {
			return undefined;
		}

		const example = near.length === 1 ? history.examples.find(({time}) => time === first)?.text : undefined;
		const nearness = 1 - Math.abs(this.#span.from - Math.max(...near)) / (this.#lead.to - this.#lead.from);
		const text = `${formatTimes(near.length)}, at ${this.#scene.phrases.instant(first)}`;
		return {
			change: {
				...describeTemplate(history),
				change: 'before',
				example,
				count: near.length,
				first,
				text,
				span: this.#lead,
			},
			rank:
				nearness +
				Number(release.test(history.template)) +
				2 * Number(operation.test(history.template)) +
				Number(history.level <= WARN) -
				5 * byChance,
		};
	}

	#asNew(history: TemplateHistory, {inside, weight}: Occurrences): Candidate | undefined {
		if (history.first < this.#before.to || history.first >= this.#span.to) {
			return undefined;
		}

		// Most logs have messages that occur once or twice, and some of those fall in any span.
		const evidence = rateEvidence(inside, this.#scales[1], 0, 1) / weight;
		if (history.level > ERROR && evidence < Math.log(this.#scene.histories.length) + 3) {
			return undefined;
		}

		const {count, first, last} = history;
		const text = `${formatTimes(count)}, ${count === 1 ? '' : 'first '}at ${this.#scene.phrases.instant(first)}`;
		return {
			change: {...describeTemplate(history), change: 'new', count, text, span: {from: first, to: last + 1}},
			rank: rankOf(history, count),
		};
	}

	#asChanged(history: TemplateHistory, {before, inside, weight}: Occurrences): Candidate | undefined {
		const evidenceAt = (scale: number): number => rateEvidence(inside, scale, before, 1) / weight;
		const [low, high] = [Math.min(...this.#scales), Math.max(...this.#scales)];
		const usual = formatCount(before * this.#scales[0]);
		const base = {...describeTemplate(history), count: Math.round(inside)};
		if (before > 0 && inside >= 3 * before * high && evidenceAt(high) >= LEAST_EVIDENCE) {
			const text = `${formatTimes(inside, weight > 1)}, usually ${usual}`;
			return {change: {...base, change: 'more', text, span: this.#span}, rank: rankOf(history, inside)};
		}

		// A message of the start of the log, long over, has not gone now.
		const wasRecent = history.times.some(
			time => time < this.#span.from && time > (this.#before.from + 3 * this.#span.from) / 4,
		);
		if (wasRecent && inside <= 0.1 * before * low && evidenceAt(low) >= LEAST_EVIDENCE) {
			const text = `${inside === 0 ? 'none' : formatTimes(inside, weight > 1)}, usually ${usual}`;
			return {change: {...base, change: 'gone', text, span: this.#before}, rank: before};
		}

		return undefined;
	}
}

/** Errors count as ten warnings, and warnings as ten of the rest. */
function rankOf({level}: TemplateHistory, count: number): number {
	return count * 10 ** (Number(level <= ERROR) + Number(level <= WARN));
}
