import {execFileSync} from 'node:child_process';
import fs from 'node:fs/promises';
import {expect, test} from 'vitest';
import {run, scratch, until} from '../../helpers/cli.ts';
import {numbered, runStream} from '../../helpers/streams.ts';

function makeFifo(path = `${scratch()}/fifo`) {
	execFileSync('mkfifo', [path]);
	return path;
}

test('writers come and go, and no line is lost between them', async () => {
	const fifo = makeFifo();
	const {lines} = await runStream(fifo);
	for (const line of numbered(0, 300)) {
		await fs.appendFile(fifo, `${line}\n`);
	}

	expect(await lines(300)).toEqual(numbered(0, 300));
});

test("a writer's unfinished line ends when it leaves", async () => {
	const fifo = makeFifo();
	const {lines, sink} = await runStream(fifo);
	await fs.appendFile(fifo, 'first');
	await until(() => sink.streams[0]!.flushes > 0);
	await fs.appendFile(fifo, 'second\n');
	expect(await lines(2)).toEqual(['first', 'second']);
});

test('a FIFO that is made anew is opened again', async () => {
	const fifo = makeFifo();
	const {lines, reaches} = await runStream(fifo);
	await fs.rm(fifo);
	expect(await reaches('retrying')).toBe('no such file or directory');
	await fs.appendFile(makeFifo(fifo), 'again\n');
	expect(await lines(1)).toEqual(['again']);
});

test('a stop does not wait for a writer', async () => {
	const {stop, channel} = await runStream(makeFifo());
	await stop();
	expect(channel().state).toBe('ended');
});

test('without following it ends with its writer, here generate', async () => {
	const fifo = makeFifo();
	const [report] = await Promise.all([
		run(['report', '--json', fifo]),
		run(['generate', '--count', '3000', '-o', fifo]),
	]);
	expect(JSON.parse(report.stdout).records).toBe(3000);
});
