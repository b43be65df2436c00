import {expect, test} from 'vitest';
import {errors, lab, requests} from '../helpers/lab.ts';

const rule = {when: 'status>=500', share: '2%', within: '1m'};
const traffic = (bad: number, total = 100) => [...requests(bad, 503), ...requests(total - bad, 200)];

test('fires above the share and not at it, and resolves when it falls', async () => {
	const {repeat, messages, types} = await lab(rule);
	repeat(90, '1s', () => traffic(2));
	expect(types()).toEqual([]);
	repeat(30, '1s', () => traffic(10));
	expect(types()).toEqual(['firing']);
	expect(messages[0].title).toMatch(/^\[FIRING] rule: 2\.\d%, \d+ of [\d,]+ records in 1m/);
	repeat(70, '1s', () => traffic(0));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('a few failures in thin traffic are no outage', async () => {
	const {repeat, types} = await lab(rule);
	repeat(1, '2m', () => traffic(4, 4));
	expect(types()).toEqual([]);
	repeat(1, '2m', () => traffic(5, 5));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('errors that merely come first in a burst fire nothing', async () => {
	const {feed, pass, types} = await lab(rule);
	feed(requests(10, 503));
	feed(requests(990, 200));
	pass('3m');
	expect(types()).toEqual([]);
});

test('of chooses what the share is a part of', async () => {
	const {repeat, messages} = await lab({...rule, of: 'status>=100'});
	repeat(1, '2s', () => [...traffic(5), ...errors(1000)]);
	expect(messages).toMatchObject([{title: '[FIRING] rule: 5.0%, 5 of 100 records in 1s'}]);
});

test('per keeps a share for each value', async () => {
	const {repeat, messages} = await lab({...rule, share: '50%', per: 'client'});
	repeat(1, '2s', () => [...traffic(20), ...requests(6, 500, '192.0.2.9'), ...requests(2, 200, '192.0.2.9')]);
	expect(messages).toMatchObject([{title: '[FIRING] rule: client=192.0.2.9: 75.0%, 6 of 8 records in 1s'}]);
});
