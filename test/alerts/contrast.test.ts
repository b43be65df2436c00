import {expect, test} from 'vitest';
import {lab, line, times} from './helpers/lab.ts';

const hosts = ['web1', 'web2', 'web3', 'web4'];
let nextId = 1000;
const usual = (count: number) =>
	times(count, n => line('INFO', `served host=${hosts[n % 4]} id=${nextId++} took=${20 + (n % 9)}ms`));
const failing = (count: number, host = (_: number) => 'web2') =>
	times(count, n => line('ERROR', `refused host=${host(n)} id=${nextId++} took=${900 + n}ms`));

test.each([
	{when: 'level>=error', count: 30},
	{when: 'level>=error', share: '2%'},
	{when: 'level>=error', new: true},
	{value: 'p95(@duration)', above: '500ms'},
	{rise: '3x', within: '10s'},
])('a message of %j says what sets its records apart', async rule => {
	const {repeat, messages} = await lab(rule);
	repeat(60, '1s', () => usual(5));
	repeat(1, '3s', () => failing(400));
	expect(messages).toMatchObject([{contrast: [expect.stringContaining('host=web2')]}]);
	expect(messages[0].text).toContain(`\n  ${messages[0].contrast[0]}\n`);
	expect(Date.parse(messages[0].time) - Date.parse('2026-01-02T03:01:00Z')).toBeLessThan(2500);
});

test('it says nothing where all are hit alike, or where the rule itself names the field', async () => {
	const alerts = [
		{name: 'alike', when: 'level>=error', notify: 'bell'},
		{name: 'named', when: 'level>=error', per: 'host', notify: 'bell'},
	];
	const {repeat, messages} = await lab({alerts});
	repeat(1, '3s', () => [...usual(200), ...failing(200, n => hosts[n % 4]!)]);
	expect(messages.map(({contrast}) => contrast)).toEqual(Array(5).fill(undefined));
});
