import {baselineName, type ComparedPeriods, comparedPeriods, parseBaseline} from '../analysis/comparison.ts';
import {tableJob} from '../analysis/table/table.ts';
import {displayZoneOf, scopeOf} from '../query/scope.ts';
import {ClockText} from '../support/clock-text.ts';
import {UsageError} from '../support/errors.ts';
import {type CommandInput, scanSources} from './scan.ts';
import {canReadAgain, type SessionFlags} from './session.ts';

export type ComparisonPlan = {
	readonly periods: ComparedPeriods;
	/** What to call the earlier period, unless it is simply the time before. */
	readonly name: string | undefined;
	/** The flags with which sources reach back to the earlier period, rotations included. */
	readonly flags: SessionFlags & {readonly rotatedSince: number};
};

/** The periods that `--against` asks for. Throws a `UsageError` where one of them would be empty. */
export async function planComparison(against: string, command: CommandInput): Promise<ComparisonPlan> {
	const {flags} = command;
	const zone = displayZoneOf(flags);
	const {since, until, now = Date.now()} = scopeOf(flags);
	// A wrong value is refused before any log is read.
	parseBaseline(against, {zone});
	const last = until ?? Math.min(now, await lastTimeIn(command));
	const baseline = parseBaseline(against, {zone, now, latest: last});
	const periods = comparedPeriods(baseline, {from: since, to: last + 1}, zone);
	const clock = new ClockText(zone);
	if (periods.now.from > last) {
		const end = until === undefined ? 'the logs end' : '--until is';
		throw new UsageError(
			`--against: nothing to compare from ${clock.full(periods.now.from)}, as ${end} at ${clock.full(last)}`,
		);
	}

	if (periods.before.from >= periods.before.to) {
		throw new UsageError('--since has to be earlier than the time of --against');
	}

	const reach = {since: new Date(Math.max(0, periods.before.from)).toISOString(), until: new Date(last).toISOString()};
	return {
		periods,
		name: baselineName(baseline),
		flags: {...flags, ...reach, rotated: true, rotatedSince: periods.before.from},
	};
}

/** When the files end, by their tails. Infinite for other sources, which cannot be read twice or have no end. */
async function lastTimeIn(command: CommandInput): Promise<number> {
	const {input, flags} = command;
	if (!canReadAgain(input, flags)) {
		return Number.POSITIVE_INFINITY;
	}

	const tails = {...command, flags: {...flags, since: undefined, rotated: false, onChange: undefined}};
	const {job} = await scanSources(tableJob, {by: [], columns: []}, tails, {
		scope: {},
		wantsBacklog: () => false,
		isQuiet: true,
	});
	const {last} = job.span.extent;
	return Number.isFinite(last) ? last : Number.POSITIVE_INFINITY;
}
