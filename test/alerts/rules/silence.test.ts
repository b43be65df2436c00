import {expect, test} from 'vitest';
import {errors, lab, line, times} from '../helpers/lab.ts';

const rule = {when: 'heartbeat', silence: '1m'};
const beat = (host = 'a', time = Date.now()) => [line('INFO', `heartbeat host=${host}`, time)];

test('fires once when the heartbeat stops, whatever else comes, and resolves when it returns', async () => {
	const {repeat, messages, types} = await lab(rule);
	repeat(10, '59s', beat);
	expect(types()).toEqual([]);
	repeat(3, '1s', () => errors(1));
	expect(messages).toMatchObject([{title: '[FIRING] rule: no matching record for 1m'}]);
	repeat(30, '1m', () => errors(1));
	repeat(1, '1s', beat);
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[1].title).toBe('[RESOLVED] rule: heard again after 31m2s');
});

test('a heartbeat that never comes is a silence', async () => {
	const {pass, types} = await lab(rule);
	pass('62s');
	expect(types()).toEqual(['firing']);
});

test('a silence that begins in the cooldown is told of when that ends', async () => {
	const {repeat, types} = await lab(rule);
	repeat(2, '2m', beat);
	expect(types()).toEqual(['firing', 'resolved']);
	repeat(1, '8m', beat);
	expect(types()).toEqual(['firing', 'resolved', 'firing']);
});

test('per names the one that fell silent', async () => {
	const {repeat, messages} = await lab({...rule, per: 'host'});
	repeat(1, '30s', () => [...beat('a'), ...beat('b')]);
	repeat(5, '30s', () => beat('a'));
	expect(messages).toMatchObject([{type: 'firing', value: 'b'}]);
});

test('a stop of logvisor is no silence of the logs, but a gap in them meanwhile is', async () => {
	const {repeat, restart, pass, messages, types} = await lab(rule);
	const beatsAt = (seconds: number[]) => seconds.flatMap(second => beat('a', Date.now() + second * 1000));
	repeat(1, '1s', beat);
	restart('1h', beatsAt(times(120, n => n * 30 + 29)));
	pass('10s');
	expect(types()).toEqual([]);
	restart('5m', beatsAt([20, 280]));
	pass('10s');
	expect(types()).toEqual(['firing', 'resolved']);
	expect(messages[0].title).toContain('for 4m20s');
	restart('1h', [], {blind: true});
	pass('50s');
	expect(messages).toHaveLength(2);
	pass('12s');
	expect(messages).toHaveLength(3);
});
