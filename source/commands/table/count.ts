import type {ComparedPeriod, ComparedPeriods} from '../../analysis/comparison.ts';
import {comparedTablesJob, type ListedRow, pairRows} from '../../analysis/table/compared.ts';
import {droppedRecords, rowsOf} from '../../analysis/table/rows.ts';
import {type Table, tableJob} from '../../analysis/table/table.ts';
import type {Engine} from '../../engine/engine.ts';
import {displayZoneOf, scopeOf} from '../../query/scope.ts';
import type {Extent} from '../../stats/time-span.ts';
import {ClockText} from '../../support/clock-text.ts';
import {planComparison} from '../against.ts';
import {type CommandInput, scanSources} from '../scan.ts';
import type {TableRequest} from './request.ts';

/** The earlier table of `--against`, and both periods as far as the logs cover them. */
export type TableComparison = {
	readonly before: Table;
	readonly periods: ComparedPeriods;
	readonly notes: readonly string[];
};

export type CountedTable = {
	readonly engine: Engine;
	readonly table: Table;
	readonly rows: readonly ListedRow[];
	/** How many records are in no row, because the table passed its bounds. */
	readonly dropped: number;
	readonly comparison?: TableComparison;
};

/** The logs may start or end by this share of a period inside it, and still count as covering it. */
const LARGEST_GAP = 0.1;

export async function countTable({options, named}: TableRequest, command: CommandInput): Promise<CountedTable> {
	const {engine, job: table} = await scanSources(tableJob, options, command, {fields: named});

	// Rates are over what `--since` and `--until` enclose, or else from the first record to the last.
	const {since, until} = engine.options.scope ?? {};
	const {first, last} = table.span.extent;
	const rows = rowsOf(table, since !== undefined && until !== undefined ? until - since : last - first);
	return {engine, table, rows, dropped: droppedRecords(table, rows)};
}

export async function countComparedTable(
	against: string,
	{options, named}: TableRequest,
	given: CommandInput,
): Promise<CountedTable> {
	const {periods: asked, flags} = await planComparison(against, given);
	// Without bounds in time, so that the job sees where the logs start.
	const scope = {...scopeOf(flags), since: undefined, until: undefined};
	const {engine, job} = await scanSources(
		comparedTablesJob,
		{...options, periods: asked},
		{...given, flags},
		{fields: named, scope},
	);
	const {extent} = job.span;
	const covered = {now: coveredPart(asked.now, extent), before: coveredPart(asked.before, extent)};
	// The first match of a filter does not tell when the logs start.
	const periods = engine.filter ? asked : covered;
	const clock = new ClockText(displayZoneOf(flags));
	const notes: string[] = [];
	if (job.before.records === 0) {
		notes.push(`the earlier period, from ${clock.full(asked.before.from)} on, has no records, so every row is new`);
	} else if (covered.before.from !== asked.before.from) {
		notes.push(
			`no ${engine.filter ? 'match' : 'record'} is older than ${clock.full(extent.first)}, which is inside the earlier period`,
		);
	}

	const rows = rowsOf(job.now, lengthOf(periods.now));
	return {
		engine,
		table: job.now,
		rows: pairRows(job.now, rows, rowsOf(job.before, lengthOf(periods.before))),
		dropped: droppedRecords(job.now, rows),
		comparison: {before: job.before, periods, notes},
	};
}

export function lengthOf({from, to}: ComparedPeriod): number {
	return to - from;
}

function coveredPart(period: ComparedPeriod, {first, last}: Extent): ComparedPeriod {
	const gap = lengthOf(period) * LARGEST_GAP;
	const startsInside = first > period.from + gap && first < period.to;
	const endsInside = last < period.to - gap && last >= period.from;
	return {from: startsInside ? first : period.from, to: endsInside ? last + 1 : period.to};
}
