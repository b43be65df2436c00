import {expect, test, vi} from 'vitest';
import {HOUR, MINUTE, SECOND} from '../../source/support/duration.ts';
import {errors, lab, line, times} from './helpers/lab.ts';

const rule = {when: 'level>=error', count: 5, within: '1m', cooldown: '10m'};
const spaced = (count: number, gap: number, from: number) =>
	times(count, n => line('ERROR', 'database is down', Date.now() + from + n * gap));

test.each([0, -7 * HOUR, 9 * HOUR, -9000 * HOUR])(
	'with the log clock off by %i ms, a trickle is no storm',
	async skew => {
		const {restart, pass, messages} = await lab(rule);
		restart('5h', spaced(500, 30 * SECOND, skew));
		pass('5m');
		expect(messages).toEqual([]);
	},
);

test.each([0, -7 * HOUR, 9 * HOUR])(
	'with the log clock off by %i ms, a storm is found, past an old cooldown',
	async skew => {
		const {repeat, restart, pass, messages, types} = await lab(rule);
		repeat(1, '2m', () => errors(5));
		restart('5h', [...spaced(300, 10, skew + 2 * HOUR), ...spaced(50, MINUTE, skew + 3 * HOUR)]);
		pass('5m');
		expect(types()).toEqual(['firing', 'resolved', 'firing', 'resolved']);
		expect(messages[2]).toMatchObject({count: 300, text: expect.stringContaining('while logvisor was stopped')});
		expect(Date.parse(messages[2].since)).toBe(Date.parse('2026-01-02T05:02:00Z') + skew);
	},
);

test('one record dated far ahead does not squeeze the rest into an instant', async () => {
	const {restart, pass, messages} = await lab(rule);
	restart('5h', [line('INFO', 'wrong clock', Date.UTC(2099, 0)), ...spaced(500, 30 * SECOND, 0)]);
	pass('5m');
	expect(messages).toEqual([]);
});

test('records that state no time count together rather than be lost', async () => {
	const {restart, pass, types} = await lab({...rule, when: 'failed'});
	restart(
		'5h',
		times(5, () => 'backup failed'),
	);
	pass('2s');
	expect(types()).toEqual(['firing']);
});

test('a window goes on across a short stop, and has run out after a long one', async () => {
	const {feed, restart, repeat, pass, messages} = await lab(rule);
	feed(errors(3));
	restart('2m');
	repeat(1, '2s', () => errors(3));
	expect(messages).toEqual([]);
	restart('10s', spaced(2, SECOND, SECOND));
	pass('2s');
	expect(messages).toMatchObject([{count: 5}]);
	expect(messages[0].records).toHaveLength(5);
});

test('an alert that was still gathering, its resolved notice and its cooldown all survive', async () => {
	const {feed, restart, repeat, pass, messages, types} = await lab(rule);
	feed(errors(9));
	restart('1s');
	pass('2s');
	expect(messages).toMatchObject([{count: 9, groups: [{template: 'database is down', count: 9}]}]);
	restart('3m');
	repeat(1, '2m', () => errors(9));
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[1].resolves).toBe(messages[0].id);
});

test('the same records read again from the same state give the same id', async () => {
	const {feed, pass, save, restart, messages} = await lab(rule);
	const saved = save();
	const storm = errors(5);
	feed(storm);
	pass('2s');
	restart('7s', storm, {saved});
	pass('2s');
	expect(messages.map(({id}) => id)).toEqual([messages[0].id, messages[0].id]);
});

test('a reload keeps the counts of a rule whose limit changed, but not of one that matches other records', async () => {
	const {feed, pass, reload, types} = await lab(rule);
	feed(errors(3));
	await reload({...rule, when: 'database'});
	feed(errors(3));
	pass('2s');
	expect(types()).toEqual([]);
	await reload({...rule, when: 'database', count: 4});
	feed(errors(1));
	pass('2s');
	expect(types()).toEqual(['firing']);
});

test('neither a correction of the date nor a suspended process is a silence', async () => {
	const {pass, types} = await lab({silence: '1m'});
	vi.setSystemTime(Date.now() + HOUR);
	pass('1s');
	vi.advanceTimersByTime(HOUR);
	pass('1s');
	expect(types()).toEqual([]);
});
