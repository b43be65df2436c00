import fs from 'node:fs';
import {expect, test} from 'vitest';
import {jsonLines, run, scratch, start, until} from '../helpers/cli.ts';
import {freePort, serve} from '../helpers/streams.ts';

const fixed = ['--seed', '1', '--start', '2026-01-02T03:04:05Z'];
const generate = async (...args: string[]) => (await run(['generate', ...args])).stdout;
const records = async (stdin: string) => jsonLines((await run(['print', '--json'], {stdin})).stdout);

test.each([
	['access', ['error', 'info', 'warn']],
	['error', ['error', 'info', 'warn']],
])('every line of %s has a level and a time, in order, leading up to now', async (mode, levels) => {
	const before = Date.now();
	const all = await records(await generate('-m', mode, '--count', '3000'));
	const times = all.map(({time}) => Date.parse(time));
	expect(all).toHaveLength(3000);
	expect([...new Set(all.map(({level}) => level))].sort()).toEqual(levels);
	expect(times).toEqual(times.toSorted((a, b) => a - b));
	expect(times.at(-1)).toBeGreaterThan(before - 1000);
	expect(times.at(-1)).toBeLessThanOrEqual(Date.now());
});

test('a seed repeats the content at any pace, and with --start the bytes', async () => {
	const untimed = (lines: string) => lines.replace(/\[.*?\]/g, '');
	const first = await generate('--count', '200', ...fixed);
	expect(await generate('--count', '200', ...fixed)).toBe(first);
	expect(untimed(await generate('--count', '200', '--seed', '1', '--rate', '5000'))).toBe(untimed(first));
	expect(untimed(await generate('--count', '200', '--seed', '2'))).not.toBe(untimed(first));
});

test('--rate holds the lines back', async () => {
	const before = performance.now();
	expect((await generate('--count', '11', '--rate', '10')).split('\n')).toHaveLength(12);
	expect(performance.now() - before).toBeGreaterThan(1000);
});

test('several sources run at once, by flags or by the configuration, and append', async () => {
	const cwd = scratch({'c.yaml': 'generator: {sources: [{mode: access, output: a}, {mode: error, output: e}]}'});
	await run(['generate', '-m', 'access', '-o', 'a', '-m', 'error', '-o', 'e', '--count', '5'], {cwd});
	await run(['generate', '--config', 'c.yaml', '--count', '2'], {cwd});
	expect(fs.readFileSync(`${cwd}/a`, 'utf8')).toMatch(/^(\d.* HTTP.*\n){7}$/);
	expect(fs.readFileSync(`${cwd}/e`, 'utf8')).toMatch(/^(\[.*\n){7}$/);
});

test('with no count it goes on through a rotation until stopped, and leaves whole lines', async () => {
	const file = `${scratch()}/a.log`;
	const generator = start(['generate', '-o', file]);
	const hasLines = () => fs.statSync(file, {throwIfNoEntry: false})?.size;
	await until(hasLines);
	fs.renameSync(file, `${file}.1`);
	await until(hasLines);
	generator.child.kill('SIGINT');
	expect((await generator.exited).code).toBe(0);
	expect(fs.readFileSync(file, 'utf8')).toMatch(/"\n$/);
});

test('a reader that leaves ends it quietly', async () => {
	const generator = start(['generate', '--rate', '100000']);
	await until(() => generator.stdout);
	generator.child.stdout!.destroy();
	expect(await generator.exited).toMatchObject({code: 0, stderr: ''});
});

test('a TCP server gets every line', async () => {
	let received = '';
	let isClosed = false;
	const {port} = await serve(socket => {
		socket.on('data', bytes => (received += bytes)).on('close', () => (isClosed = true));
	});
	await generate('--count', '20000', ...fixed, '-o', `tcp://:${port}`);
	await until(() => isClosed);
	expect(received === (await generate('--count', '20000', ...fixed))).toBe(true);
});

test('a target that cannot be written is named with the cause', async () => {
	const port = await freePort();
	const causes = {
		[`${scratch()}/absent/a.log`]: 'no such file or directory',
		[`tcp://:${port}`]: 'connection refused',
		[`kafka://:${port}/logs`]: `broker 127.0.0.1:${port}: connection refused`,
	};
	for (const [target, cause] of Object.entries(causes)) {
		expect(await run(['generate', '-o', target])).toMatchObject({code: 1, stderr: `logvisor: ${target}: ${cause}\n`});
	}
});

test.each([
	['-m nope', 'access or error'],
	['--count 1.5', 'whole number'],
	['--rate 0', 'above 0'],
	['--start soon', '--start needs a time'],
	['a.log', '-o a.log'],
	['-m access -m error -o a -o b -o c', 'do not pair'],
	['-o udp://:5140', 'a target is'],
	['--config c.yaml', 'generator.access.statuses'],
])('%s is wrong usage', async (args, cause) => {
	const cwd = scratch({'c.yaml': 'generator: {access: {statuses: {999: 1}}}'});
	expect(await run(['generate', ...args.split(' ')], {cwd})).toMatchObject({
		code: 2,
		stderr: expect.stringContaining(cause),
	});
});
