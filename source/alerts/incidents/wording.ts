import path from 'node:path';
import type {JsonRecord} from '../../records/json.ts';
import type {ClockText} from '../../support/clock-text.ts';
import {formatDuration, SECOND} from '../../support/duration.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {redact} from '../../support/secrets.ts';
import {countedLines, type GroupSummary, type MessageDraft, shorten} from '../message.ts';
import type {RuleEvaluator, RuleSettings} from '../rules/kind.ts';
import type {Incident} from './incident.ts';

export type Wording = Omit<MessageDraft, 'id' | 'type' | 'rule' | 'time'>;
export type DescribedRule = {
	readonly settings: RuleSettings;
	readonly evaluator: RuleEvaluator;
	readonly clockText: ClockText;
};

const LINE_LIMIT = 300;
const TOP_GROUPS = 5;
const SAMPLE_LINES = 6;
const [VALUES_IN_TEXT, VALUES_IN_JSON] = [20, 100];

export function firing(incident: Incident, rule: DescribedRule): Wording {
	const {suppressed} = incident;
	const wording = about(incident, rule, rule.evaluator.headline(incident));
	const note = suppressed > 0 ? [`It was also met ${plural(suppressed, 'time')} during the last cooldown.`] : [];
	const paragraphs = [...wording.paragraphs, sampleLines(wording.records ?? []), note];
	return {...wording, paragraphs, ...(suppressed > 0 && {suppressed})};
}

export function resolved(incident: Incident, rule: DescribedRule): Wording {
	const usual = `over, after ${plural(incident.count, 'record')} in ${lengthOf(incident)}`;
	return {...about(incident, rule, rule.evaluator.ending?.(incident) ?? usual), resolves: incident.id!};
}

/** One message for the incidents of many values. */
export function together(incidents: readonly Incident[], rule: DescribedRule): Wording {
	const field = rule.settings.per!;
	const ranked = incidents.toSorted((a, b) => b.count - a.count);
	const values = ranked.slice(0, VALUES_IN_JSON).map(({value, count}) => ({value: redact(value), count}));
	const listed = values
		.slice(0, VALUES_IN_TEXT)
		.map(({value, count}) => `  ${value}${count > 0 ? ` (${formatCount(count)})` : ''}`);
	const rest = incidents.length > listed.length ? [`  and ${formatCount(incidents.length - listed.length)} more`] : [];
	const since = incidents.reduce((earliest, incident) => Math.min(earliest, incident.since), ranked[0]!.since);
	const records = ranked.flatMap(({evidence}, rank) => (rank < 3 ? evidence.summary().records.slice(0, 1) : []));
	return {
		headline: `${plural(incidents.length, 'value')} of ${field}`,
		paragraphs: [ruleLines(since, incidents, rule), [`Values of ${field}:`, ...listed, ...rest], sampleLines(records)],
		count: incidents.reduce((sum, {count}) => sum + count, 0),
		since,
		field,
		values,
		records,
	};
}

/** The headline, led by the value that it is about. */
export function withValue(headline: string, {value}: Incident, {per}: RuleSettings): string {
	return per === undefined ? headline : `${per}=${redact(value)}: ${headline}`;
}

/** From its first record to its last. */
export function lengthOf({first, last}: Incident): string {
	return formatDuration(Math.max(SECOND, last - first));
}

export function groupLines(heading: string, groups: readonly GroupSummary[]): string[] {
	return countedLines(
		heading,
		groups.map(({count, template}) => [count, shorten(template, LINE_LIMIT)]),
	);
}

function about(incident: Incident, rule: DescribedRule, headline: string): Wording {
	const {count, since} = incident;
	const {per: field} = rule.settings;
	const {groups: all, records} = incident.evidence.summary();
	const groups = rule.evaluator.listsEveryGroup ? all : all.slice(0, TOP_GROUPS);
	const listed = groups.reduce((sum, group) => sum + group.count, 0);
	const heading = listed < count ? `Top groups, covering ${formatCount(listed)} of ${formatCount(count)}` : 'Groups';
	return {
		headline: withValue(headline, incident, rule.settings),
		paragraphs: [ruleLines(since, [incident], rule), groupLines(heading, groups)],
		count,
		since,
		groups,
		records,
		...(field !== undefined && {field, value: redact(incident.value)}),
	};
}

function ruleLines(
	since: number,
	incidents: readonly Incident[],
	{settings, evaluator, clockText}: DescribedRule,
): string[] {
	const late =
		'This is from while logvisor was stopped or suspended. Records that state no time count as having come together.';
	return [
		`Rule:  ${redact(settings.when) || 'any record'}; ${redact(evaluator.condition)}${settings.per ? `, per ${settings.per}` : ''}`,
		`Since: ${clockText.full(since)} ${zoneOf(clockText.offset(since))}`,
		...(incidents.some(incident => incident.late) ? [late] : []),
	];
}

/** `+01:00`. The reader of a message is often in another zone. */
export function zoneOf(offset: number): string {
	return offset === 0 ? 'UTC' : `${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

/** Every line is indented, so none can pass for a part of the message itself. */
function sampleLines(records: readonly JsonRecord[]): string[] {
	const lines = records.flatMap(({source, raw}) => {
		const [head = '', ...rest] = raw.split('\n').map(line => shorten(line, LINE_LIMIT));
		const more = rest.length > SAMPLE_LINES ? ['...'] : [];
		return [
			`  ${path.basename(source)}: ${head}`,
			...[...rest.slice(0, SAMPLE_LINES), ...more].map(line => `    ${line}`),
		];
	});
	return lines.length > 0 ? ['Samples:', ...lines] : [];
}
