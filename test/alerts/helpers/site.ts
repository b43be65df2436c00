import fs from 'node:fs';
import {scratch, start, until} from '../../helpers/cli.ts';
import {errors} from './lab.ts';
import {httpServer} from './servers.ts';

export const text = (lines: string[]) => `${lines.join('\n')}\n`;
export const rule = {name: 'errors', when: 'level>=error', count: 5, within: '1m', notify: ['ops']};

/** A directory of logs, a webhook, and a configuration for both. */
export async function site(settings = {}, history = errors(50, 'an old error')) {
	const hook = await httpServer();
	const cwd = scratch({'logs/app.log': text(history)});
	const configure = changes =>
		fs.writeFileSync(
			`${cwd}/c.yaml`,
			JSON.stringify({subscribers: {ops: {webhook: hook.url}}, alerts: [rule], ...changes}),
		);
	configure(settings);
	const args = ['watch', '--config', 'c.yaml', '--state', 'state.json', '--debug-file', 'debug.log', 'logs'];
	return {
		hook,
		cwd,
		args,
		configure,
		append: (lines: string[], name = 'app.log') => fs.appendFileSync(`${cwd}/logs/${name}`, text(lines)),
		async watch(more: string[] = [], env = {}) {
			const watch = start([...args, ...more], {cwd, env});
			const when = condition => until(condition, () => watch.stderr);
			const said = (words: string) => when(() => watch.stderr.includes(words));
			const end = (signal: NodeJS.Signals) => watch.child.kill(signal) && watch.exited;
			await said('watching');
			return Object.assign(watch, {when, said, end});
		},
	};
}
