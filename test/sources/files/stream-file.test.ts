import fs from 'node:fs';
import {expect, test} from 'vitest';
import type {StreamFile} from '../../../source/sources/types.ts';
import {scratch, until} from '../../helpers/cli.ts';
import {append, canListDescriptors, copyTruncate, follow, openFiles, readAll} from './follow.ts';

async function readOnce() {
	const directory = scratch({'app.log': 'first\nsecond\n'});
	const log = `${directory}/app.log`;
	return {directory, log, file: (await readAll(log)).streams[0]!.info.file!};
}

function textAt(file: StreamFile, offset: number) {
	const into = Buffer.alloc(6);
	const count = file.read(into, offset);
	return count < 0 ? undefined : into.toString('utf8', 0, count);
}

test.each<[string, (log: string) => void, string | undefined]>([
	['rotated', log => fs.renameSync(log, `${log}.1`), 'second'],
	['renamed', log => fs.renameSync(log, log.replace('app.log', 'other')), 'second'],
	['copied and truncated', log => copyTruncate(log), 'second'],
	['truncated', log => fs.truncateSync(log), undefined],
	['deleted', log => fs.rmSync(log), undefined],
])('reading again a file that was %s', async (_, change, expected) => {
	const {log, file} = await readOnce();
	change(log);
	append(log, 'a stranger at the same offsets');
	expect(textAt(file, 6)).toBe(expected);
});

test('a held file can be read after its deletion, until it is released', async () => {
	const {directory, log, file} = await readOnce();
	const held = file.hold()!;
	fs.rmSync(log);
	expect(textAt(file, 6)).toBe('second');
	expect(fs.readFileSync(held.fd, 'utf8')).toBe('first\nsecond\n');
	held.release();
	await until(() => !canListDescriptors || openFiles(directory).length === 0);
});

test('writing starts where the stream asks', async () => {
	const log = `${scratch({'app.log': 'first\nsecond\n'})}/app.log`;
	const sink = await follow(log, {sink: {from: () => 6}});
	append(log, 'third');
	await sink.expectLines(['second', 'third']);
	expect(sink.liveLines()).toEqual(['third']);
});

test('a write that waits holds up no other file', async () => {
	const files = Array.from({length: 100}, (_, index) => [`${index}.log`, `file ${index}\n`.repeat(2000)]);
	const waiting = new Set();
	const beforeWrite = async (stream: unknown) => void (await until(() => waiting.add(stream).size === 100));
	const sink = await readAll(scratch(Object.fromEntries(files)), {sink: {beforeWrite}});
	expect(sink.lines()).toHaveLength(200_000);
});
