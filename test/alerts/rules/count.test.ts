import {expect, test} from 'vitest';
import {errors, lab, line, request, requests, times} from '../helpers/lab.ts';

const rule = {when: 'level>=error', count: 5, within: '1m', cooldown: '10m'};

test('fires at the count, and not one below it', async () => {
	const {feed, pass, messages} = await lab(rule);
	feed([...errors(4), ...times(100, () => line('INFO', 'error in the words alone'))]);
	pass('58s');
	expect(messages).toEqual([]);
	feed(errors(1));
	pass('1400ms');
	expect(messages).toMatchObject([{type: 'firing', rule: 'rule', count: 5, since: '2026-01-02T03:00:00.000Z'}]);
	expect(messages[0].records).toHaveLength(5);
	expect(messages[0].records[0]).toMatchObject({source: 'app.log', level: 'error', message: 'database is down'});
});

test('the window slides: a trickle never adds up, and a burst across a minute boundary does', async () => {
	const {feed, pass, repeat, types} = await lab(rule);
	repeat(40, '15100ms', () => errors(1));
	pass('1m54s');
	expect(types()).toEqual([]);
	feed(errors(3));
	pass('4s');
	feed(errors(2));
	pass('2s');
	expect(types()).toEqual(['firing']);
});

test('a burst of 100,000 makes one message with its count, groups and samples, and one resolved notice', async () => {
	const {feed, pass, messages} = await lab(rule);
	feed(times(100_000, n => line('ERROR', n % 10 ? `timeout after ${n} ms` : `disk ${n} is full`)));
	feed([line('ERROR', 'a rare one')]);
	pass('2s');
	expect(messages).toHaveLength(1);
	expect(messages[0].count).toBe(100_001);
	expect(messages[0].groups.map(({count}) => count)).toEqual([90_000, 10_000, 1]);
	expect(messages[0].text).toMatch(/90,000x timeout after <\*>/);
	expect(messages[0].records.slice(0, 3).map(({message}) => message.slice(0, 4))).toEqual(['time', 'disk', 'a ra']);
	pass('57s');
	expect(messages).toHaveLength(1);
	pass('1h');
	expect(messages.slice(1)).toMatchObject([{type: 'resolved', count: 100_001, resolves: messages[0].id}]);
});

test('a storm that never pauses is told of within five seconds, and once however long it lasts', async () => {
	const {repeat, pass, messages, types} = await lab(rule);
	repeat(10, '500ms', () => errors(5));
	expect(types()).toEqual(['firing']);
	repeat(3000, '500ms', () => errors(5));
	pass('2m');
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[1].count).toBe(15_050);
});

test('a rate that hovers about the limit is one incident', async () => {
	const {repeat, types} = await lab({...rule, cooldown: 0});
	for (let round = 0; round < 10; round++) {
		repeat(5, '12s', () => errors(1));
		repeat(2, '18s', () => errors(1));
	}

	expect(types()).toEqual(['firing']);
});

test('a burst within the cooldown is only counted, and the next message says so', async () => {
	const {repeat, messages, types, notices} = await lab(rule);
	repeat(4, '4m', () => errors(9));
	expect(types()).toEqual(['firing', 'resolved', 'firing', 'resolved']);
	expect(messages[2]).toMatchObject({count: 9, suppressed: 2, text: expect.stringContaining('also met 2 times')});
	expect(notices).toEqual([expect.stringContaining('during its cooldown')]);
	expect(new Set(messages.map(({id}) => id)).size).toBe(4);
});

test('a storm that outlasts the cooldown is told of when that ends', async () => {
	const {repeat, messages, types} = await lab(rule);
	repeat(1, '5m', () => errors(5));
	repeat(40, '10s', () => errors(5));
	expect(types()).toEqual(['firing', 'resolved', 'firing']);
	expect(messages[2].time).toMatch(/^2026-01-02T03:10:01/);
});

test('a window shorter than the wait for more records still fires', async () => {
	const {repeat, types} = await lab({...rule, within: '100ms'});
	repeat(1, '3s', () => errors(5));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('resolved: false leaves out the notice', async () => {
	const {repeat, types} = await lab({...rule, resolved: false});
	repeat(2, '11m', () => errors(5));
	expect(types()).toEqual(['firing', 'firing']);
});

test('what was there before the start fires nothing', async () => {
	const {feed, pass, messages} = await lab(rule);
	feed(errors(1000), {live: false});
	feed(errors(4));
	pass('5m');
	expect(messages).toEqual([]);
});

test('live records count by arrival, whatever time they state', async () => {
	const {repeat, types} = await lab(rule);
	repeat(1, '2s', () => times(5, n => line('ERROR', 'old clock', Date.UTC(2017, 0, n + 1))));
	expect(types()).toEqual(['firing']);
});

test('the status lists what is firing, until it is over', async () => {
	const {repeat, pass, alerting} = await lab(rule);
	repeat(1, '2s', () => errors(7));
	expect(alerting.status().firing).toEqual([
		{rule: 'rule', text: '7 records in 1s', since: Date.now() - 2000, count: 7},
	]);
	pass('2m');
	expect(alerting.status().firing).toEqual([]);
	expect(alerting.status().recent.map(({text}) => text.split(' ')[0])).toEqual(['[RESOLVED]', '[FIRING]']);
});

test('huge and hostile records make a small, clean message', async () => {
	const {repeat, messages} = await lab(rule);
	repeat(1, '2s', () => errors(5, `bell\x07 flip\u202e ${'x'.repeat(500_000)}`));
	expect(JSON.stringify(messages[0]).length).toBeLessThan(40_000);
	expect(messages[0].records[0].cut).toBe(true);
	expect(messages[0].text).toContain('bell\\x07 flip\\u202e');
});

const logins = {when: 'status=401', per: 'client', count: 50, within: '1m'};

test('per counts each value apart, with its own samples and cooldown', async () => {
	const {feed, pass, repeat, messages} = await lab(logins);
	repeat(49, '200ms', () => times(4, n => request(401, `192.0.2.${n}`)));
	expect(messages).toEqual([]);
	feed([request(401, '192.0.2.2')]);
	pass('2s');
	feed([request(401, '192.0.2.3')]);
	pass('2s');
	expect(messages).toMatchObject([2, 3].map(n => ({field: 'client', value: `192.0.2.${n}`, count: 50})));
	expect(messages[0].groups[0].count).toBe(50);
	expect(messages[0].records.map(({fields}) => fields.client)).toEqual(times(5, () => '192.0.2.2'));
});

test('a thousand values at once share one message, and one resolved notice', async () => {
	const {repeat, messages, types} = await lab({...logins, count: 2});
	repeat(1, '3m', () => times(2000, n => request(401, `10.0.${(n >> 1) >> 8}.${(n >> 1) & 255}`)));
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[0]).toMatchObject({count: 2000, title: '[FIRING] rule: 1,000 values of client'});
	expect(messages[0].text).toContain('and 980 more');
});

test('values that keep coming are all told of, in a bounded number of messages', async () => {
	const {repeat, pass, messages} = await lab({...logins, count: 1, resolved: false});
	let next = 0;
	repeat(100, '1s', () => [request(401, `192.0.2.${next++}`)]);
	pass('3m');
	expect(messages.length).toBeLessThan(30);
	const told = messages.flatMap(({value, values}) => value ?? values.map(entry => entry.value));
	expect(told.toSorted()).toEqual(times(100, n => `192.0.2.${n}`).sort());
});

test('the table of values is bounded, says so, and keeps the busy one', async () => {
	const {feed, pass, messages, notices, save} = await lab(logins);
	for (let round = 0; round < 25; round++) {
		feed([...requests(2, 401, '192.0.2.66'), ...times(1000, n => request(401, `10.${round}.${n >> 8}.${n & 255}`))]);
	}

	pass('2s');
	expect(messages).toMatchObject([{value: '192.0.2.66', count: 50}]);
	expect(notices).toEqual([expect.stringContaining('more than 10,000 values of client')]);
	expect(Object.values(save().rules)[0].detector.series.length).toBeLessThanOrEqual(10_000);
	pass('3m');
	expect(Object.values(save().rules)[0].detector.series).toEqual([]);
});

test('records without the field are not counted, and that is said', async () => {
	const {repeat, messages, notices} = await lab({...rule, per: 'user'});
	repeat(1, '2s', () => [...errors(9), ...errors(5, 'login failed user=ann')]);
	expect(messages).toMatchObject([{value: 'ann', count: 5}]);
	expect(notices).toEqual(['rule rule: some matching records have no field user, and are not counted']);
});
