import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {afterAll, beforeAll, expect, test} from 'vitest';
import manifest from '../../package.json' with {type: 'json'};
import {environment, scratch} from '../helpers/cli.ts';
import {appLine, lines} from '../helpers/logs.ts';
import {openTerminal} from '../helpers/terminal.ts';

const INSTALLED = '/usr/bin/logvisor';

const run = (command: string, ...args: string[]) => execFileSync(command, args, {encoding: 'utf8', stdio: 'pipe'});

/** Runs the installed program with nothing on the PATH. */
function installed(args: string[], cwd: string) {
	return execFileSync(INSTALLED, args, {cwd, env: environment({PATH: scratch()}), encoding: 'utf8', stdio: 'pipe'});
}

let isOurs = false;

beforeAll(() => {
	if (fs.existsSync(INSTALLED)) {
		throw new Error(`${INSTALLED} exists, and this test would replace it`);
	}

	run('npm', 'run', 'package');
	const architecture = run('dpkg', '--print-architecture').trim();
	// Container images leave out man pages and documents by default.
	run('dpkg', '--path-include=/usr/share/*', '--install', `release/logvisor_${manifest.version}_${architecture}.deb`);
	isOurs = true;
}, 600_000);

afterAll(() => void (isOurs && run('dpkg', '--purge', 'logvisor')));

test('the monitor runs with no Node on the PATH', async () => {
	const cwd = scratch({'app.log': appLine(0, 'error', 'disk 7 is full')});
	const terminal = openTerminal(INSTALLED, ['--filter', '/disk \\d/', 'app.log'], {cwd, env: {PATH: scratch()}});
	await terminal.sees(/1 of 1[\s\S]*disk 7 is full/);
	terminal.press('q');
	expect(await terminal.exited).toBe(0);
});

test('a file that is large enough for threads is counted exactly', () => {
	const cwd = scratch({'app.log': lines(1000, n => appLine(n, 'info', 'x'.repeat(200))).repeat(400)});
	expect(JSON.parse(installed(['report', '--json', 'app.log'], cwd)).records).toBe(400_000);
});

test('the bundled codecs, code pages and configuration parser work', () => {
	const text = appLine(0, 'error', 'disk 7 is full');
	const cwd = scratch({
		'a.gz': gzipSync(text),
		'a.zst': execFileSync('zstd', {input: text}),
		'a.xz': execFileSync('xz', {input: text}),
		'a.bz2': execFileSync('bzip2', {input: text}),
		'jis.log': Buffer.from([0x93, 0xfa, 0x0a]),
		'alerts.yaml': 'subscribers: {log: {file: out}}\nalerts: [{name: all, when: "level>=error", notify: log}]\n',
	});
	expect(['a.gz', 'a.zst', 'a.xz', 'a.bz2'].map(name => installed(['print', name], cwd))).toEqual(Array(4).fill(text));
	expect(installed(['print', '--encoding', 'shift_jis', 'jis.log'], cwd)).toBe('日\n');
	installed(['check', '--config', 'alerts.yaml', '--send'], cwd);
	expect(fs.readFileSync(`${cwd}/out`, 'utf8')).toContain('"test"');
});

test('the man page, the completions, the unit and the notices are sound', () => {
	const page = run('sh', '-c', 'zcat /usr/share/man/man1/logvisor.1.gz | groff -man -ww -Tascii -P-cbou 2>&1');
	expect(page).toContain('--since WHEN');
	expect(page).not.toContain('warning:');
	run('zsh', '-n', '/usr/share/zsh/vendor-completions/_logvisor');
	run('bash', '-n', '/usr/share/bash-completion/completions/logvisor');
	expect(run('fish', '-c', 'complete --do-complete "logvisor report --to"')).toMatch(/^--top\t/);
	run('systemd-analyze', 'verify', '--man=no', '/usr/lib/systemd/system/logvisor.service');
	expect(run('find', '/etc/systemd', '-name', 'logvisor*')).toBe('');
	expect(fs.readFileSync('/usr/share/doc/logvisor/copyright', 'utf8')).toMatch(/==== ink [\s\S]*==== Node\.js/);
});
