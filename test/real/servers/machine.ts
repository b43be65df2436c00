import fs from 'node:fs';
import path from 'node:path';
import {cli, scratch, until} from '../../helpers/cli.ts';
import {openTerminal} from '../../helpers/terminal.ts';
import {type ExportEntry, writeJournal} from './journal.ts';
import {startServer, tool} from './process.ts';

// The kernel's log and its audit socket are not in any namespace, so this journald must leave them alone.
const JOURNALD_CONF = '[Journal]\nReadKMsg=no\nAudit=\nRateLimitBurst=0\nStorage=persistent\n';

/**
 * A machine of the test's own: namespaces with their own processes, /run and /var/log. Nothing in it sees this machine's
 * logs, processes or docker socket. It needs root. `logs` are the files of its /var/log.
 */
export async function startMachine(logs: Record<string, string | Uint8Array> = {}) {
	const root = scratch({
		...Object.fromEntries(Object.entries(logs).map(([name, content]) => [`log/${name}`, content])),
		'run/systemd/journald.conf.d/test.conf': JOURNALD_CONF,
	});
	fs.mkdirSync(`${root}/log`, {recursive: true});
	const script = 'mount --bind "$1/run" /run && mount --bind "$1/log" /var/log && echo ready && read line';
	const namespaces = ['--mount', '--pid', '--fork', '--mount-proc', '--kill-child'];
	const init = await startServer('unshare', [...namespaces, 'sh', '-c', script, 'init', root]);
	await until(
		() => init.output.includes('ready'),
		() => init.output,
	);
	const of = `/proc/${init.child.pid}/ns`;
	const enter = [`--mount=${of}/mnt`, `--pid=${of}/pid_for_children`, '--'];
	const dockerHost = 'unix:///run/docker.sock';

	const machine = {
		/** The path outside for one under /var/log. */
		log: (name: string) => path.join(root, 'log', name),
		/** The same for /run. */
		run: (name: string) => path.join(root, 'run', name),
		exec: (args: string[], input?: string) => tool('nsenter', [...enter, ...args], input),
		/** Leaves a program running. It ends with the machine. */
		spawn: (args: string[]) =>
			machine.exec(['setsid', '--fork', 'sh', '-c', 'exec "$@" <&- >/dev/null 2>&1', 'sh', ...args]),
		async startJournald() {
			await machine.spawn(['/lib/systemd/systemd-journald']);
			await until(() => fs.existsSync(machine.run('systemd/journal/stdout')));
			await machine.send('test', ['journald is up']);
		},
		/** Logs through the running journald, and waits until it has stored the lines. */
		async send(identifier: string, lines: string[]) {
			const stored = () =>
				machine.exec(['journalctl', '--all', '--output=cat', `--identifier=${identifier}`, '--lines=1']);
			await machine.exec(['systemd-cat', `--identifier=${identifier}`], `${lines.join('\n')}\n`);
			await until(async () => (await stored()).includes(lines.at(-1)!));
		},
		/** Adds a journal file with entries that journald would not take from a test: old ones, and those of units. */
		addJournal(entries: ExportEntry[], name = 'system') {
			const id = fs.readFileSync('/etc/machine-id', 'utf8').trim();
			return writeJournal(machine.log(`journal/${id}/${name}.journal`), entries);
		},
		/** The arguments of `nsenter` that run logvisor in the machine. */
		command(args: string[], {asNobody = false} = {}) {
			const user = asNobody ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups', 'env', '-i'] : ['env'];
			const names = asNobody
				? ['TERM=xterm-256color', 'LANG=C.UTF-8', 'HOME=/nonexistent', `PATH=${process.env.PATH}`]
				: [];
			return [...enter, ...user, ...names, `DOCKER_HOST=${dockerHost}`, process.execPath, cli, ...args];
		},
		openMonitor: (
			args: string[] = [],
			{asNobody = false, ...terminal}: Parameters<typeof openTerminal>[2] & {asNobody?: boolean} = {},
		) => openTerminal('nsenter', machine.command(args, {asNobody}), {columns: 120, rows: 40, ...terminal}),
	};
	return machine;
}
