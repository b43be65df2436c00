import {expect, test} from 'vitest';
import {Batch} from '../../source/records/batch.ts';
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
	tops: [stats.clients.top(1), stats.paths.top(5), stats.statuses.top(5)]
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

test('top clients cover every record with a client, request or not', () => {
	const logins = lines(3, index => appLine(index, 'warn', 'Login failed client=203.0.113.9'));
	const stats = statsOf(logins, accessLine(0, '192.0.2.1', '/', 200), appLine(4, 'info', 'none here'));
	expect(stats.clients.top(5)).toEqual([
		{value: '203.0.113.9', count: 3},
		{value: '192.0.2.1', count: 1},
	]);
});

test('routes fold the ids that paths keep apart', () => {
	const stats = statsOf(lines(50, index => accessLine(index, '192.0.2.1', `/api/orders/${index}`, 200)));
	expect([stats.paths.size, stats.routes.top(5)]).toEqual([50, [{value: '/api/orders/<*>', count: 50}]]);
});

test('each bar has its p95, also after a merge, and from a coarser figure once the seconds are dropped', () => {
	const request = (second: number) =>
		accessLine(second, '192.0.2.1', '/', 200).replace('\n', second < 1800 ? ' 0.100\n' : ' 2.600\n');
	const stats = statsOf(lines(1000, request));
	stats.merge(structuredClone(statsOf(lines(2600, index => request(1000 + index))).save()));
	expect(stats.bars(START, 15 * MINUTE, 5).map(bar => bar.p95)).toEqual([100, 100, 2600, 2600, Number.NaN]);
	expect(stats.bars(START, SECOND, 1)).toMatchObject([{p95: 100, p95Span: 5 * SECOND}]);
	expect(stats.durations.origins.list).toEqual([{field: 'extra', guess: 's'}]);
});

test('a log that needs parsing is spared it until a line may have a route or a duration', () => {
	const logcat = (text: string) => `03-17 16:13:38.811  1702  2395 D Shop: ${text}\n`;
	const first = batchOf(logcat('ready uid=7'));
	const stats = new Stats(new Miner());
	const parsed = (text: string) => {
		const batch = Batch.scan(first, Buffer.from(logcat(text)));
		stats.add(batch);
		return batch.parsedCount;
	};
	parsed('ready uid=7');
	expect(parsed('still ready uid=7')).toBe(0);
	parsed('fetched url=/a/1 took=2s');
	expect([stats.durations.records, stats.routes.top(1)]).toEqual([1, [{value: '/a/<*>', count: 1}]]);
});

const dated = (...dates: string[]) => dates.map(date => `${date}T00:00:00Z INFO odd\n`).join('');

test.each<[string, string[], number]>([
	['one in the future', [app, dated('2099-01-01')], 1],
	['a first line from 1970', [dated('1970-01-01'), app], 1],
	[
		'several on both sides',
		[dated('1970-01-01', '2001-01-01', '1980-01-06'), app, dated('2038-01-19', '2099-01-01')],
		5,
	],
	['more lines before the clock was set than after', [dated(...new Array(100).fill('1970-01-01')), app], 100],
])('strays do not stretch the span: %s', (_, texts, strays) => {
	const stats = statsOf();
	for (const text of texts) {
		stats.merge(structuredClone(statsOf(text).save()));
	}

	expect(stats.extent).toMatchObject({first: START, last: START + 39 * SECOND, strays});
	expect(stats.records).toBe(40 + strays);
});

test.each<[string, string]>([
	['a quiet log over years', dated('2019-03-01', '2021-07-01', '2024-01-01')],
	['a few lines some months before', dated('2023-11-01') + app],
	['an old log that has come alive', app + dated(new Date().toISOString().slice(0, 10))],
	['a log whose clock was never set', dated('1970-01-01', '1970-01-03')],
])('no strays in %s', (_, text) => {
	expect(statsOf(text).extent.strays).toBe(0);
});
