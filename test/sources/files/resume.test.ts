import fs from 'node:fs';
import path from 'node:path';
import {gzipSync} from 'node:zlib';
import {describe, expect, test} from 'vitest';
import type {Checkpoint} from '../../../source/sources/types.ts';
import {scratch} from '../../helpers/cli.ts';
import type {FakeStream} from '../../helpers/fake-sink.ts';
import {append, copyTruncate, follow, numbered, runOnce} from './follow.ts';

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

describe.each(['logs/old', 'archive', 'archive/shop'])('several rotations into %s', olddir => {
	const ways: Record<string, (log: string, rotated: string) => void> = {
		renamed: fs.renameSync,
		copied: copyTruncate,
		compressed(log, rotated) {
			fs.renameSync(log, rotated);
			compress(rotated);
		},
	};

	test.each(
		Object.keys(ways).flatMap(way => [
			[way, 'old\n'],
			[way, ''],
		]),
	)('are read when %s (the log held %j)', async (way, content) => {
		for (const source of ['logs/app.log', '.']) {
			const root = scratch({'logs/app.log': content, [`${olddir}/app.log.9`]: 'ancient\n'});
			const log = `${root}/logs/app.log`;
			fs.utimesSync(`${root}/${olddir}/app.log.9`, 1000, 1000);
			fs.utimesSync(log, 2000, 2000);
			const resume = await runOnce(path.join(root, source));
			for (const number of [3, 2, 1]) {
				append(log, `day ${number}`);
				ways[way]!(log, `${root}/${olddir}/app.log.${number}`);
			}

			append(log, 'today');
			const sink = await follow(path.join(root, source), {resume});
			await sink.expectLines(['day 3', 'day 2', 'day 1', 'today']);
			expect(sink.liveLines()).toHaveLength(4);
		}
	});
});

test("another log's rotations nearby are not read", async () => {
	const root = scratch({'one/app.log': 'old\n', 'one/old/.keep': '', 'two/.keep': ''});
	const resume = await runOnce(`${root}/one/app.log`);
	fs.renameSync(`${root}/one/app.log`, `${root}/one/old/app.log.1`);
	append(`${root}/two/app.log.1`, 'a stranger');
	fs.utimesSync(`${root}/two/app.log.1`, new Date(), Date.now() / 1000 + 5);
	append(`${root}/one/app.log`, 'new');
	await (await follow(`${root}/one/app.log`, {resume})).expectLines(['new']);
});

test.each<[string, (root: string) => string]>([
	['a relative path', root => path.relative('.', `${root}/logs`)],
	['the file in place of its directory', root => `${root}/logs/app.log`],
	['a glob', root => `${root}/*/*.log`],
	[
		'a symlink to the directory',
		root => {
			fs.symlinkSync('logs', `${root}/link`);
			return `${root}/link`;
		},
	],
	[
		'a symlink to the file',
		root => {
			fs.symlinkSync('logs/app.log', `${root}/link`);
			return `${root}/link`;
		},
	],
	[
		'a hard link',
		root => {
			fs.linkSync(`${root}/logs/app.log`, `${root}/link`);
			return `${root}/link`;
		},
	],
	[
		'a new name of the directory',
		root => {
			fs.renameSync(`${root}/logs`, `${root}/moved`);
			return `${root}/moved`;
		},
	],
])('a file keeps its position when it is named by %s', async (_, respell) => {
	const root = scratch({'logs/app.log': 'old\n'});
	const resume = await runOnce(`${root}/logs`);
	append(`${root}/logs/app.log`, 'missed');
	const sink = await follow(respell(root), {resume: {...resume, savedAt: Date.now() + 60_000}});
	await sink.expectLines(['missed']);
	expect([sink.liveLines(), sink.notices]).toEqual([['missed'], []]);
});

test('the same relative name for another file does not take its position', async () => {
	const root = scratch({'a/app.log': 'a\n', 'b/app.log': 'old in b\n'});
	const {channels} = await runOnce(`${root}/a/app.log`);
	const name = path.relative('.', `${root}/b/app.log`);
	const sink = await follow(name, {
		resume: {savedAt: Date.now() + 60_000, channels: {[name]: Object.values(channels)[0]!}},
	});
	await sink.expectLines(['old in b']);
	expect(sink.liveLines()).toEqual([]);
});

describe('a volume that is away across a restart', () => {
	async function restartWithout(kept: 'channels' | 'absent' | 'nothing') {
		const root = scratch({'logs/app.log': 'old\n', 'far/away/.keep': ''});
		const {channels} = await runOnce(`${root}/logs`);
		fs.renameSync(`${root}/logs`, `${root}/far/away/logs`);
		fs.mkdirSync(`${root}/logs`);
		append(`${root}/far/away/logs/app.log`, 'meanwhile');
		const sink = await follow(`${root}/logs`, {resume: {savedAt: Date.now() + 60_000, channels: {}, [kept]: channels}});
		fs.renameSync(`${root}/far/away/logs`, `${root}/logs`);
		await sink.see('meanwhile');
		return sink;
	}

	test.each(['channels', 'absent'] as const)('goes on from its position in %s', async kept => {
		const sink = await restartWithout(kept);
		expect([sink.lines(), sink.liveLines()]).toEqual([['meanwhile'], ['meanwhile']]);
	});

	test('is not live when it has no position, and that is said', async () => {
		const sink = await restartWithout('nothing');
		expect([sink.liveLines(), sink.notices]).toEqual([[], [expect.stringContaining('older than the start')]]);
	});
});
