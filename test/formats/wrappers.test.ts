import {expect, test} from 'vitest';
import {read} from './read.ts';

const entry = (MESSAGE: unknown, more = {}) =>
	`${JSON.stringify({__CURSOR: 's=1', MESSAGE, PRIORITY: '6', __REALTIME_TIMESTAMP: '1767323045678901', ...more})}\n`;

test.each([
	['a level in the message wins', entry('ERROR:root:no pool'), {level: 'error'}],
	['so does a milder one', entry('{"level":"info","msg":"up"}', {PRIORITY: '3'}), {level: 'info', message: 'up'}],
	['the priority stands in', entry('no pool', {PRIORITY: '3'}), {level: 'error', time: '2026-01-02T03:04:05.678Z'}],
	['a routine priority too', entry('listening'), {level: 'info', message: 'listening'}],
	[
		'a known message is known',
		entry('Failed password for root from 192.0.2.7 port 22 ssh2', {SYSLOG_IDENTIFIER: 'sshd'}),
		{level: 'warn', inferred: true, fields: {app: 'sshd', client: '192.0.2.7'}},
	],
	[
		'the names are given, and the keys stay',
		entry('up', {_HOSTNAME: 'web1', _COMM: 'shop', _SYSTEMD_UNIT: 'init.scope', UNIT: 'shop.service'}),
		{fields: {host: 'web1', app: 'shop', unit: 'shop.service', __CURSOR: 's=1', _HOSTNAME: 'web1'}},
	],
	[
		'a message may be a list of bytes',
		entry([...Buffer.from('\x1b[31mWARN\x1b[0m café')]),
		{level: 'warn', message: 'WARN café'},
	],
	['or too long', entry(null), {message: expect.stringContaining('--all')}],
	[
		'or of several lines',
		entry(
			'Traceback (most recent call last):\n  File "a.py", line 1, in f\nKeyError: 1\n2026-01-02 03:04:05 INFO no record',
		),
		{level: 'error', message: 'KeyError: 1', exception: {type: 'KeyError', frame: 'a.py:f'}},
	],
	[
		".NET's lines are one record",
		['fail: Shop.Cart[1]', '      Could not save', '      System.Exception: a', '         at Shop.Cart.Save()']
			.map(text => entry(text))
			.join(''),
		{level: 'error', message: 'Could not save', exception: {type: 'System.Exception'}},
	],
	['other JSON in capitals is JSON', '{"LEVEL":"warn","MESSAGE":"slow"}\n', {level: 'warn', format: 'json'}],
])('in the journal, %s', (_, text, expected) => {
	expect(read(text)).toMatchObject([expected]);
});

test.each([
	['fluent-bit-x2x7q fluent-bit plain words', {message: 'plain words', fields: {pod: 'fluent-bit-x2x7q'}}],
	['db-0 postgres ERROR no table', {level: 'error', fields: {pod: 'db-0', container: 'postgres'}}],
	['kube-system etcd-node1 etcd {"level":"warn","msg":"slow"}', {level: 'warn', fields: {namespace: 'kube-system'}}],
	['redis   | WARN slow', {level: 'warn', fields: {container: 'redis'}}],
	[
		'2026-01-02T03:04:05.678901234Z PM report is ready',
		{time: '2026-01-02T03:04:05.678Z', message: 'PM report is ready'},
	],
	['2026-01-02T03:04:05.678901234Z worker-1 ERROR no pool', {level: 'error', message: 'no pool'}],
	['worker-1 has stopped', {message: 'worker-1 has stopped', format: 'plain'}],
	['read-only file system', {message: 'read-only file system', format: 'plain'}],
	['error   | no pool', {level: 'error'}],
])('%s', (line, expected) => {
	expect(read(`${line}\n`)).toMatchObject([expected]);
});

test(".NET's levels are read inside a syslog line", () => {
	const lines = ['fail', 'warn', 'info'].map(level => `Jan  2 03:04:05 web1 shop[7]: ${level}: Shop.Cart[1] Saving\n`);
	expect(read(lines.join('')).map(({level}) => level)).toEqual(['error', 'warn', 'info']);
});
