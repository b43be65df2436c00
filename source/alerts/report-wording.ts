import {isoTime} from '../records/json.ts';
import type {TopValue} from '../stats/top-values.ts';
import type {ClockText} from '../support/clock-text.ts';
import {formatDuration, formatElapsed, SECOND} from '../support/duration.ts';
import {formatCount, formatShare, plural} from '../support/numbers.ts';
import {redact} from '../support/secrets.ts';
import {groupLines, zoneOf} from './incidents/wording.ts';
import {countedLines, type GroupSummary, type MessageDraft} from './message.ts';

/** `length` and the percentiles of `@duration` are in milliseconds. Those are absent where no record has a duration. */
export type ReportTotals = {
	readonly records: number;
	readonly errors: number;
	readonly length: number;
	readonly p50?: number | undefined;
	readonly p95?: number | undefined;
};

type Interval = {
	readonly from: number;
	readonly to: number;
	readonly totals: ReportTotals;
	readonly previous: ReportTotals | undefined;
	readonly groups: readonly GroupSummary[];
	readonly clients: readonly TopValue[];
	readonly estimated: boolean;
};

const percentiles = ['p50', 'p95'] as const;

export function draftReport(
	{name, when}: {readonly name: string; readonly when: string},
	{from, to, totals, previous, groups, clients, estimated}: Interval,
	clockText: ClockText,
): Omit<MessageDraft, 'id'> {
	const {records, errors, length} = totals;
	const rate = formatShare(errors, records);
	const figures = [
		`From ${clockText.full(from)} to ${clockText.full(to)} ${zoneOf(clockText.offset(to))}`,
		...(when ? [`Matching:   ${redact(when)}`] : []),
		`Records:    ${describeCount('records', totals, previous)}`,
		`Errors:     ${describeCount('errors', totals, previous)}`,
		`Error rate: ${rate}${previous ? ` (${formatShare(previous.errors, previous.records)} before)` : ''}`,
		...percentiles.flatMap(key => describePercentile(key, totals, previous) ?? []),
	];
	const note = estimated ? ' (at least)' : '';
	const clientRows = clients.map(({value, count}) => [count, value] as const);
	return {
		type: 'report',
		rule: name,
		time: to,
		since: from,
		headline: `${plural(records, 'record')}, ${plural(errors, 'error')} (${rate}) in ${formatDuration(length)}`,
		paragraphs: [
			figures,
			groupLines(`Top warnings and errors${note}`, groups),
			countedLines(`Top clients${note}`, clientRows),
		],
		count: records,
		groups,
		report: {
			from: isoTime(from),
			to: isoTime(to),
			...figuresOf(totals),
			previous: previous ? figuresOf(previous) : null,
			change: previous ? changesOf(totals, previous) : null,
			clients,
			estimated,
		},
	};
}

function describeCount(key: 'records' | 'errors', totals: ReportTotals, previous: ReportTotals | undefined): string {
	const count = formatCount(totals[key]);
	if (!previous) {
		return count;
	}

	const change = spell(countChange(key, totals, previous));
	return `${count} (${change}${formatCount(previous[key])} in the ${formatDuration(previous.length)} before)`;
}

function describePercentile(key: 'p50' | 'p95', totals: ReportTotals, previous?: ReportTotals): string | undefined {
	const [value, before] = [totals[key], previous?.[key]];
	if (value === undefined) {
		return undefined;
	}

	const comparison = before === undefined ? '' : ` (${spell(changeOf(value, before))}${formatElapsed(before)} before)`;
	return `${key}:        ${formatElapsed(value)}${comparison}`;
}

function figuresOf({records, errors, p50, p95}: ReportTotals): object {
	return {records, errors, errorRate: records === 0 ? 0 : errors / records, ...(p50 !== undefined && {p50, p95})};
}

function changesOf(totals: ReportTotals, previous: ReportTotals): object {
	return {
		records: countChange('records', totals, previous),
		errors: countChange('errors', totals, previous),
		...(totals.p50 !== undefined && {
			p50: changeOf(totals.p50, previous.p50),
			p95: changeOf(totals.p95!, previous.p95),
		}),
	};
}

/** Intervals of different lengths, such as the first and the second, are compared by rate. */
function countChange(key: 'records' | 'errors', current: ReportTotals, previous: ReportTotals): number | null {
	const areAlike = Math.abs(current.length - previous.length) < SECOND / 2;
	return changeOf(current[key] * (areAlike ? 1 : previous.length / current.length), previous[key]);
}

/** As a fraction, or null where there is nothing to compare with. */
function changeOf(value: number, before: number | undefined): number | null {
	return before ? value / before - 1 : null;
}

function spell(change: number | null): string {
	return change === null ? '' : `${change < 0 ? '-' : '+'}${formatCount(Math.abs(change) * 100)}% on `;
}
