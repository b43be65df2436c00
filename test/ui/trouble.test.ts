import {expect, test} from 'vitest';
import {appLine, lines} from '../helpers/logs.ts';
import {openScreen} from '../helpers/screen.tsx';
import {keys} from '../helpers/terminal.ts';

const {enter, escape: esc} = keys;
const syslog = (seconds: number, text: string) =>
	`May  6 ${new Date(seconds * 1000).toISOString().slice(11, 19)} web1 ${text}\n`;
const routine = lines(500, index => syslog(index, `CRON[${index}]: (root) CMD (run-parts /etc/cron.hourly)`));
const outOfMemory = [
	'kernel: java invoked oom-killer: gfp_mask=0x140cca(GFP_HIGHUSER_MOVABLE|__GFP_COMP), order=0, oom_score_adj=0',
	'kernel: Out of memory: Killed process 2211 (java) total-vm:8123456kB, anon-rss:3912345kB, file-rss:0kB',
];
const crash = [
	'systemd[1]: worker.service: Main process exited, code=exited, status=1/FAILURE',
	"systemd[1]: worker.service: Failed with result 'exit-code'.",
	'systemd[1]: Failed to start worker.service - Queue worker.',
];
const attempt = (port: number) => [
	`sshd[${port}]: Invalid user admin from 203.0.113.66 port ${port}`,
	`sshd[${port}]: pam_unix(sshd:auth): authentication failure; logname= uid=0 euid=0 tty=ssh ruser= rhost=203.0.113.66`,
	`sshd[${port}]: Failed password for invalid user admin from 203.0.113.66 port ${port} ssh2`,
	`sshd[${port}]: Failed password for root from 203.0.113.66 port ${port} ssh2`,
	`sshd[${port}]: Connection closed by invalid user admin 203.0.113.66 port ${port} [preauth]`,
];

test('an OOM kill, a crashed service and a brute force are all on the first screen, with the attacker on top', async () => {
	const attack = Array.from({length: 60}, (_, index) => attempt(40_000 + index)).flat();
	const login = 'sshd[7]: Accepted publickey for deploy from 192.0.2.10 port 50000 ssh2';
	const events = [...outOfMemory, ...crash, ...crash, ...crash, ...attack, ...Array(30).fill(login)];
	const {pane, text} = await openScreen({
		syslog: routine + events.map((line, index) => syslog(600 + index, line)).join(''),
	});
	const groups = pane(5).join('\n');
	expect(groups).toMatch(/\* kernel: Out of memory: Killed process/);
	expect(groups).toMatch(/ERR\* systemd: .*worker\.service/);
	expect(groups).toMatch(/60× .*WARN\* sshd: /);
	expect(text()).toMatch(/Top clients.*\n.* 203\.0\.113\.66 /);
});

test('an inferred level is marked in the row and in the open record, and a stated one is not', async () => {
	const {pane, press, text} = await openScreen({
		syslog: syslog(0, 'app[1]: ERROR disk full') + syslog(1, attempt(22)[3]!),
	});
	expect(pane(4)).toEqual([expect.stringContaining('ERROR app:'), expect.stringContaining('WARN* sshd:')]);
	expect(text()).toContain('* inferred level');
	expect(await press(enter)).toContain('The level is inferred');
});

test('records without a level are not called free of errors, and u lists their templates, new and rare first', async () => {
	const {pane, press, write} = await openScreen({syslog: routine + syslog(600, 'raid[3]: array md0 lost a member')});
	expect(pane(5)).toEqual([' Errors may be hidden: 100% of the records have no level. u lists them.']);
	await write('syslog', syslog(700, 'ups[4]: running on battery').repeat(2));
	expect(await press('u')).toContain('5 Without a level: 503');
	expect(pane(5)).toEqual([
		expect.stringMatching(/2× .*ups: running on battery +new/),
		expect.stringMatching(/1× .*raid: array md0 lost a member/),
		expect.stringMatching(/500× .*CRON/),
	]);
	await press('j', enter);
	expect(pane(5)).toEqual([expect.stringContaining('lost a member')]);
	expect(await press(esc, esc)).toContain('5 Errors: 0');
});

test('rows, groups and the open record name the exception', async () => {
	const failure = (seconds: number, type: string) =>
		`${appLine(seconds, 'error', 'Exception on /cart [POST]')}Traceback (most recent call last):\n  File "/srv/shop/cart.py", line 7, in add\n    run()\n${type}: x\n`;
	const {pane, press, write} = await openScreen({'app.log': failure(0, 'TimeoutError') + failure(1, 'TimeoutError')});
	await write('app.log', failure(2, 'KeyError') + appLine(3, 'info', 'next'));
	expect(pane(4).at(-2)).toContain('Exception on /cart [POST] [KeyError +4 lines]');
	expect(pane(5)).toEqual([
		expect.stringMatching(/1× .*KeyError · Exception on.* new/),
		expect.stringMatching(/2× .*TimeoutError · /),
	]);
	expect(await press('k', enter)).toMatch(/KeyError at .*cart\.py/);
});
