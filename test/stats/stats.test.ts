import {expect, test} from 'vitest';
import {PROBLEM_LEVELS} from '../../source/records/levels.ts';
import {Miner} from '../../source/stats/groups/miner.ts';
import {Stats} from '../../source/stats/stats.ts';
import {Timeline} from '../../source/stats/timeline.ts';
import {DAY, HOUR, MINUTE, SECOND} from '../../source/support/duration.ts';
import {accessLine, appLine, batchOf, lines, START} from '../helpers/logs.ts';

const web = lines(600, index =>
	accessLine(
		index,
		`192.0.2.${index % 3 === 0 ? 1 : index % 200}`,
		`/p${index % 2}?n=${index}`,
		index % 10 === 0 ? 503 : 200,
	),
);
const app = lines(40, index => appLine(index, 'warn', `slow query ${index}`));

function statsOf(...texts: string[]) {
	const stats = new Stats(new Miner());
	for (const text of texts) {
		stats.add(batchOf(text));
	}

	return stats;
}

const summaryOf = (stats: Stats) => ({
	levels: [...stats.levels],
	bars: stats.timeline.bars(START, 5 * MINUTE, 2),
	groups: stats.groups.list(PROBLEM_LEVELS).map(({group, count}) => `${count} ${group.template}`),
	tops: [stats.clients.top(1), stats.paths.top(5), stats.topStatuses(5)]
		.flat()
		.map(({value, count}) => `${count} ${value}`),
});

test('counts levels, times, groups and top values', () => {
	expect(summaryOf(statsOf(web, app))).toEqual({
		levels: [0, 60, 40, 540, 0, 0, 0],
		bars: [
			{start: START, records: 340, errors: 30},
			{start: START + 5 * MINUTE, records: 300, errors: 30},
		],
		groups: ['60 GET /<*> 503', '40 slow query <*>'],
		tops: ['202 192.0.2.1', '300 /p0', '300 /p1', '540 200', '60 503'],
	});
});

test('taking records back undoes them', () => {
	const stats = statsOf(app, web);
	stats.add(batchOf(web), -1);
	expect(summaryOf(stats)).toEqual(summaryOf(statsOf(app)));
});

test('counts made on another thread merge into the same result', () => {
	const stats = statsOf(app, web);
	stats.merge(structuredClone(statsOf(web).save()));
	expect(summaryOf(stats)).toEqual(summaryOf(statsOf(app, web, web)));
});

test('the timeline gives up seconds for old times, and keeps their counts', () => {
	const timeline = new Timeline();
	for (let hour = 0; hour < 60 * 24; hour++) {
		timeline.add(START + hour * HOUR, 2, 1);
	}

	expect([timeline.covers(START, SECOND), timeline.covers(START, MINUTE)]).toEqual([false, true]);
	expect(timeline.bars(START, DAY, 1)).toEqual([{start: START, records: 48, errors: 24}]);
});
