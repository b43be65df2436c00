import {repeatsIn} from '../analysis/repeats.ts';
import type {Engine} from '../engine/engine.ts';
import {isoTime} from '../records/json.ts';
import {levels, PROBLEM_LEVELS} from '../records/levels.ts';
import type {GroupCount} from '../stats/groups/tally.ts';
import type {TopValue, TopValues} from '../stats/top-values.ts';
import type {Summary} from './summary.ts';

export type ReportTopList = {readonly name: string; readonly values: readonly TopValue[]; readonly error: number};

/** The object of `report --json`. Scripts depend on these names. */
export function reportJson(summary: Summary, engine: Engine, limit: number | undefined): object {
	const {stats} = summary;
	const groups = stats.groups.list(PROBLEM_LEVELS);
	const shown = groups.slice(0, limit ?? 100);
	const tops = topLists(summary, limit ?? 10);
	const repeats = repeatsIn(summary.requests);
	return {
		version: 1,
		records: stats.records,
		levels: Object.fromEntries(levels.map((level, index) => [level, stats.levels[index]])),
		first: isoTime(stats.first),
		last: isoTime(stats.last),
		sources: engine.channels.map(({name, format, state, cause, cut}) => ({
			name,
			format,
			records: summary.bySource.get(name) ?? 0,
			cut: cut || undefined,
			fault: state === 'failed' || state === 'skipped' ? cause : undefined,
		})),
		groups: shown.map(group => ({level: levels[group.level], ...groupJson(group)})),
		unleveled: stats.groups
			.unleveled()
			.slice(0, limit ?? 100)
			.map(groupJson),
		top: Object.fromEntries(tops.map(({name, values}) => [name, values])),
		strays: stats.extent.strays,
		read: engine.records,
		unlistedGroups: groups.length - shown.length,
		ungrouped: stats.groups.evicted,
		unleveledUngrouped: stats.groups.unleveledSkipped,
		estimates: Object.fromEntries(tops.filter(({error}) => error > 0).map(({name, error}) => [name, error])),
		repeatedRequests: repeats.length > 0 ? repeats : undefined,
		interrupted: engine.stopped,
	};
}

function groupJson({group, count, first, last, inferred}: GroupCount): object {
	return {
		template: group.template,
		count,
		first: isoTime(first),
		last: isoTime(last),
		exception: group.exception?.type,
		exceptionMessage: group.cause || undefined,
		frame: group.exception?.frame || undefined,
		inferred: inferred || undefined,
	};
}

export function topLists({stats, top}: Summary, limit: number): ReportTopList[] {
	const listOf = (name: string, values: Pick<TopValues, 'top' | 'error'>): ReportTopList => ({
		name,
		values: values.top(limit),
		error: values.error,
	});
	const web = [
		listOf('clients', stats.clients),
		listOf('paths', stats.paths),
		{name: 'statuses', values: stats.statuses.top(limit), error: 0},
	];
	return [...web, ...[...top].map(([name, values]) => listOf(name, values))];
}
