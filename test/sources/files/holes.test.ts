import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {append, follow, numbered, readAll, runOnce, textOf} from './follow.ts';

const GIGABYTE = 2 ** 30;

function writeAt(file: string, offset: number, text: string | Buffer) {
	const fd = fs.openSync(file, 'r+');
	fs.writeSync(fd, Buffer.from(text), 0, undefined, offset);
	fs.closeSync(fd);
}

const poll = {poll: true, pollInterval: '10ms'};

test.each([
	['a short log', ['one']],
	['a long log', numbered('an old line', 200)],
	['nothing', []],
])('a preallocated file that holds %s is read as it is filled, also across a stop', async (_, old) => {
	const directory = scratch({'app.log': textOf(old)});
	const log = `${directory}/app.log`;
	const end = textOf(old).length;
	fs.truncateSync(log, 50_000_000);
	const first = await follow(directory, poll);
	await first.expectLines(old);
	for (const [index, line] of ['two', 'six'].entries()) {
		writeAt(log, end + index * 4, `${line}\n`);
		await first.see(line);
	}

	const resume = first.resume();
	await first.stop();
	writeAt(log, end + 8, 'ten\n');
	const second = await follow(directory, {...poll, resume});
	await second.expectLines(['ten']);
	expect([...first.liveLines(), ...second.liveLines()]).toEqual(['two', 'six', 'ten']);
	expect([...first.notices, ...second.notices]).toEqual([]);
});

test('a file that is filled with no change of its time, as through mmap, is read', async () => {
	const log = `${scratch({'app.log': `one\n${'\0'.repeat(5000)}`})}/app.log`;
	fs.utimesSync(log, 1000, 1000);
	const sink = await follow(log, poll);
	await sink.see('one');
	await sleep(50);
	writeAt(log, 4, 'two\n');
	fs.utimesSync(log, 1000, 1000);
	await sink.expectLines(['one', 'two']);
});

test('a preallocated file of UTF-16 keeps its characters whole', async () => {
	const log = `${scratch({'app.log': Buffer.from('\ufeffone é\n', 'utf16le')})}/app.log`;
	fs.truncateSync(log, 100_000);
	const sink = await follow(log, poll);
	await sink.see('one é');
	writeAt(log, 14, Buffer.from('two\n', 'utf16le'));
	await sink.expectLines(['one é', 'two']);
});

test('the lines after a hole wait for it to be filled', async () => {
	const log = `${scratch({'app.log': 'first\n'})}/app.log`;
	const sink = await follow(log, poll);
	await sink.see('first');
	append(log, `sec${'\0'.repeat(12)}ird`);
	await sink.until(() => sink.streams[0]!.text.endsWith('sec'));
	writeAt(log, 9, 'ond line\nthi');
	await sink.expectLines(['first', 'second line', 'thiird']);
});

test('a hole that is filled only after the lines behind it were read gives its lines once', async () => {
	const log = `${scratch({'app.log': 'first\n'})}/app.log`;
	const sink = await follow(log, poll);
	await sink.see('first');
	append(log, `${'\0'.repeat(12)}third`);
	await sink.see('third');
	const resume = sink.resume();
	writeAt(log, 6, 'second line\n');
	append(log, 'fourth');
	await sink.expectLines(['first', 'second line', 'third', 'fourth']);
	await sink.stop();
	await (await follow(log, {resume})).expectLines(['fourth']);
});

test.each([
	['at the start', []],
	['in the middle', ['before']],
])('a large hole %s is not read', async (_, before) => {
	const log = `${scratch({'app.log': textOf(before)})}/app.log`;
	writeAt(log, 200 * GIGABYTE, 'after\n');
	const sink = await readAll(log);
	expect(sink.lines()).toEqual([...before, 'after']);
	// Neither is it written, nor offered to the engine to read by itself.
	expect(sink.streams.map(({text}) => text).join('')).toBe(textOf([...before, 'after']));
	expect(sink.streams.every(({info}) => info.file!.size - info.offset! < 100)).toBe(true);
	const resume = await runOnce(log);
	append(log, 'new');
	await (await follow(log, {resume})).expectLines(['new']);
});

test('a line between two large holes is found', async () => {
	const log = `${scratch({'app.log': 'first\n'})}/app.log`;
	writeAt(log, 13_000_000, 'between\n');
	writeAt(log, 40_000_000, 'last\n');
	expect((await readAll(log)).lines()).toEqual(['first', 'between', 'last']);
});
