import {WILDCARD} from '../../../formats/templates/tokens.ts';
import {exactQuery, quote} from '../../../query/exact.ts';
import {escapeRegex} from '../../../query/patterns.ts';
import {DEBUG, ERROR, levels, TRACE, WARN} from '../../../records/levels.ts';
import {shortTypeOf} from '../../../stats/groups/miner.ts';
import {shareKept} from '../../../stats/sampling.ts';
import {type MessageExample, type MessageHistory, templateOfText} from '../collect/messages.ts';
import type {SourceHistory} from '../collect/sources.ts';
import {formatEstimate} from '../phrases.ts';
import {placeOf} from '../statistics.ts';
import {type Interval, isWithin, type MessageChange} from '../types.ts';
import type {Work} from '../work.ts';

/** A message's history, with its times in order. */
export type Message = Omit<MessageHistory, 'written'> & {
	readonly first: number;
	readonly last: number;
	readonly times: Float64Array;
	/** The source of each of `times`. */
	readonly sources: readonly string[];
	/** How many records each of `times` stands for. */
	readonly weight: number;
	/** Whether other messages have the same template, so that a query has to say more. */
	readonly sharesTemplate: boolean;
	/** The records of other messages that start with the same words. A line that only differs at its end is not rare. */
	readonly similarCount: number;
};

const LONGEST_PATTERN = 200;
const TIMES_A_TURN = 20_000;

export function* messagesOf(
	histories: readonly MessageHistory[],
	sources: ReadonlyMap<number, SourceHistory>,
): Work<Message[]> {
	const uses = new Map<string, number>();
	const openings = new Map<number, number>();
	for (const {template, opening, count} of histories) {
		openings.set(opening, (openings.get(opening) ?? 0) + count);
		uses.set(template, (uses.get(template) ?? 0) + 1);
	}

	const messages: Message[] = [];
	let sinceTurn = 0;
	// By id, so that the answer does not depend on which thread came first.
	for (const {written, ...history} of histories.toSorted((a, b) => a.id - b.id)) {
		const order = [...written.times.keys()].sort((a, b) => written.times[a]! - written.times[b]!);
		messages.push({
			...history,
			first: written.first,
			last: written.last,
			times: Float64Array.from(order, index => written.times[index]!),
			sources: order.map(index => sources.get(written.sourceIds[index]!)?.name ?? history.examples[0]!.source),
			weight: 1 / shareKept(written.thinnings),
			similarCount: openings.get(history.opening)! - history.count,
			sharesTemplate: uses.get(history.template)! > 1,
		});
		sinceTurn += order.length + 10;
		if (sinceTurn > TIMES_A_TURN) {
			sinceTurn = 0;
			yield;
		}
	}

	return messages;
}

/** Debug lines depend on caches and branches, and come and go for no reason that matters. */
export function isChatter({level}: Message): boolean {
	return level === DEBUG || level === TRACE;
}

export function timesWithin(times: Float64Array, {from, to}: Interval): Float64Array {
	return times.subarray(placeOf(times, from), placeOf(times, to));
}

export function countWithin({times, weight}: Pick<Message, 'times' | 'weight'>, span: Interval): number {
	return weight * timesWithin(times, span).length;
}

/** The times within the span at which each source wrote it, the source with most first. */
export function timesBySource({times, sources}: Message, {from, to}: Interval): [string, number[]][] {
	const bySource = new Map<string, number[]>();
	for (let index = placeOf(times, from); times[index]! < to; index++) {
		const own = bySource.get(sources[index]!) ?? [];
		own.push(times[index]!);
		bySource.set(sources[index]!, own);
	}

	return [...bySource].sort(([a, one], [b, other]) => other.length - one.length || (a < b ? -1 : 1));
}

/** What a finding says of a message's records within a span. */
export function describeMessage(message: Message, span: Interval): Omit<MessageChange, 'change' | 'text'> {
	const count = Math.round(countWithin(message, span));
	const example = exampleWithin(message, span);
	const isOnce = count === 1 && example !== undefined;
	const template = labelOf(message.template, message.examples, ({text}) => text);
	return {
		template,
		exception: message.exception,
		example: isOnce ? example.text : undefined,
		message: message.reason !== undefined || isOnce ? lineOf(message, span) : withException(template, message),
		level: levels[message.level]!,
		count,
		first: isWithin(message.first, span) ? message.first : (timesWithin(message.times, span)[0] ?? message.first),
		sources: timesBySource(message, span).map(([source]) => source),
		query: queryOf(message),
		span,
	};
}

/** One of the message's records within the span as it was written, or else what they all have in common. */
export function lineOf(message: Message, span: Interval, source?: string): string {
	const {examples} = message;
	const example = exampleWithin(message, span, source);
	const text = example?.text ?? labelOf(message.template, examples, own => own.text);
	if (message.reason === undefined) {
		return withException(text, message);
	}

	const reason = example?.reason ?? labelOf(message.reason, examples, own => own.reason ?? '');
	const type = examples[0]!.innermostType;
	if (type !== undefined) {
		return `${shortTypeOf(type)}: ${reason}`;
	}

	return text.includes(reason) ? text : `${text}: ${reason}`;
}

export function queryOf({template, severity, exception, reason, sharesTemplate}: Message): string {
	const terms = [exactQuery('@template', template)];
	if (exception !== undefined || (sharesTemplate && severity <= WARN)) {
		terms.push(exactQuery('@exception', exception));
	}

	if (sharesTemplate) {
		terms.push(severityTerm(severity));
	}

	if (sharesTemplate && severity <= WARN) {
		terms.push(reason === undefined ? '@exception_message!=*' : `@exception_message~${patternOf(reason)}`);
	}

	return terms.join(' ');
}

/** `once`, `334x` */
export function formatTimes(count: number, isEstimate = false): string {
	return count === 1 && !isEstimate ? 'once' : `${formatEstimate(count, isEstimate)}x`;
}

function exampleWithin({examples}: Message, span: Interval, source?: string): MessageExample | undefined {
	return examples.find(example => isWithin(example.time, span) && (source ?? example.source) === example.source);
}

/** The template with the names that are the same in every example. */
function labelOf(
	template: string,
	examples: readonly MessageExample[],
	textOf: (example: MessageExample) => string,
): string {
	const texts = new Set(examples.map(textOf));
	const labels = new Set([...texts].map(text => templateOfText(text, true)));
	const isRequest = /^[A-Z]+ .* \d{3}$/.test(template);
	if (labels.size > 1 || isRequest) {
		return template;
	}

	return [...(texts.size === 1 ? texts : labels)][0]!;
}

function withException(text: string, {exception}: Message): string {
	return exception === undefined || text.includes(shortTypeOf(exception))
		? text
		: `${text} (${shortTypeOf(exception)})`;
}

function severityTerm(severity: number): string {
	if (severity === ERROR) {
		return 'level>=error';
	}

	return severity === WARN ? 'level=warn' : '-level>=warn';
}

/** A regex for the texts that have this template. */
function patternOf(template: string): string {
	const parts = template.slice(0, LONGEST_PATTERN).replace(/<\*?$/, '').split(WILDCARD);
	const escaped = parts.map(part => escapeRegex(part).replaceAll(' ', '\\s+'));
	return quote(`^${escaped.join('.*')}`);
}
