import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {gzipSync} from 'node:zlib';
import {describe, expect, test} from 'vitest';
import {jsonLines, run, scratch} from '../../helpers/cli.ts';
import type {FakeStream} from '../../helpers/fake-sink.ts';
import {first, samples} from '../decoding/samples.ts';
import {append, dated, follow, numbered, readAll, runOnce, textOf} from './follow.ts';

const day = (number: number) => dated(number * 86_400, number * 86_400 + 3);
const startOfDay = (number: number) => Date.parse(day(number)[0]!.split(' ')[0]!);
const all = [0, 1, 2, 3].flatMap(day);

/** Their files all have the time of now, as after a copy. */
function fourDays() {
	const directory = scratch({
		'app.log': textOf(day(3)),
		'app.log.1': textOf(day(2)),
		'app.log.2.gz': gzipSync(textOf(day(1))),
		'app.log.10.gz': gzipSync(textOf(day(0))),
		'other.log.1': 'of another log\n',
	});
	return {directory, log: `${directory}/app.log`};
}

test('--rotated reads a named file after its rotations, oldest first, as one source', async () => {
	const cwd = scratch({
		'app.log': 'now\n',
		'app.log.1': 'yesterday\n',
		'app.log.1.gz': gzipSync('yester'),
		'app.log.2': '',
		'app.log.3.xz': samples.find(({name}) => name === 'xz')!.text,
	});
	const {stdout, stderr} = await run(['print', '--json', '--rotated', 'app.log'], {cwd});
	expect(jsonLines(stdout).map(({source, raw}) => [source, raw])).toEqual(
		[...numbered('first', 3), 'yesterday', 'now'].map(raw => ['app.log', raw]),
	);
	expect(stderr).toBe('');
});

test('--rotated merges several logs by time', async () => {
	const cwd = scratch({
		a: textOf(dated(4, 5)),
		'a.1': textOf(dated(2, 3)),
		'a.2': textOf(dated(0, 1)),
		b: textOf(dated(5, 6)),
		'b.1': textOf([...dated(1, 2), ...dated(3, 4)]),
	});
	const {stdout} = await run(['print', '--json', '--rotated', 'a', 'b'], {cwd});
	expect(jsonLines(stdout).map(({raw}) => raw)).toEqual(dated(0, 6));
});

test.each([true, false])('--rotated while following makes only new lines live (in order: %s)', async ordered => {
	const {log} = fourDays();
	const sink = await follow(log, {rotated: true, ordered});
	append(log, 'new');
	await sink.expectLines([...all, 'new']);
	expect(sink.liveLines()).toEqual(['new']);
	await sink.until(() => Object.values(sink.resume().channels).flat().length === 1);
});

test('a rotation that is named too is read once', async () => {
	const {log} = fourDays();
	expect((await readAll([log, `${log}.1`], {rotated: true})).lines().sort()).toEqual(all);
});

test('a damaged rotation is named, and the rest is read', async () => {
	const cwd = scratch({'app.log': 'now\n', 'app.log.1.gz': gzipSync('before\n').subarray(0, -4)});
	expect(await run(['print', '--rotated', 'app.log'], {cwd})).toMatchObject({
		code: 1,
		stdout: 'before\nnow\n',
		stderr: 'logvisor: app.log: app.log.1.gz: the gzip data is cut off (truncated)\n',
	});
});

test('rotations are read on demand: the next one, or those that reach a time', async () => {
	const {directory, log} = fourDays();
	const sink = await follow(directory);
	const channel = sink.channel(log);
	await channel.older!.load(startOfDay(3) + 1);
	await sink.expectLines(day(3));
	await channel.older!.load();
	await sink.expectLines([...day(2), ...day(3)]);
	await channel.older!.load(startOfDay(1) + 1);
	await sink.expectLines(all.slice(3));
	await channel.older!.load();
	await sink.expectLines(all);
	expect([channel.older, sink.liveLines()]).toEqual([undefined, []]);
});

test('a rotation that was followed is not read again on demand', async () => {
	const log = `${scratch({'app.log': 'b\n', 'app.log.1': 'a\n'})}/app.log`;
	const sink = await follow(log);
	await sink.see('b');
	fs.renameSync(`${log}.1`, `${log}.2`);
	fs.writeFileSync(`${log}.1.gz`, gzipSync('b\n'));
	fs.writeFileSync(log, 'c\n');
	await sink.see('c');
	await sink.channel(log).older!.load();
	await sink.expectLines(['a', 'b', 'c']);
});

test.each([
	[
		{earliest: startOfDay(1) + 1},
		['2 rotations in this time range are left out (app.log.2.gz, app.log.1); add --rotated to include them'],
	],
	[
		{earliest: startOfDay(1) + 1, latest: startOfDay(2) - 1},
		['1 rotation in this time range is left out (app.log.2.gz); add --rotated to include it'],
	],
	[{earliest: startOfDay(3) + 1}, []],
])('--since says which rotations it misses (%j)', async (range, notices) => {
	const {log} = fourDays();
	expect((await readAll(log, range)).notices).toEqual(notices.map(text => `${log}: ${text}`));
});

describe.each(samples)('a rotation in $name', ({extension, text}) => {
	test('is finished after a restart', async () => {
		const log = `${scratch({'app.log': first.slice(0, 8)})}/app.log`;
		const resume = await runOnce(log);
		fs.writeFileSync(`${log}.1${extension}`, text);
		fs.writeFileSync(log, 'new\n');
		const sink = await follow(log, {resume});
		await sink.expectLines(['first 1', 'first 2', 'new']);
		expect([sink.liveLines().length, sink.notices]).toEqual([3, []]);
	});

	test('that came and went during a stop is read, and one that was read is not', async () => {
		for (const [content, expected] of [
			['', numbered('first', 3)],
			[first, []],
		] as const) {
			const log = `${scratch({'app.log': content})}/app.log`;
			const resume = await runOnce(log);
			fs.writeFileSync(`${log}.1${extension}`, text);
			fs.rmSync(log);
			append(log, 'new');
			await (await follow(log, {resume})).expectLines([...expected, 'new']);
		}
	});
});

test('--rotated reads the rotations of the logs that a glob matches, less those that are excluded', async () => {
	const {directory, log} = fourDays();
	const sink = await readAll(`${directory}/*.log`, {rotated: true, exclude: ['*.10.gz']});
	expect(sink.lines(log)).toEqual(all.slice(3));
});

test.each([false, true])(
	'an excluded rotation is not taken for one that came unseen (following: %s)',
	async follows => {
		const {directory, log} = fourDays();
		// As after a copy that took the log first.
		const later = Date.now() / 1000;
		fs.utimesSync(log, later - 5, later - 5);
		const options = {follow: follows, rotated: true, exclude: ['*.10.gz'], sink: {beforeWrite: () => sleep(20)}};
		const sink = await follow(`${directory}/*.log`, options);
		await expect.poll(() => sink.lines(log)).toContain(day(3)[2]);
		append(log, ...day(5));
		await sleep(400);
		expect(sink.lines(log).filter(line => day(0).includes(line))).toEqual([]);
	},
);

test('only a few compressed files are read at once where no merge needs them all', async () => {
	const files = numbered('file', 20).map(name => [`${name}.gz`, gzipSync(`${name}\n`)]);
	const directory = scratch(Object.fromEntries(files));
	for (const [name] of files) {
		fs.utimesSync(`${directory}/${name}`, 1000, 1000);
	}

	const begun = new Set<FakeStream>();
	let most = 0;
	const beforeWrite = async (stream: FakeStream) => {
		most = Math.max(most, [...begun.add(stream)].filter(({isEnded}) => !isEnded).length);
		await sleep(5);
	};

	const sink = await readAll(`${directory}/*.gz`, {ordered: false, sink: {beforeWrite}});
	expect(sink.lines()).toHaveLength(20);
	expect(most).toBeLessThanOrEqual(3);
});
