import {expect, test, vi} from 'vitest';
import {HOUR, MINUTE, SECOND} from '../../source/support/duration.ts';
import {keepSecret} from '../../source/support/secrets.ts';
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

test('after a suspend, a trickle in two files is no storm, and a storm is still one', async () => {
	const {pass, suspend, messages} = await lab(rule);
	pass('1s');
	suspend('4m', {'a.log': spaced(4, MINUTE, SECOND), 'b.log': spaced(4, MINUTE, 30 * SECOND)});
	pass('2m');
	expect(messages).toEqual([]);
	suspend('4m', {'a.log': spaced(3, SECOND, MINUTE), 'b.log': spaced(3, SECOND, MINUTE)});
	pass('3s');
	expect(messages[0]).toMatchObject({type: 'firing', count: 6});
});

test('records that wait after a suspend are counted before the state is saved', async () => {
	const {suspend, restart, pass, messages} = await lab(rule);
	suspend('1m', {'a.log': spaced(5, SECOND, SECOND)});
	restart('1s');
	pass('3s');
	expect(messages[0]).toMatchObject({type: 'firing', count: 5});
});

test('short suspends do not put a silence off for ever', async () => {
	const {suspend, pass, types} = await lab({silence: '1m'});
	for (let round = 0; round < 4; round++) {
		pass('20s');
		suspend('5s', {});
	}

	expect(types()).toEqual(['firing']);
});

const wrongDates = {1970: () => 0, 2099: () => Date.UTC(2099, 0), 'ten hours ahead': () => Date.now() + 10 * HOUR};

test.each(Object.keys(wrongDates).flatMap(date => [0, 1, 3, 6].map(place => [date, place] as const)))(
	'a line dated %s in place %i of a catch-up is no silence, and hides no error',
	async (date, place) => {
		const alerts = [
			{name: 'quiet', silence: '1m', notify: 'bell'},
			{name: 'errors', when: 'level>=error', resolved: false, notify: 'bell'},
		];
		const {feed, restart, pass, messages} = await lab({alerts});
		feed([line('INFO', 'beat')]);
		const lines = times(6, n => line(n === 4 ? 'ERROR' : 'INFO', 'beat', Date.now() + (n + 1) * 20 * SECOND));
		restart('2m', lines.toSpliced(place, 0, line('INFO', 'odd clock', wrongDates[date]())));
		pass('5s');
		expect(messages).toMatchObject([{rule: 'errors'}]);
	},
);

test('a secret inside a value or a template is not saved, and is the same key after a restart', async () => {
	keepSecret('prod');
	const alerts = [
		{name: 'quiet', silence: '1m', per: 'source', notify: 'bell'},
		{name: 'news', new: true, cooldown: 0, notify: 'bell'},
	];
	const {feed, save, restart, pass, messages} = await lab({alerts});
	const beat = (live = true) => feed([line('INFO', 'the prod shop is up')], {source: 'prod/app.log', live});
	beat(false);
	beat();
	expect(JSON.stringify(save())).not.toContain('prod');
	restart('1s');
	for (let round = 0; round < 5; round++) {
		beat();
		pass('30s');
	}

	expect(messages).toEqual([]);
});

test('a file that goes by a new name keeps its count, and the old name is no silence', async () => {
	const alerts = [
		{name: 'quiet', silence: '1m', per: 'source', notify: 'bell'},
		{...rule, name: 'errors', per: 'source', resolved: false, notify: 'bell'},
	];
	const state = await lab({alerts});
	state.feed(errors(3), {source: 'logs/app.log'});
	state.restart('1s');
	state.alerting.rules.renameSource('logs/app.log', '/srv/logs/app.log');
	for (let round = 0; round < 2; round++) {
		state.feed(errors(1), {source: '/srv/logs/app.log'});
		state.pass('40s');
	}

	expect(state.messages).toMatchObject([{rule: 'errors', value: '/srv/logs/app.log', count: 5}]);
});

test('other records from the same state give another id, as after a save that failed', async () => {
	const {feed, pass, save, restart, messages} = await lab(rule);
	const saved = save();
	feed(errors(5));
	pass('2s');
	restart('7s', errors(5, 'disk is full'), {saved});
	pass('2s');
	expect(new Set(messages.map(({id}) => id)).size).toBe(2);
});

test('a source that always lags a little does not keep the rules catching up after a suspend', async () => {
	const state = await lab({when: 'heartbeat', silence: '10s'});
	state.sources = [{name: 'app.log', state: 'reading', lag: {amount: 7}}];
	state.suspend('5s', {});
	state.repeat(20, '1s', () => errors(1));
	expect(state.types()).toEqual(['firing']);
});
