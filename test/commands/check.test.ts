import {expect, test} from 'vitest';
import {line, START, times} from '../alerts/helpers/lab.ts';
import {closedPort, httpServer} from '../alerts/helpers/servers.ts';
import {jsonLines, run, scratch} from '../helpers/cli.ts';

function check(settings, args: string[] = [], files = {}) {
	return run(['check', '--config', 'c.yaml', ...args], {cwd: scratch({'c.yaml': JSON.stringify(settings), ...files})});
}

const at = (second: number, level: string, text: string) => `${line(level, text, START + second * 1000)}\n`;
const alerts = [
	{name: 'errors', when: 'level>=error', count: 5, within: '1m', notify: 'ops'},
	{name: 'pulse', when: 'heartbeat', silence: '5m', notify: 'ops'},
];
const logs = {
	'a.log': times(120, n => (n > 60 && n < 80 ? '' : at(n * 60, 'INFO', 'heartbeat'))).join(''),
	'b.log': [
		...times(20, n => at(n * 40, 'ERROR', 'a trickle')),
		...times(30, () => at(1800, 'ERROR', 'disk full')),
	].join(''),
};

test('says that a configuration is valid, or exits with 2 and says what is wrong', async () => {
	const subscribers = {ops: {bell: true}};
	expect(await check({subscribers, alerts})).toMatchObject({
		code: 0,
		stdout: 'c.yaml is valid: 2 alerts, 0 reports, 1 subscriber\n',
	});
	expect(await check({subscribers, alerts: [{...alerts[0], count: 'many'}]})).toMatchObject({
		code: 2,
		stdout: '',
		stderr: 'logvisor: c.yaml:1: alerts[0].count: must be a whole number from 1 up\n',
	});
});

test('--send tries each subscriber, and exits with 1 naming those that fail', async () => {
	const hook = await httpServer();
	const subscribers = {dead: {webhook: `http://127.0.0.1:${await closedPort()}/x`}, ops: {webhook: hook.url}};
	expect(await check({subscribers}, ['--send'])).toMatchObject({
		code: 1,
		stdout: expect.stringContaining('ops: sent\n'),
		stderr: 'logvisor: dead: not delivered: connection refused\n',
	});
	expect(hook.accepted).toMatchObject([{type: 'test', rule: 'test', count: 0, records: []}]);
});

test('--replay shows what would have fired by log time, and sends nothing', async () => {
	const hook = await httpServer();
	const settings = {subscribers: {ops: {webhook: hook.url}}, alerts};
	const {stdout, code} = await check(settings, ['--replay', 'a.log', 'b.log'], logs);
	expect(code).toBe(0);
	expect(stdout.split('\n').slice(1, -1)).toEqual([
		'2026-01-02 03:30:01 [FIRING] errors: 30 records in 1s',
		'    30x disk full',
		'2026-01-02 03:31:00 [RESOLVED] errors: over, after 30 records in 1s',
		'2026-01-02 04:05:00 [FIRING] pulse: no matching record for 5m',
		'2026-01-02 04:20:00 [RESOLVED] pulse: heard again after 20m',
		'2 alerts would have fired in 151 records',
	]);
	const json = await check(settings, ['--json', '--replay', 'b.log'], logs);
	expect(jsonLines(json.stdout).at(-1)).toMatchObject({rule: 'errors', count: 30, since: '2026-01-02T03:30:00.000Z'});
	expect(hook.requests).toEqual([]);
});

test.each([
	[['--replay', 'missing.log'], 1, 'missing.log'],
	[['--replay', 'plain.log'], 1, 'no record states a time'],
	[['plain.log'], 2, '--replay LOG'],
])('%j is not passed off as a clean result', async (args, code, words) => {
	const result = await check({subscribers: {ops: {bell: true}}, alerts}, args, {'plain.log': 'one\ntwo\n'});
	expect(result).toMatchObject({code, stderr: expect.stringContaining(words)});
	expect(result.stdout).not.toContain('would have fired');
});

test('points out a configuration that would not notice a dead source', async () => {
	const result = await check({subscribers: {ops: {bell: true}}, alerts: [alerts[0]]});
	expect(result).toMatchObject({code: 0, stderr: expect.stringContaining('no rule has down or silence')});
});

test('--replay judges a value by log time, names mistyped fields, and takes a wrong date for no silence', async () => {
	const slow = {name: 'slow', value: 'p95(took)', above: '1s', within: '2m', notify: 'ops'};
	const typo = {name: 'typo', when: 'hots=web1', notify: 'ops'};
	const lines = times(600, n => at(n * 10, 'INFO', `heartbeat host=web1 took=${n >= 180 && n < 210 ? '2s' : '80ms'}`));
	lines.splice(300, 0, '2099-01-01T00:00:00Z INFO heartbeat\n');
	const settings = {subscribers: {ops: {bell: true}}, alerts: [slow, typo, alerts[1]]};
	const {stdout, stderr} = await check(settings, ['--replay', 'a.log'], {'a.log': lines.join('')});
	expect(stdout.match(/^\S+ \d\d:\d\d|\[\w+] \w+/gm)).toEqual([
		'2026-01-02 03:30',
		'[FIRING] slow',
		'2026-01-02 03:36',
		'[RESOLVED] slow',
	]);
	expect(stderr).toBe('logvisor: rule typo: no record has the field "hots"; did you mean "host"?\n');
});
