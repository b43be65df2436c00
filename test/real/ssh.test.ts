import fs from 'node:fs';
import {expect, test} from 'vitest';
import {jsonLines, run, scratch, start, until} from '../helpers/cli.ts';
import {numbered, text} from '../helpers/streams.ts';
import {startApache} from './servers/apache.ts';
import {startSshd} from './servers/sshd.ts';

test('a remote file gives the same report as the file itself, whatever its name', async () => {
	const {config} = await startSshd();
	const file = `${scratch()}/-it's $(a) "log" *.log`;
	await run(['generate', '--count', '50000', '-o', file]);
	const local = JSON.parse((await run(['report', '--json', file])).stdout);
	const remote = await run(['report', '--json', '--ssh-config', config, `ssh://remote${file}`]);
	expect(remote).toMatchObject({code: 0, stderr: ''});
	expect(JSON.parse(remote.stdout)).toMatchObject({records: 50_000, levels: local.levels, last: local.last});
});

test('thirty files at once, more than sshd lets log in together', async () => {
	const {config} = await startSshd();
	const names = numbered(0, 30, 'file');
	const directory = scratch(Object.fromEntries(names.map(name => [name, `${name}\n`])));
	const sources = names.map(name => `ssh://remote${directory}/${name}`);
	const {stdout, stderr} = await run(['print', '--json', '--ssh-config', config, ...sources]);
	// On a busy machine the last logins take long enough to be mentioned.
	expect(stderr.replaceAll(/^.*: waiting: still connecting\n/gm, '')).toBe('');
	expect(
		jsonLines(stdout)
			.map(({raw}) => raw)
			.sort(),
	).toEqual(names.sort());
});

test.each([
	['unknown-key', 'Host key verification failed; connect once with ssh'],
	['changed-key', 'Host key verification failed; the key has changed'],
	['wrong-identity', 'Permission denied'],
	['remote', 'no such file or directory'],
])('%s fails with its cause, and asks nothing', async (host, cause) => {
	const {config, home} = await startSshd();
	const {code, stderr} = await run(['print', '--ssh-config', config, `ssh://${host}${home}/absent.log`]);
	expect(code).toBe(1);
	expect(stderr).toContain(cause);
});

test("Apache's log over SSH has each request once, through logrotate and a cut connection", async () => {
	const [{config, link}, apache] = await Promise.all([startSshd(), startApache()]);
	await apache.underTraffic();
	const printer = start(['print', '--follow', '--ssh-config', config, `ssh://remote${apache.logs}/access.log`]);
	const requests = () => [...printer.stdout.matchAll(/request=(\d+)/g)].map(([, index]) => Number(index));
	const total = () => apache.sent.ok + apache.sent.missing + apache.sent.denied;
	const caughtUp = () =>
		until(
			() => requests().length >= total(),
			() => `${requests().length} of ${total()}\n${printer.stderr}`,
		);
	await caughtUp();
	await apache.underTraffic(() => apache.rotate('create'));
	await caughtUp();

	// While it is cut off, the file that it was reading is rotated twice, and compressed.
	await apache.underTraffic(async () => link.cut());
	await until(() => printer.stderr.includes('retrying'));
	await apache.underTraffic(() => apache.rotate('create'));
	await apache.underTraffic(() => apache.rotate('create'));
	expect(fs.existsSync(`${apache.logs}/access.log.2.gz`)).toBe(true);
	await link.restore();
	await caughtUp();

	// Between requests, since copytruncate itself loses what is written between its two steps.
	await apache.rotate('copytruncate');
	await apache.underTraffic();
	await caughtUp();
	expect(requests().sort((a, b) => a - b)).toEqual([...Array(total()).keys()]);
	expect(printer.stderr).not.toContain('missing');
});

test('a gap that cannot be filled is reported', async () => {
	const {config, link} = await startSshd();
	const file = `${scratch({'app.log': text(numbered(0, 5))})}/app.log`;
	const printer = start(['print', '--follow', '--ssh-config', config, `ssh://remote${file}`]);
	await until(() => printer.stdout.includes('line 4'));
	link.cut();
	await until(() => printer.stderr.includes('retrying'));
	fs.rmSync(file);
	fs.writeFileSync(file, text(numbered(10, 20)));
	await link.restore();
	await until(() => printer.stdout.includes('line 19'));
	expect(printer.stdout).toBe(text([...numbered(0, 5), ...numbered(10, 20)]));
	expect(printer.stderr).toContain('lines may be missing');
});
