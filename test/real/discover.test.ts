import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {expect, test} from 'vitest';
import {until} from '../helpers/cli.ts';
import {numbered, text} from '../helpers/streams.ts';
import {startDocker} from './servers/docker.ts';
import {entryOf} from './servers/journal.ts';
import {startMachine} from './servers/machine.ts';

const HOUR = 3_600_000;
const line = (hoursAgo: number, message: string) =>
	`${new Date(Date.now() - hoursAgo * HOUR).toISOString()} ${message}\n`;

test('with no arguments it shows the journal, /var/log, containers and open files of the last 24 hours', async () => {
	const machine = await startMachine({
		'app.log': line(30, 'ERROR of yesterday') + line(1, 'ERROR in a file'),
		'app.log.1.gz': gzipSync(line(24 * 5, 'ERROR long ago')),
		'apt/term.log': text(numbered(0, 500, 'Unpacking')),
		README: 'You are looking for the traditional text log files?\n',
	});
	const longAgo = new Date(Date.now() - 24 * 4 * HOUR);
	fs.utimesSync(machine.log('app.log.1.gz'), longAgo, longAgo);
	await machine.addJournal([
		entryOf('shop', Date.now() - 40 * HOUR, 'ERROR stale'),
		entryOf('shop', Date.now() - HOUR, 'ERROR: in a unit'),
	]);
	const docker = await startDocker(machine.run('docker.sock'));
	docker.start('web');
	docker.write('web', ['ERROR in a container']);
	docker.start('gone');
	docker.write('gone', ['ERROR stopped']);
	docker.stop('gone');
	fs.writeFileSync(machine.run('server.txt'), line(0, 'ERROR held open'));
	await machine.spawn(['sh', '-c', 'exec sleep 600 >>/run/server.txt']);

	const monitor = machine.openMonitor();
	for (const wanted of ['in a file', 'in a unit', 'in a container', 'held open', 'last 24 hours']) {
		await monitor.sees(wanted);
	}

	expect(monitor.screen()).not.toMatch(/yesterday|stale|stopped|long ago|traditional|Unpacking 490/);
	monitor.press('s');
	expect(await monitor.sees('docker:web')).toMatch(/journal:shop\.service[\s\S]*term\.log.*\n.*states no times/);
	expect(monitor.screen()).not.toMatch(/README|\.journal|(journal|docker) +reading/);
	monitor.press('s', 'L', 'L');
	for (const wanted of ['of yesterday', 'stale', 'long ago']) {
		await monitor.sees(wanted);
	}
});

test('what rsyslog copies from the real journald into its files counts once', async () => {
	const machine = await startMachine();
	fs.writeFileSync(machine.run('systemd/journald.conf.d/forward.conf'), '[Journal]\nForwardToSyslog=yes\n');
	fs.writeFileSync(
		machine.run('rsyslog.conf'),
		`module(load="imuxsock" SysSock.Use="off")
		input(type="imuxsock" Socket="/run/systemd/journal/syslog" UseSpecialParser="on")
		input(type="imuxsock" Socket="/run/direct")
		*.* /var/log/syslog
		*.* /var/log/user.log;RSYSLOG_TraditionalFileFormat\n`,
	);
	await machine.startJournald();
	await machine.spawn(['/usr/sbin/rsyslogd', '-n', '-f', '/run/rsyslog.conf', '-i', '/run/rsyslog.pid']);
	await until(() => fs.existsSync(machine.run('direct')));
	const written = (message: string) =>
		until(
			() =>
				fs.existsSync(machine.log('user.log')) && fs.readFileSync(machine.log('user.log'), 'utf8').includes(message),
		);
	const logToFilesOnly = (message: string) =>
		machine.exec(['logger', '--socket', '/run/direct', '-t', 'shop', message]);
	await machine.send('shop', ['ERROR twice', 'ERROR twice']);
	await logToFilesOnly('ERROR only in files');
	await written('only in files');
	await written('twice');

	const monitor = machine.openMonitor();
	await monitor.sees('only in files');
	await monitor.sees(/ERROR \[.*] +3\b/);
	await machine.send('shop', ['ERROR live in both']);
	await written('live in both');
	await logToFilesOnly('ERROR the end');
	await monitor.sees('the end');
	await logToFilesOnly('INFO after the end');
	expect(await monitor.sees('after the end')).toMatch(/ERROR \[.*] +5\b/);
});

test('what the user may not read is one line with the remedy', async () => {
	const machine = await startMachine({
		'open.log': line(1, 'INFO for all'),
		'auth.log': 'secret\n',
		'mail.log': 'secret\n',
	});
	await machine.addJournal([entryOf('shop', Date.now(), 'secret')]);
	await startDocker(machine.run('docker.sock'));
	await machine.exec([
		'sh',
		'-c',
		'cd /var/log; chgrp adm auth.log mail.log; chmod 640 auth.log mail.log; chmod 600 /run/docker.sock',
	]);
	const monitor = machine.openMonitor([], {asNobody: true});
	await monitor.sees('for all');
	await monitor.sees('Cannot read');
	monitor.press('s');
	const screen = await monitor.sees('Sources: 2');
	expect(screen.replace(/\s+/g, ' ')).toContain('2 files: use sudo, or join groups adm, docker, systemd-journal');
});

test('with nothing to be found it says where it looked, and offers the demo', async () => {
	const monitor = (await startMachine({README: 'Nothing here.\n'})).openMonitor();
	await monitor.sees('found no logs');
	expect(await monitor.exited).toBe(1);
	expect(monitor.screen()).toMatch(
		/the journal +no journal files[\s\S]*\/var\/log[\s\S]*containers +Cannot connect[\s\S]*logvisor demo/,
	);
});
