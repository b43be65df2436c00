import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {describe, expect, test} from 'vitest';
import type {Checkpoint} from '../../../source/sources/types.ts';
import {scratch} from '../../helpers/cli.ts';
import type {FakeStream} from '../../helpers/fake-sink.ts';
import {append, copyTruncate, follow, numbered} from './follow.ts';

function compress(file: string) {
	fs.writeFileSync(`${file}.gz`, gzipSync(fs.readFileSync(file)));
	fs.rmSync(file);
}

const downtimes: Record<string, (log: string) => void> = {
	'no rotation': () => undefined,
	'rename and create': log => fs.renameSync(log, `${log}.1`),
	'a rename to any name': log => fs.renameSync(log, log.replace('app.log', '.saved')),
	copytruncate: log => copyTruncate(log),
	'rotation and compression': log => {
		fs.renameSync(log, `${log}.1`);
		compress(`${log}.1`);
	},
	'rotation into another directory': log => {
		fs.mkdirSync(log.replace('logs/app.log', 'archive'));
		fs.renameSync(log, log.replace('logs/app.log', 'archive/app.log.1'));
		compress(log.replace('logs/app.log', 'archive/app.log.1'));
	},
};

describe.each([
	['a named file', '/app.log'],
	['a directory', ''],
])('%s', (_, suffix) => {
	async function firstRun(content: string | Buffer = 'old\n') {
		const directory = `${scratch({'logs/app.log': content, 'logs/app.log.2': 'ancient\n'})}/logs`;
		const sink = await follow(directory + suffix);
		await sink.until(() => sink.streams[0]?.isLive);
		const resume = sink.resume();
		await sink.stop();
		return {directory, log: `${directory}/app.log`, resume, restart: () => follow(directory + suffix, {resume})};
	}

	test.each(Object.keys(downtimes))('reads what arrived meanwhile, as live, after %s', async name => {
		const {log, restart} = await firstRun();
		append(log, 'missed');
		downtimes[name]!(log);
		append(log, 'newer');
		const sink = await restart();
		await sink.expectLines(['missed', 'newer']);
		append(log, 'now');
		await sink.expectLines(['missed', 'newer', 'now']);
		expect(sink.liveLines(log)).toEqual(['missed', 'newer', 'now']);
		expect(sink.notices.filter(notice => !notice.includes('--rotated'))).toEqual([]);
	});

	test.each(['old\n', ''])('reads through several rotations, compressed or not (it held %j)', async content => {
		const {log, restart} = await firstRun(content);
		compress(`${log}.2`);
		for (const day of [1, 2, 3]) {
			append(log, `day ${day}`);
			fs.renameSync(log, `${log}-2026010${day}`);
		}

		compress(`${log}-20260101`);
		compress(`${log}-20260102`);
		const sink = await restart();
		await sink.expectLines(['day 1', 'day 2', 'day 3']);
		expect(sink.liveLines(log)).toHaveLength(3);
	});

	test('says so when the file it was reading is gone', async () => {
		const {log, restart} = await firstRun();
		fs.rmSync(log);
		append(log, 'a new file, perhaps with the same inode');
		const sink = await restart();
		await sink.expectLines(['a new file, perhaps with the same inode']);
		expect(sink.notices).toContainEqual(
			expect.stringContaining(`${log}: the file that the last run was reading is gone`),
		);
	});

	test('goes on in UTF-16', async () => {
		const {log, restart} = await firstRun(Buffer.from('\ufeffvieux é\n', 'utf16le'));
		fs.appendFileSync(log, 'manqué\n', 'utf16le');
		await (await restart()).expectLines(['manqué']);
	});

	test('a damaged checkpoint is passed over', async () => {
		const {log, resume, restart} = await firstRun();
		resume.savedAt += 60_000;
		resume.channels[log] = [{...resume.channels[log]![0], offset: -1}, {kind: 'file/99'}];
		await (await restart()).expectLines(['old']);
	});

	test('a checkpoint holds none of the text', async () => {
		const {resume} = await firstRun('password=hunter2\n');
		expect(JSON.stringify(resume)).toMatch(/"kind":"file\/1"/);
		expect(JSON.stringify(resume)).not.toMatch(/hunter2|ancient/);
	});
});

test('a file that has appeared meanwhile is live', async () => {
	const directory = scratch({'new.log': 'new\n'});
	const appeared = await follow(directory, {resume: {savedAt: Date.now() - 1000, channels: {}}});
	await appeared.see('new');
	expect(appeared.liveLines()).toEqual(['new']);

	const wasThere = await follow(directory, {resume: {savedAt: Date.now() + 60_000, channels: {}}});
	await wasThere.see('new');
	expect(wasThere.liveLines()).toEqual([]);
});

test('what was there before the first start stays old after a restart in the middle of it', async () => {
	const old = numbered('an old line', 50_000);
	const log = `${scratch({'app.log': `${old.join('\n')}\n`})}/app.log`;
	let early: Checkpoint = {};
	const beforeWrite = ({offset, info}: FakeStream) => {
		early = offset === 0 ? info.checkpoint!(old[0]!.length + 1) : early;
	};

	await (await follow(log, {sink: {beforeWrite}})).stop();
	append(log, 'missed');
	const sink = await follow(log, {resume: {savedAt: Date.now(), channels: {[log]: [early]}}});
	await sink.see('missed');
	expect(sink.lines()).toEqual([...old.slice(1), 'missed']);
	expect(sink.liveLines()).toEqual(['missed']);
});
