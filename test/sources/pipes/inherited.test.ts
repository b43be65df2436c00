import {execFileSync} from 'node:child_process';
import {gzipSync} from 'node:zlib';
import {expect, test} from 'vitest';
import {cli, environment, run, scratch, start, until} from '../../helpers/cli.ts';
import {openMonitor, openTerminal} from '../../helpers/terminal.ts';

const logvisor = `'${process.execPath}' '${cli}'`;
const bash = (script: string) => execFileSync('bash', ['-c', script], {env: environment(), encoding: 'utf8'});

test('stdin is read with or without a dash, also compressed or from a file', async () => {
	expect((await run(['print'], {stdin: 'a\nb'})).stdout).toBe('a\nb\n');
	expect((await run(['print', '-'], {stdin: gzipSync('a\n')})).stdout).toBe('a\n');
	expect(bash(`${logvisor} print < ${scratch({log: 'a\n'})}/log`)).toBe('a\n');
});

test('binary data on stdin fails with its cause', async () => {
	const stdin = Buffer.concat([Buffer.from('\x7fELF\x02\x01\x01', 'latin1'), Buffer.alloc(4096, '\0\x01\x02\x03')]);
	expect(await run(['print', '-'], {stdin})).toMatchObject({code: 1, stderr: expect.stringContaining('binary')});
});

test('process substitutions merge by time', () => {
	const at = (second: number) => `2026-01-02T03:04:0${second}Z INFO n${second}`;
	const output = bash(`${logvisor} print <(echo '${at(1)}'; echo '${at(3)}') <(echo '${at(2)}')`);
	expect(output.match(/n\d/g)).toEqual(['n1', 'n2', 'n3']);
});

test('a pipe that stays open shows its last line, and does not hold up a stop', async () => {
	const printer = start(['print'], {stdin: 'open'});
	printer.child.stdin!.write('2026-01-02T03:04:05Z INFO a\n');
	await until(() => printer.stdout.includes('INFO a'));
	printer.child.kill();
	expect((await printer.exited).code).toBe(0);
});

test('the keys work in the monitor after its stdin has ended', async () => {
	const terminal = openTerminal('sh', ['-c', `printf 'one\\ntwo\\n' | ${logvisor}`]);
	await terminal.sees('2 records');
	terminal.press('q');
	expect(await terminal.exited).toBe(0);
});

test('the monitor does not take its keyboard for a log', async () => {
	const terminal = openMonitor(['-']);
	expect(await terminal.exited).toBe(2);
	expect(terminal.screen()).toContain('stdin is the keyboard');
});

test('a command cannot write on the screen', async () => {
	const terminal = openMonitor(['--exec', '(echo $((6 * 7))x >/dev/tty) 2>/dev/null; echo over$((1 + 1))']);
	await terminal.sees('over2');
	expect(terminal.output).not.toContain('42x');
});
