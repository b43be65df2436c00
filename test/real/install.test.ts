import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {expect, test} from 'vitest';
import {scratch} from '../helpers/cli.ts';
import {appLine} from '../helpers/logs.ts';
import {openTerminal} from '../helpers/terminal.ts';

const TIMEOUT_MS = 600_000;

function shell(script: string, cwd: string) {
	// What npm tells its scripts would point the inner npm at this checkout.
	const env = Object.fromEntries(
		Object.entries(process.env).filter(
			([name]) => !/^npm_(?:config_(?:local_)?prefix|config_global_prefix|package|lifecycle)/.test(name),
		),
	);
	return execFileSync('bash', ['-ec', script], {cwd, env, encoding: 'utf8', stdio: 'pipe'});
}

/** A repository that holds the files of this checkout as they are now. */
function repository() {
	const directory = scratch();
	shell(`git ls-files -co --exclude-standard -z | tar --null --ignore-failed-read -cT - | tar -xC '${directory}'`, '.');
	shell('git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm test', directory);
	return directory;
}

test.each([
	[
		'npm pack',
		(from: string) => `(cd '${from}' && npm ci && npm pack); npm install --global --prefix . '${from}'/*.tgz`,
		'bin',
	],
	['a git URL, globally', (from: string) => `npm install --global --prefix . 'git+file://${from}'`, 'bin'],
	['a git URL, into a project', (from: string) => `npm init -y; npm install 'git+file://${from}'`, 'node_modules/.bin'],
])(
	'runs when installed from %s',
	async (_, install, bin) => {
		const from = repository();
		const cwd = scratch({'app.log': appLine(0, 'error', 'disk 7 is full')});
		shell(install(from), cwd);
		fs.rmSync(from, {recursive: true});
		expect(Number(shell('find . -type f | wc -l', cwd))).toBeLessThan(500);

		const terminal = openTerminal(`${cwd}/${bin}/logvisor`, ['--filter', '/disk \\d/', 'app.log'], {cwd});
		await terminal.sees(/1 of 1[\s\S]*disk 7 is full/);
		terminal.press('q');
		expect(await terminal.exited).toBe(0);
	},
	TIMEOUT_MS,
);
