import {spelling} from './arguments.ts';
import {type Command, commands, monitor} from './index.ts';

const sources = `Sources
  a file, a directory, a 'quoted/*.glob', a .gz file, a FIFO, - for stdin
  ssh://[user@]host[:port]/path   tcp://[host]:port   udp://[host]:port
  kafka://host:port/topic`;

const examples = `Examples
  logvisor /var/log/apache2
  journalctl -f | logvisor
  logvisor report --since 1h --filter 'status>=500' access.log

In the monitor, ? lists the keys and q quits. logvisor COMMAND --help shows a command's flags.`;

export function helpOf(command: Command): string {
	const shown = command === monitor ? [monitor, ...Object.values(commands)] : [command];
	const usage = table(shown.map(({usage, summary}) => [`logvisor ${usage}`, summary]));
	const flags = Object.entries(command.sections).map(([heading, section]) => {
		const rows = Object.entries(section).map(([name, {shortFlag, value, help}]): [string, string] => [
			`${shortFlag ? `-${shortFlag}, ` : ''}${spelling(name)}${value ? ` ${value}` : ''}`,
			help,
		]);
		return `${heading}\n${table(rows)}`;
	});
	const parts = [`Usage\n${usage}`, ...(command.usage.includes('SOURCE') ? [sources] : []), ...flags];
	return `${(command === monitor ? ['logvisor: an htop for logs', ...parts, examples] : parts).join('\n\n')}\n`;
}

function table(rows: readonly (readonly [string, string])[]): string {
	const width = Math.max(...rows.map(([left]) => left.length));
	return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}
