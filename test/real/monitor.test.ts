import fs from 'node:fs';
import {expect, test} from 'vitest';
import {formatCount} from '../../source/support/numbers.ts';
import {cli, run, scratch, until} from '../helpers/cli.ts';
import {freePort, isAlive, isListening, numbered, text} from '../helpers/streams.ts';
import {openMonitor, openTerminal} from '../helpers/terminal.ts';
import {startApache} from './servers/apache.ts';
import {startKafka} from './servers/kafka.ts';
import {startRsyslog} from './servers/rsyslog.ts';
import {startSshd} from './servers/sshd.ts';

const size = {columns: 160, rows: 40};
const total = (count: number) => new RegExp(`(?<![\\d,])${formatCount(count)} records`);

/** The monitor on the far side of `ssh -t`. */
function monitorOverSsh({config, home}: {config: string; home: string}, files: string[]) {
	const command = `echo $$ >${home}/pid; LANG=C.UTF-8 exec '${process.execPath}' '${cli}' ${files.join(' ')}`;
	const terminal = openTerminal('ssh', ['-t', '-F', config, 'remote', command], size);
	return Object.assign(terminal, {remotePid: () => Number(fs.readFileSync(`${home}/pid`, 'utf8'))});
}

test("through ssh -t, the counts are those of Apache's requests, across logrotate under traffic", async () => {
	const [sshd, apache] = await Promise.all([startSshd(), startApache()]);
	const {logs, sent} = apache;
	await apache.underTraffic();
	const terminal = monitorOverSsh(sshd, [`${logs}/access.log`, `${logs}/error.log`]);
	const meter = (level: string) =>
		Number(new RegExp(`${level} +\\[.*?\\] +([\\d,]+)`).exec(terminal.screen())?.[1]?.replaceAll(',', ''));
	// Apache also writes notices at each reload, which count as info and are no requests.
	const notices = async () =>
		JSON.parse((await run(['report', '--json', '--rotated', `${logs}/error.log*`])).stdout).levels.info as number;
	const agrees = async () => {
		const expected = {INFO: sent.ok + (await notices()), WARN: sent.missing + sent.denied, ERROR: sent.denied};
		const shown = () => ({INFO: meter('INFO'), WARN: meter('WARN'), ERROR: meter('ERROR')});
		await expect.poll(shown, {timeout: 20_000}).toEqual(expected);
		await terminal.sees(total(expected.INFO + expected.WARN + expected.ERROR));
	};

	await agrees();
	for (let rotation = 0; rotation < 3; rotation++) {
		await apache.underTraffic(() => apache.rotate('create'));
		await apache.underTraffic();
	}

	await agrees();
	// Between requests, since copytruncate itself loses what is written between its two steps.
	await apache.rotate('copytruncate');
	await apache.underTraffic();
	await agrees();
	await terminal.sees('client denied by server configuration');

	terminal.press('q');
	expect(await terminal.exited).toBe(0);
	expect(terminal.emulator.buffer.active.type).toBe('normal');
});

test('the monitor exits when its SSH connection drops', async () => {
	const sshd = await startSshd();
	const terminal = monitorOverSsh(sshd, [`${scratch({'app.log': text(numbered(0, 5))})}/app.log`]);
	await terminal.sees(total(5));
	const pid = terminal.remotePid();
	expect(isAlive(pid)).toBe(true);
	sshd.link.cut();
	await until(() => !isAlive(pid));
});

test('one screen over a directory, a remote file, a syslog port and a topic', async () => {
	const [sshd, kafka, port] = await Promise.all([startSshd(), startKafka(), freePort()]);
	const directory = scratch({'a.log': text(numbered(0, 10, 'local'))});
	const remote = `${scratch()}/access.log`;
	await run(['generate', '--count', '20000', '-o', remote]);
	await kafka.produce('fleet', numbered(0, 100, 'topic'));
	const sources = [directory, `ssh://remote${remote}`, `tcp://:${port}`, kafka.url('fleet')];
	const terminal = openMonitor(['--ssh-config', sshd.config, '--from-start', ...sources], size);
	await terminal.sees(total(20_110));
	await until(() => isListening(port));
	const rsyslog = await startRsyslog(port, 'protocol="tcp"');

	// The two that are cut off catch up afterwards, and the others go on meanwhile.
	sshd.link.cut();
	kafka.cut();
	fs.appendFileSync(remote, 'from the other machine\n');
	await kafka.produce('fleet', ['from the topic']);
	fs.writeFileSync(`${directory}/b.log`, 'from the directory\n');
	await rsyslog.log('user.err', ['from syslog']);
	await terminal.sees(total(20_112));
	await Promise.all([sshd.link.restore(), kafka.restore()]);
	await terminal.sees(total(20_114));
	for (const line of ['from the other machine', 'from the topic', 'from the directory', 'from syslog']) {
		await terminal.sees(line);
	}

	terminal.press('q');
	expect(await terminal.exited).toBe(0);
});
