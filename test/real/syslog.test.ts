import {expect, test} from 'vitest';
import {jsonLines, start, until} from '../helpers/cli.ts';
import {freePort, numbered, relay} from '../helpers/streams.ts';
import {tool} from './servers/process.ts';
import {startRsyslog} from './servers/rsyslog.ts';

async function listen(protocol: string) {
	const port = await freePort();
	const printer = start(['print', '--json', `${protocol}://:${port}`]);
	await until(() => printer.stderr.includes('until Ctrl-C'));
	const records = () => jsonLines(printer.stdout).map(({level, message}) => `${level} ${message}`);
	return {
		port,
		records,
		async sees(count: number) {
			await until(
				() => records().length >= count,
				() => printer.stdout.slice(-500) + printer.stderr,
			);
			return records();
		},
	};
}

test.each([
	['udp', ['--udp', '--rfc3164']],
	['udp', ['--udp', '--rfc5424']],
	['tcp', ['--tcp', '--rfc3164']],
	['tcp', ['--tcp', '--rfc5424', '--octet-count']],
])('logger to %s with %s', async (protocol, how) => {
	const {port, sees} = await listen(protocol);
	const args = ['--server', '127.0.0.1', '--port', String(port), ...how, '-t', 'shop', '-p', 'local0.err'];
	await tool('logger', args, numbered(0, 100).join('\n'));
	expect(await sees(100)).toEqual(numbered(0, 100, 'error line'));
});

test.each([
	['udp', 'protocol="udp"'],
	['tcp', 'protocol="tcp"'],
	['tcp', 'protocol="tcp" TCP_Framing="octet-counted" template="RSYSLOG_SyslogProtocol23Format"'],
])('rsyslog to %s with %s', async (protocol, how) => {
	const {port, sees} = await listen(protocol);
	const rsyslog = await startRsyslog(port, how);
	await rsyslog.log('user.warning', numbered(0, 100));
	await rsyslog.log('user.crit', ['the end']);
	expect(await sees(101)).toEqual([...numbered(0, 100, 'warn line'), 'fatal the end']);
});

test('rsyslog delivers what it kept while the connection was cut', async () => {
	const {port, sees} = await listen('tcp');
	const link = await relay(port);
	const rsyslog = await startRsyslog(link.port, 'protocol="tcp" TCP_Framing="octet-counted"');
	await rsyslog.log('user.info', numbered(0, 50));
	await sees(50);
	link.cut();
	await rsyslog.log('user.info', numbered(50, 100));
	await link.restore();
	expect(await sees(100)).toEqual(numbered(0, 100, 'info line'));
});
