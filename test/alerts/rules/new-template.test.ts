import {expect, test} from 'vitest';
import {errors, lab, line} from '../helpers/lab.ts';

const rule = {when: 'level>=error', new: true};
const templates = message => message.groups.map(({template}) => template);

test('the history teaches, values do not make a template new, and a new one fires once', async () => {
	const {feed, repeat, messages, types} = await lab(rule);
	feed([line('ERROR', 'timeout after 30 ms'), line('INFO', 'cache is cold')], {live: false});
	repeat(1, '5s', () => errors(3, 'timeout after 9000 ms'));
	expect(types()).toEqual([]);
	repeat(4, '20m', () => errors(3, 'cache is cold'));
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[0]).toMatchObject({count: 3, title: '[FIRING] rule: 1 new kind of message, in 3 records'});
	expect(messages[0].records[0].message).toBe('cache is cold');
});

test('nothing is judged new until the history has been read', async () => {
	const state = await lab(rule, {backlogDone: false});
	state.repeat(1, '10s', () => [...errors(1, 'disk is full'), ...errors(1, 'out of memory in worker')]);
	state.feed(errors(1, 'disk is full'), {live: false});
	expect(state.messages).toEqual([]);
	state.backlogDone = true;
	state.pass('3s');
	expect(state.messages.map(templates)).toEqual([['out of memory in worker']]);
});

test('a history that never ends, as of a host that is down, delays news only for a while', async () => {
	const {repeat, types} = await lab(rule, {backlogDone: false});
	repeat(1, '20s', () => errors(1, 'disk is full'));
	expect(types()).toEqual(['firing']);
});

test('being killed again during a restart does not make it learn anew', async () => {
	const state = await lab(rule);
	state.restart('1s');
	state.backlogDone = false;
	state.restart('1s');
	state.backlogDone = true;
	state.repeat(1, '3s', () => errors(1, 'disk is full'));
	expect(state.types()).toEqual(['firing']);
});

test('templates that appear during the cooldown are told of after it, not lost', async () => {
	const {repeat, pass, messages} = await lab({...rule, resolved: false});
	repeat(1, '10s', () => errors(1, 'disk is full'));
	repeat(1, '3m', () => errors(2, 'out of memory in worker'));
	repeat(1, '3m', () => [...errors(1, 'certificate expired'), ...errors(9, 'disk is full')]);
	expect(messages).toHaveLength(1);
	pass('5m');
	expect(messages.map(templates)).toEqual([['disk is full'], ['out of memory in worker', 'certificate expired']]);
});

test('known templates survive a restart', async () => {
	const {feed, restart, pass, messages} = await lab(rule);
	feed(errors(1, 'user 17 not found in /srv/db/users'), {live: false});
	restart('9s', [...errors(1, 'user 99 not found in /var/other'), ...errors(1, 'disk is full')]);
	pass('3s');
	expect(messages.map(templates)).toEqual([['disk is full']]);
});

test('a rule that is added later, and so missed the history, learns first and says so', async () => {
	const {reload, repeat, messages, notices} = await lab({when: 'never'});
	await reload(rule);
	repeat(2, '6m', () => errors(1, 'an everyday error'));
	repeat(1, '3s', () => [...errors(1, 'an everyday error'), ...errors(1, 'disk is full')]);
	expect(messages.map(templates)).toEqual([['disk is full']]);
	expect(notices).toEqual([expect.stringContaining('only learns for the first 10m')]);
});

test('learn gives a source without history its time to show what is usual', async () => {
	const {repeat, messages} = await lab({...rule, learn: '1m'});
	repeat(2, '61s', () => errors(1, 'an everyday error'));
	repeat(1, '3s', () => errors(1, 'disk is full'));
	expect(messages.map(templates)).toEqual([['disk is full']]);
});
