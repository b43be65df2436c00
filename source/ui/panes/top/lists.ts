import {WARN} from '../../../records/levels.ts';
import type {Stats} from '../../../stats/stats.ts';
import type {TopValues} from '../../../stats/top-values.ts';

export type CountedValues = Pick<TopValues, 'size' | 'error' | 'top'>;

export type StandardList = {
	readonly title: string;
	readonly field: string;
	valuesIn(stats: Stats): CountedValues;
	/** How many records it is about, where that is not all of them. */
	recordsIn?(stats: Stats): number;
};

const clients: StandardList = {title: 'clients', field: 'client', valuesIn: stats => stats.clients};
const routes: StandardList = {title: 'routes', field: '@route', valuesIn: stats => stats.routes};
const statuses: StandardList = {
	title: 'statuses',
	field: 'status',
	valuesIn: stats => ({size: stats.requests, error: 0, top: limit => stats.statuses.top(limit)}),
};
const problemClients: StandardList = {
	title: 'problem clients',
	field: 'client',
	valuesIn: stats => stats.problemClients,
	recordsIn: stats => stats.errors + stats.levels[WARN]!,
};
const failingRoutes: StandardList = {
	title: 'failing routes',
	field: '@route',
	valuesIn: stats => stats.failingRoutes,
	recordsIn: stats => stats.errors,
};

/** The lists that are always counted. Each appears with its first value, and stays through any filter. */
export const standardLists: readonly StandardList[] = [clients, routes, statuses, problemClients, failingRoutes];

const FEWEST_OF_OUTLIER = 20;
/** An outlier has this many times the records of the fifth value. */
const OUTLIER_FACTOR = 5;
const FEWEST_FAILURES = 10;
const SMALLEST_TELLING_SHARE = 0.02;

/** Every list, the one that says most about these records first. */
export function listsByInterest(stats: Stats): StandardList[] {
	const [busiest] = stats.clients.top(1);
	const areClientsAlike = (busiest?.count ?? 0) < stats.records * SMALLEST_TELLING_SHARE;
	const others = standardLists.filter(list => list !== clients);
	const usual = areClientsAlike ? [...others, clients] : standardLists;
	return [...new Set([outstandingList(stats) ?? usual[0]!, ...usual])];
}

function outstandingList(stats: Stats): StandardList | undefined {
	const hasManyClients = stats.clients.size >= 5;
	if (hasManyClients && hasOutlier(stats.clients)) {
		return clients;
	}

	if (hasManyClients && hasOutlier(stats.problemClients)) {
		return problemClients;
	}

	const failures = stats.failingRoutes.top(1)[0]?.count ?? 0;
	return failures >= Math.max(FEWEST_FAILURES, stats.records / 1000) ? failingRoutes : undefined;
}

function hasOutlier(values: CountedValues): boolean {
	const top = values.top(5);
	return (top[0]?.count ?? 0) >= Math.max(FEWEST_OF_OUTLIER, OUTLIER_FACTOR * (top[4]?.count ?? 0));
}
