import {expect, test} from 'vitest';
import {SECOND} from '../../../source/support/duration.ts';
import {configOf, lab, times} from '../helpers/lab.ts';

const rule = {value: 'p95(@duration)', above: '500ms', within: '5m', per: '@route'};
const json = (fields, time = Date.now()) =>
	JSON.stringify({time: new Date(time).toISOString(), level: 'info', ...fields});
const calls = (count: number, path: string, ms: number, time?: number) =>
	times(count, n => json({method: 'GET', path: `${path}/${n + 100}`, status: 200, duration_ms: ms}, time));

test('fires for the route that got slow, and resolves when it is fast again', async () => {
	const {repeat, messages, types} = await lab(rule);
	repeat(30, '10s', () => [...calls(20, '/cart', 100), ...calls(20, '/orders', 120)]);
	expect(types()).toEqual([]);
	repeat(3, '10s', () => [...calls(20, '/cart', 100), ...calls(20, '/orders', 2600)]);
	expect(messages).toMatchObject([{field: '@route', value: '/orders/<*>', measured: 2600}]);
	expect(messages[0].title).toMatch(
		/^\[FIRING] rule: @route=\/orders\/<\*>: p95\(@duration\) is 2\.6s, above 500ms, in \d+ records$/,
	);
	expect(messages[0].records.map(({fields}) => fields.duration_ms)).toEqual(Array(5).fill('2600'));
	repeat(35, '10s', () => calls(20, '/orders', 120));
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[1].title).toContain('p95(@duration) is 120ms; it was 2.6s at worst');
});

test('too few records are not judged, and those without the field do not count', async () => {
	const {feed, pass, types} = await lab({...rule, per: undefined, count: 10});
	feed([...calls(9, '/cart', 9000), ...times(50, () => json({msg: 'no duration'}))]);
	pass('10s');
	expect(types()).toEqual([]);
	feed(calls(1, '/cart', 9000));
	pass('3s');
	expect(types()).toEqual(['firing']);
	pass('6m');
	expect(types()).toEqual(['firing', 'resolved']);
});

test('the window and the incident survive a restart, and a stop is judged by log time', async () => {
	const {feed, restart, pass, types} = await lab(rule);
	restart('5h', times(200, n => calls(1, '/cart', 900, Date.now() + n * 90 * SECOND)).flat());
	pass('10m');
	feed(calls(3, '/cart', 900));
	restart('10s');
	pass('3s');
	expect(types()).toEqual([]);
	feed(calls(2, '/cart', 900));
	pass('3s');
	restart('10s');
	pass('1m');
	expect(types()).toEqual(['firing']);
	pass('5m');
	expect(types()).toEqual(['firing', 'resolved']);
});

const mixed = () => [
	...times(6, n => json({user: `u${n}`, bytes: '1MB', request_time: 0.2})),
	...times(2, () => json({level: 'error', user: 'u0', bytes: '3MB', request_time: 1.5})),
];

test.each([
	['count', 8, 7, 'count is 8'],
	['errors', 2, 1, 'errors is 2'],
	['error_share', '25%', '24%', 'error_share is 25%'],
	['rate', '8/m', '7/m', 'rate is 0.1333/s'],
	['distinct(user)', 6, 5, 'distinct(user) is 6'],
	['sum(bytes)', '13MB', '11MB', 'sum(bytes) is 12'],
	['avg(request_time)', '530ms', '520ms', 'avg(request_time) is 525ms'],
	['max(request_time)', 1.5, 1.4, 'max(request_time) is 1.5'],
	['min(@duration)', '0.2s', '199ms', 'min(@duration) is 200ms'],
	['p50(request_time)', '200ms', '190ms', 'p50(request_time) is 200ms'],
	['last', '10s', '2s', 's old, above 2s'],
])('%s is not above %s, and is above %s', async (value, higher, lower, words) => {
	const alerts = [higher, lower].map((above, index) => ({name: `limit ${index}`, value, above, notify: 'bell'}));
	const {feed, pass, messages} = await lab({alerts});
	feed(mixed());
	pass('5s');
	expect(messages).toMatchObject([{rule: 'limit 1', title: expect.stringContaining(words)}]);
});

test('share is of all values of per, or without one of all records', async () => {
	const alerts = [
		{name: 'per', value: 'share', above: '30%', count: 1, per: 'user', notify: 'bell'},
		{name: 'when', value: 'share', above: '20%', count: 1, when: 'level=error', notify: 'bell'},
	];
	const {feed, pass, messages} = await lab({alerts});
	feed(mixed());
	pass('5s');
	expect(messages).toMatchObject([{value: 'u0', measured: 3 / 8}, {measured: 2 / 8}]);
});

test('a low count is judged only on a whole window, and also with no records at all', async () => {
	const {repeat, restart, pass, messages, types} = await lab({value: 'count', below: 10, within: '1m'});
	repeat(20, '5s', () => calls(2, '/cart', 1));
	restart('1h', [], {blind: true});
	repeat(20, '5s', () => calls(2, '/cart', 1));
	expect(types()).toEqual([]);
	pass('3m');
	expect(messages).toMatchObject([{title: expect.stringMatching(/count is \d, below 10$/)}]);
	repeat(20, '5s', () => calls(2, '/cart', 1));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('the values are bounded, and one that takes a freed place starts empty', async () => {
	const {feed, pass, messages, notices} = await lab({value: 'count', above: 3, per: 'user'});
	feed(times(25_000, n => json({user: `u${n}`})));
	feed(times(4, () => json({user: 'busy'})));
	pass('3s');
	expect(messages).toMatchObject([{value: 'busy', measured: 4}]);
	expect(notices).toEqual([expect.stringContaining('more than 10,000 values')]);
});

test.each([
	[{value: 'p95(@duration)'}, 'value: needs either above or below'],
	[{value: 'p95', above: 1}, 'value: p95 needs a field'],
	[{value: 'error_share', above: 0.05}, 'above: must be a percentage'],
	[{value: 'max(took)', below: 'fast'}, 'below: must be a number, a span or a size'],
	[{down: '1m', when: 'level=error'}, 'when: can only choose sources'],
])('%j is refused', async (keys, words) => {
	const settings = {subscribers: {bell: {bell: true}}, alerts: [{name: 'rule', notify: 'bell', ...keys}]};
	await expect(configOf(settings)).rejects.toThrow(words);
});
