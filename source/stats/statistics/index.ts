import type {Miner} from '../groups/miner.ts';
import {TopClients} from './clients.ts';
import {DurationTimeline} from './durations.ts';
import {LevelCounts} from './levels.ts';
import {MessageGroups} from './messages.ts';
import {TopPaths, TopRoutes} from './paths.ts';
import {FailingRoutes, ProblemClients} from './problems.ts';
import type {Statistic} from './statistic.ts';
import {StatusCounts} from './statuses.ts';
import {TimeCounts} from './times.ts';

/** Who shows the statistics. Each leaves out those that only the other needs. */
export type StatsUse = 'screen' | 'report';

type StatisticKind = {create(miner: Miner): Statistic; readonly onlyFor?: StatsUse};

/** Every statistic. Each is a property of `Stats` under its name here. */
export const statistics = {
	counts: {create: () => new LevelCounts()},
	times: {create: () => new TimeCounts()},
	// It lists a text's labels, which spares the next ones some searches.
	routes: {create: () => new TopRoutes(), onlyFor: 'screen'},
	messages: {create: miner => new MessageGroups(miner)},
	statuses: {create: () => new StatusCounts()},
	clients: {create: () => new TopClients()},
	paths: {create: () => new TopPaths(), onlyFor: 'report'},
	problemClients: {create: () => new ProblemClients(), onlyFor: 'screen'},
	failingRoutes: {create: () => new FailingRoutes(), onlyFor: 'screen'},
	durations: {create: () => new DurationTimeline(), onlyFor: 'screen'},
} as const satisfies Record<string, StatisticKind>;

export type StatisticName = keyof typeof statistics;
export type Statistics = {readonly [Name in StatisticName]: ReturnType<(typeof statistics)[Name]['create']>};

export function isCountedFor(name: StatisticName, use: StatsUse | undefined): boolean {
	const {onlyFor}: StatisticKind = statistics[name];
	return use === undefined || onlyFor === undefined || onlyFor === use;
}
