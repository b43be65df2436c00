import {expect, test} from 'vitest';
import {errors, lab, line, requests, times} from './helpers/lab.ts';

const reports = (settings = {}) => ({reports: [{every: '1h', notify: 'bell', ...settings}]});

test('sums up each interval and compares it with the one before', async () => {
	const {feed, repeat, messages} = await lab(reports());
	feed(errors(500), {live: false});
	repeat(1, '1h', () => [...requests(90, 200), ...errors(10)]);
	repeat(1, '1h', () => [...requests(100, 200, '192.0.2.7'), ...requests(45, 200), ...errors(5, 'disk is full')]);
	expect(messages.map(({time}) => time)).toEqual(['2026-01-02T04:00:00.000Z', '2026-01-02T05:00:00.000Z']);
	expect(messages[0].report).toMatchObject({records: 100, errors: 10, errorRate: 0.1, previous: null});
	expect(messages[1]).toMatchObject({type: 'report', count: 150, groups: [{template: 'disk is full', count: 5}]});
	expect(messages[1].report).toMatchObject({
		change: {records: 0.5, errors: -0.5},
		clients: [
			{value: '192.0.2.7', count: 100},
			{value: '192.0.2.1', count: 45},
		],
		estimated: false,
	});
	expect(messages[1].text).toContain('Records:    150 (+50% on 100 in the 1h before)');
	expect(messages[1].text).toContain('Error rate: 3.3% (10.0% before)');
});

test('a short first interval is compared by rate', async () => {
	const {repeat, messages} = await lab(reports({at: '00:15'}));
	repeat(5, '15m', () => errors(10));
	expect(messages.map(({count}) => count)).toEqual([10, 40]);
	expect(messages[1].report.change).toEqual({records: 0, errors: 0});
});

test('a daily report keeps its local hour when summer time begins', async () => {
	const {restart, pass, messages} = await lab(reports({every: '1d', at: '08:00'}), {timeZone: 'Europe/Berlin'});
	restart('85d5h');
	restart('21h59m');
	expect(messages).toHaveLength(1);
	pass('2m');
	expect(messages[1].time).toBe('2026-03-29T06:00:00.000Z');
});

test('an interval goes on across a restart, and those missed make one report', async () => {
	const {feed, restart, messages} = await lab(reports({when: 'status>=500'}));
	feed([...requests(3, 500), ...requests(9, 200)]);
	restart('10m', requests(4, 500));
	expect(messages).toEqual([]);
	restart('3h', requests(5, 500));
	expect(messages).toMatchObject([{count: 12, groups: [{count: 12}], report: {clients: [{count: 12}]}}]);
	expect(messages[0].title).toContain('in 3h10m');
});

test('gives p50 and p95 of the durations and their change, also across a restart', async () => {
	const {feed, restart, pass, messages} = await lab(reports());
	const calls = (count: number, ms: number) => times(count, () => line('INFO', `served took=${ms}ms`));
	feed([...calls(90, 100), ...calls(10, 400)]);
	pass('1h');
	feed(calls(90, 50));
	restart('1s');
	feed(calls(10, 2000));
	pass('1h');
	expect(messages[1].report).toMatchObject({p50: 50, p95: 2000, previous: {p50: 100}, change: {p50: -0.5, p95: 4}});
	expect(messages[1].text).toContain('p95:        2s (+400% on 400ms before)');
});
