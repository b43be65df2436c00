import fs from 'node:fs';
import {scratch, until} from '../../helpers/cli.ts';
import {startServer, tool} from './process.ts';

/** An rsyslogd that forwards what `log` sends it to a loopback port. `how` is the rest of its omfwd action. */
export async function startRsyslog(port: number, how: string) {
	const home = scratch();
	const socket = `${home}/log`;
	fs.writeFileSync(
		`${home}/rsyslog.conf`,
		`global(workDirectory="${home}" internalmsg.severity="error")
		module(load="imuxsock" SysSock.Use="off")
		input(type="imuxsock" Socket="${socket}" RateLimit.Interval="0")
		if $programname == "shop" then action(type="omfwd" target="127.0.0.1" port="${port}" ${how}
			queue.type="LinkedList" action.resumeRetryCount="-1" action.resumeInterval="1")
		`,
	);
	const server = await startServer('rsyslogd', ['-n', '-f', `${home}/rsyslog.conf`, '-i', `${home}/pid`]);
	await until(
		() => fs.existsSync(socket),
		() => server.output,
	);
	return {
		log: (priority: string, lines: string[]) =>
			tool('logger', ['--socket', socket, '--socket-errors=on', '-t', 'shop', '-p', priority], lines.join('\n')),
	};
}
