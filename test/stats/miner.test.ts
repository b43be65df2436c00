import {expect, test} from 'vitest';
import {PROBLEM_LEVELS} from '../../source/records/levels.ts';
import {Miner, MOST_GROUPS} from '../../source/stats/groups/miner.ts';
import {Stats} from '../../source/stats/stats.ts';
import {accessLine, appLine, batchOf, lines} from '../helpers/logs.ts';

function groupsOf(text: string) {
	const stats = new Stats(new Miner());
	stats.add(batchOf(text));
	return stats.groups;
}

const templatesOf = (messages: string[]) =>
	groupsOf(messages.map(message => appLine(0, 'error', message)).join(''))
		.list(PROBLEM_LEVELS)
		.map(({group}) => group.template);

test.each([
	['File does not exist: <*>', 'File does not exist: /www/a.html', 'File does not exist: /www/img/b'],
	['Job <*> took <*>', 'Job 0f3a9c1e-77aa took 12 ms', 'Job 81 took 1.5 s', 'Job 9 took <1 sec'],
	['Cannot reach <*>', 'Cannot reach 192.0.2.1:5432', 'Cannot reach db.example.com:5432', 'Cannot reach localhost:80'],
	['Invalid user <*> from <*>', 'Invalid user ada from 192.0.2.1', 'Invalid user test from 2001:db8::1'],
	['No lease for <*>', 'No lease for 52:54:00:ab:cd:ef', 'No lease for fe80::a:b', 'No lease for ::1'],
	['Unknown column "<*>"', 'Unknown column "total"', 'Unknown column "price"'],
	['Lease ends <*>', 'Lease ends Mon Jan 2 03:04:05 2026', 'Lease ends Fri Jul 24 13:00:00 2026'],
	['Replicas <*> lag', 'Replicas 1 lag', 'Replicas 1, 2, 7 lag'],
	['Sent <*> bytes in all', 'Sent 12 bytes in all', 'Sent 4096 bytes (4 KB) in all'],
	['Cannot load <*>', 'Cannot load com.example.Cart', 'Cannot load org.example.io.Reader'],
	['No route to the <*> office', ...['north', 'south', 'east', 'west'].map(side => `No route to the ${side} office`)],
])('finds %s', (template, ...messages) => {
	expect(templatesOf(messages)).toEqual([template]);
});

test.each([
	['disk full', 'disk ok'],
	['Connection refused by peer', 'Connection reset by peer'],
	['AH00126: Request failed', 'AH00128: Request failed'],
	['Caught java.io.IOException here', 'Caught java.lang.NullPointerException here'],
	['Refused "GET /a/1 HTTP/1.1"', 'Refused "DELETE /a/1 HTTP/1.1"'],
	['Call failed: error="no such host"', 'Call failed: error="broken pipe"'],
	['数据库连接失败', '磁盘空间不足了'],
])('keeps %s and %s apart', (...messages) => {
	expect(templatesOf(messages)).toHaveLength(2);
});

test('groups requests by status, and server errors also by path', () => {
	const requests: [string, number][] = [
		['/x', 404],
		['/y', 404],
		['/api/cart/17', 502],
		['/api/cart/18?a=1', 502],
		['/pay', 502],
	];
	const groups = groupsOf(requests.map(([path, status]) => accessLine(0, '192.0.2.1', path, status)).join(''));
	expect(groups.list(PROBLEM_LEVELS).map(({group}) => group.template)).toEqual([
		'GET /api/cart/<*> 502',
		'GET <*> 404',
		'GET /pay 502',
	]);
});

test('stays bounded, keeps the frequent group, and accounts for every record', () => {
	const word = (n: number) => [...String(n)].map(digit => 'ghijklmnop'[digit]).join('');
	const groups = groupsOf(
		lines(30_000, n => appLine(n, 'error', n % 10 ? `${word(n)} or ${word(n * 7)}` : `common ${n}`)),
	);
	const listed = groups.list(PROBLEM_LEVELS);
	expect(listed.length).toBeLessThanOrEqual(MOST_GROUPS);
	expect(listed[0]).toMatchObject({count: 3000, group: {template: 'common <*>'}});
	expect(listed.reduce((sum, {count}) => sum + count, groups.evicted)).toBe(30_000);
});

test('knows its templates again after save and load', () => {
	const batch = batchOf(
		appLine(0, 'error', 'Invalid user ada from 192.0.2.1:22 (2 tries)') + accessLine(0, '::1', '/pay', 500),
	);
	const [first, second] = [new Miner(), new Miner()];
	const templates = [0, 1].map(row => first.groupOf(batch, row).template);
	second.load(first.save());
	expect([0, 1].map(row => second.find(batch, row))).toMatchObject(templates.map(template => ({template, old: true})));
});
