import {setTimeout as sleep} from 'node:timers/promises';
import {expect, test} from 'vitest';
import {copySequence} from '../../source/terminal/clipboard.ts';
import {cli, scratch, until} from '../helpers/cli.ts';
import {appLine} from '../helpers/logs.ts';
import {openTerminal} from '../helpers/terminal.ts';

const logvisor = `'${process.execPath}' '${cli}'`;

function shell(script: string, options = {}) {
	const cwd = scratch({'app.log': appLine(0, 'error', 'disk 7 is full')});
	return openTerminal('/bin/sh', ['-c', script], {cwd, ...options});
}

test('a producer can ask for a password before its first line', async () => {
	const terminal = shell(`(read -r word </dev/tty; echo "INFO got $word"; sleep 60) | ${logvisor}`);
	await terminal.sees('waiting for the first line');
	expect(terminal.output).not.toContain('\x1b[');
	terminal.press('sesame\r');
	await terminal.sees(/Live[\s\S]*got sesame/);
});

test('keys work after the producer has reset the terminal', async () => {
	const producer =
		'echo INFO one; until stty -a </dev/tty | grep -q -- -icanon; do sleep 0.1; done; stty sane </dev/tty';
	const terminal = shell(`(${producer}; echo INFO reset) | ${logvisor}`);
	await terminal.sees('reset');
	terminal.press('q');
	expect(await terminal.exited).toBe(0);
});

test('pasted text does not run as keys', async () => {
	const terminal = shell(`${logvisor} app.log`);
	await terminal.sees('disk 7 is full');
	expect(terminal.emulator.modes.bracketedPasteMode).toBe(true);
	terminal.press('\x1b[200~quit\x1b[201~');
	await terminal.sees('quit');
	await sleep(300);
	expect(terminal.emulator.buffer.active.type).toBe('alternate');
	terminal.press('\x03');
	await until(() => terminal.emulator.buffer.active.type === 'normal');
	expect(terminal.emulator.modes).toMatchObject({bracketedPasteMode: false, mouseTrackingMode: 'none'});
});

test('a status reply that takes a second is not left for the shell', async () => {
	const terminal = shell(`${logvisor} app.log; read -r line; echo "[$line]"`, {replyDelay: 1000});
	await terminal.sees('disk 7 is full');
	terminal.press('q');
	await until(() => terminal.emulator.buffer.active.type === 'normal');
	await sleep(2000);
	terminal.press('typed\r');
	await terminal.sees('[typed]');
});

test('no frame is left on a terminal without an alternate screen', async () => {
	const terminal = shell(`${logvisor} app.log; echo done`);
	for (const final of ['h', 'l']) {
		terminal.emulator.parser.registerCsiHandler({prefix: '?', final}, ([mode]) => mode === 1049);
	}

	await terminal.sees('disk 7 is full');
	terminal.press('q');
	await terminal.exited;
	expect(terminal.screen().trim()).toBe('done');
});

test('under GNU screen a copy goes in pieces that screen can hold', () => {
	const text = 'x'.repeat(5000);
	const pieces = copySequence(text, {STY: '1.pts', TERM: 'screen'}).split('\x1b\\').slice(0, -1);
	expect(Math.max(...pieces.map(piece => piece.length))).toBeLessThan(256);
	expect(pieces.map(piece => piece.replace('\x1bP', '')).join('')).toBe(copySequence(text, {TERM: 'xterm'}));
	expect(copySequence(text, {TMUX: '1', TERM: 'screen'})).toBe(copySequence(text, {}));
});
