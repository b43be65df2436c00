import {expect, test} from 'vitest';
import {errors, lab} from '../helpers/lab.ts';

const rule = {when: 'level>=error', rise: '3x', within: '1m', baseline: '30m'};

test('a steady or doubled rate fires nothing, and a tenfold one does', async () => {
	const {repeat, messages, types} = await lab(rule);
	repeat(240, '10s', () => errors(5));
	repeat(6, '10s', () => errors(10));
	repeat(240, '10s', () => errors(5));
	expect(types()).toEqual([]);
	repeat(3, '10s', () => errors(50));
	expect(types()).toEqual(['firing']);
	expect(messages[0].title).toMatch(/where (29|30|31) in 1m is usual/);
	repeat(15, '10s', () => errors(5));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('the start is no rise, and neither are a few records after none', async () => {
	const {repeat, pass, types} = await lab(rule);
	repeat(60, '10s', () => errors(100));
	pass('1h');
	repeat(1, '5m', () => errors(9));
	expect(types()).toEqual([]);
	repeat(1, '2s', () => errors(10));
	expect(types()).toEqual(['firing']);
});

test('a storm does not become its own baseline until it has lasted a whole one', async () => {
	const {repeat, types} = await lab(rule);
	repeat(30, '10s', () => errors(2));
	repeat(170, '10s', () => errors(20));
	expect(types()).toEqual(['firing']);
	repeat(30, '10s', () => errors(20));
	expect(types()).toEqual(['firing', 'resolved']);
});

test('a stop during which nothing was kept is not taken for a quiet baseline', async () => {
	const {repeat, restart, types} = await lab(rule);
	repeat(60, '10s', () => errors(10));
	restart('2h', [], {blind: true});
	repeat(60, '10s', () => errors(10));
	expect(types()).toEqual([]);
});
