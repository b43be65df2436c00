import {execFileSync} from 'node:child_process';
import {expect, test} from 'vitest';
import {flagsOf, spelling} from '../../source/commands/arguments.ts';
import {helpOf} from '../../source/commands/help.ts';
import {commands, monitor} from '../../source/commands/index.ts';
import {bashCompletion, fishCompletion, zshCompletion} from '../../source/commands/manual/completions.ts';
import {manPage} from '../../source/commands/manual/man-page.ts';
import {run, scratch} from '../helpers/cli.ts';

const all = Object.entries({monitor, ...commands});

test.each(all)('the help of %s fits 80 columns, opens with examples and has every flag', (_, command) => {
	const lines = helpOf(command).split('\n');
	expect(lines.filter(line => line.length > 80)).toEqual([]);
	expect(lines[2]).toBe('Examples');
	expect(Object.keys(flagsOf(command)).filter(name => !helpOf(command).includes(spelling(name)))).toEqual([]);
});

test('help and -V work, and a file named help is still read', async () => {
	expect((await run(['help'])).stdout).toBe(helpOf(monitor));
	expect((await run(['help', 'report'])).stdout).toBe(helpOf(commands.report!));
	expect(await run(['help', 'reprot'])).toMatchObject({
		code: 2,
		stderr: expect.stringContaining('no command "reprot"'),
	});
	expect((await run(['-V'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
	expect((await run(['help'], {cwd: scratch({help: 'INFO a log\n'})})).stdout).toBe('INFO a log\n');
});

test('the man page and the completions have every flag', () => {
	const texts = [
		manPage('1.0.0', '2026-01-02').replaceAll('\\-', '-'),
		bashCompletion(),
		zshCompletion(),
		fishCompletion().replaceAll('-l ', '--'),
	];
	const flags = Object.keys(flagsOf(monitor, ...Object.values(commands))).map(spelling);
	for (const text of texts) {
		expect(flags.filter(flag => !text.includes(flag))).toEqual([]);
	}
});

test.each([
	['rep', ['report']],
	['report --to', ['--top']],
	['print --to', []],
	['report ap', ['app.log']],
	['report --since ap', []],
	['watch --config ap', ['app.log']],
])('bash completes "%s"', (typed, offered) => {
	const script = `${bashCompletion()}
		COMP_WORDS=(logvisor ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _logvisor; echo "\${COMPREPLY[*]}"`;
	const output = execFileSync('bash', ['-c', script], {cwd: scratch({'app.log': ''}), encoding: 'utf8'});
	expect(output.trim()).toBe(offered.join(' '));
});
