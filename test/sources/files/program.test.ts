import {execFile, spawn} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {promisify} from 'node:util';
import {gzipSync} from 'node:zlib';
import {expect, onTestFinished, test} from 'vitest';
import {cli, environment, jsonLines, run, scratch, start, until} from '../../helpers/cli.ts';
import {append, canListDescriptors, copyTruncate, numbered} from './follow.ts';

const text = '2026-01-02 03:04:05,678 ERROR сбой записи\n2026-01-02 03:04:06,000 INFO готово\n';
const limited = ['-c', 'ulimit -n 256 && exec "$@"', 'sh', process.execPath, cli];

test('gzip, UTF-16 and --encoding give the records of the clean file', async () => {
	const cwd = scratch({
		clean: text,
		packed: gzipSync(text),
		little: Buffer.from(`\ufeff${text}`, 'utf16le'),
		big: gzipSync(Buffer.from(text, 'utf16le').swap16()),
		cyrillic: Buffer.from([...text].map(letter => letter.charCodeAt(0) - (letter > 'z' ? 0x3_50 : 0))),
	});
	const recordsOf = async (...args: string[]) =>
		jsonLines((await run(['print', '--json', ...args], {cwd})).stdout).map(({source, ...record}) => record);
	const clean = await recordsOf('clean');
	expect(clean.map(record => record.raw)).toEqual(text.trim().split('\n'));
	for (const args of [['packed'], ['little'], ['big'], ['cyrillic', '--encoding', 'windows-1251']]) {
		expect(await recordsOf(...args), args[0]).toEqual(clean);
	}
});

test.each([
	['missing.log', 'no such file or directory'],
	['*.none', 'no file matches'],
	['core', 'binary data, not a text log'],
	['app.log.xz', 'the xz data is cut off (truncated)'],
	['/dev/null', 'not a regular file'],
])('%s fails, naming the cause, while the others go on', async (name, cause) => {
	const cwd = scratch({
		good: 'fine\n',
		core: '\x7fELF\x02\x01\x01\0',
		'app.log.xz': Buffer.from('fd377a585a000004', 'hex'),
	});
	expect(await run(['print', name, 'good'], {cwd})).toMatchObject({
		code: 1,
		stdout: 'good: fine\n',
		stderr: `logvisor: ${name}: ${cause}\n`,
	});
});

test('a cut-off gzip file gives what it has, and says so', async () => {
	const cwd = scratch({'a.gz': gzipSync(`${numbered('line', 5000).join('\n')}\n`).subarray(0, 4000)});
	const {code, stdout, stderr} = await run(['print', 'a.gz'], {cwd});
	expect({code, stderr}).toEqual({code: 1, stderr: 'logvisor: a.gz: the gzip data is cut off (truncated)\n'});
	expect(stdout.split('\n').slice(0, 1000)).toEqual(numbered('line', 1000));
});

test('an ordinary user is told what cannot be read, and gets it once it can', async () => {
	const cwd = scratch({'logs/open.log': 'open\n', 'logs/secret.log': 'secret\n', 'logs/private/x.log': 'x\n'});
	// Root can read anything, so the program runs as nobody, from where nobody can reach it.
	const user = process.getuid?.() === 0 ? {uid: 65_534, gid: 65_534} : {};
	fs.cpSync(path.dirname(cli), `${cwd}/dist`, {recursive: true});
	fs.writeFileSync(`${cwd}/package.json`, '{"type": "module"}');
	fs.chmodSync(cwd, 0o755);
	fs.chmodSync(`${cwd}/logs/secret.log`, 0);
	fs.chmodSync(`${cwd}/logs/private`, 0);
	onTestFinished(() => fs.chmodSync(`${cwd}/logs/private`, 0o755));
	const child = spawn(process.execPath, ['dist/cli.js', 'print', '--follow', 'logs'], {
		cwd,
		env: environment({XDG_CONFIG_HOME: cwd}),
		...user,
	});
	onTestFinished(() => void child.kill('SIGKILL'));
	let output = '';
	for (const stream of [child.stdout, child.stderr]) {
		stream.on('data', chunk => {
			output += chunk;
		});
	}

	const see = (...parts: string[]) =>
		until(
			() => parts.every(part => output.includes(part)),
			() => output,
		);
	await see('open\n', 'logs/secret.log: skipped: permission denied', 'logs/private: skipped: permission denied');
	fs.chmodSync(`${cwd}/logs/secret.log`, 0o644);
	fs.chmodSync(`${cwd}/logs/private`, 0o755);
	await see('secret\n', 'x\n');
	expect(output.match(/skipped/g)).toHaveLength(2);
});

test('a missing file is waited for, and an unfinished line shows once', async () => {
	const cwd = scratch();
	const program = start(['print', '--follow', 'app.log'], {cwd});
	await until(() => program.stderr.includes('app.log: waiting'));
	fs.writeFileSync(`${cwd}/app.log`, 'unfinished');
	await until(() => program.stdout === 'unfinished\n');
	append(`${cwd}/app.log`, '', 'next');
	await until(() => program.stdout.includes('next'));
	expect(program.stdout).toBe('unfinished\nnext\n');
});

test('each line is printed once while a writer goes on through rotations', async () => {
	const cwd = scratch({'app.log': 'ready\n'});
	const log = `${cwd}/app.log`;
	const program = start(['print', '--follow', '--debug-file', 'debug.log', '.'], {cwd});
	await until(() => program.stdout === 'ready\n');
	const lines = numbered('line', 30_000);
	for (let round = 0; round < 300; round++) {
		await fs.promises.appendFile(log, `${lines.slice(round * 100, (round + 1) * 100).join('\n')}\n`);
		if (round % 15 === 0) {
			(round % 2 === 0 ? fs.renameSync : copyTruncate)(log, `${log}.${1000 - round}`);
		}
	}

	await until(
		() => new Set(program.stdout.match(/line \d+\n/g)).size === lines.length,
		() => program.stderr,
	);
	program.child.kill();
	await program.exited;
	expect(program.stdout.match(/line \d+/g)).toHaveLength(lines.length);
	expect(program.stdout).not.toContain('DEBUG');
	expect(fs.readFileSync(`${cwd}/debug.log`, 'utf8')).toMatch(/rotation: app\.log/);
});

test('2,000 files are read and followed with 256 descriptors', {timeout: 120_000}, async () => {
	const names = Array.from({length: 2000}, (_, index) => `${index % 7}/file-${index}.log`);
	const cwd = scratch(Object.fromEntries(names.map(name => [name, `old ${name}\n`.repeat(3)])));
	const options = {cwd, env: environment(), maxBuffer: 2 ** 24};
	const report = await promisify(execFile)('/bin/sh', [...limited, 'report', '--json', '.'], options);
	expect(JSON.parse(report.stdout).records).toBe(6000);

	const child = spawn('/bin/sh', [...limited, 'print', '--follow', '.'], options);
	onTestFinished(() => void child.kill('SIGKILL'));
	let output = '';
	child.stdout.on('data', chunk => {
		output += chunk;
	});
	const count = (word: string) => output.split(`: ${word} `).length - 1;
	await until(
		() => count('old') === 6000,
		() => String(count('old')),
		50_000,
	);
	for (const name of names) {
		append(`${cwd}/${name}`, `unread ${name}`);
		fs.renameSync(`${cwd}/${name}`, `${cwd}/${name}.1`);
		append(`${cwd}/${name}`, `new ${name}`);
	}

	await until(
		() => count('unread') >= 2000 && count('new') >= 2000,
		() => `${count('unread')} ${count('new')}`,
		50_000,
	);
	expect(['old', 'unread', 'new'].map(count)).toEqual([6000, 2000, 2000]);
});

test('a quoted glob may start with a tilde', async () => {
	const HOME = scratch({'logs/a.log': 'at home\n'});
	expect(await run(['print', '~/logs/*.log'], {env: {HOME}})).toMatchObject({code: 0, stdout: 'at home\n'});
});

test.runIf(canListDescriptors)('a file under /proc does not pass for empty', async () => {
	expect(await run(['report', '/proc/version'])).toMatchObject({
		code: 1,
		stderr: expect.stringContaining('pipe it in'),
	});
});
