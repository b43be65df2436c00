import fs from 'node:fs';
import {gzipSync} from 'node:zlib';
import {describe, expect, onTestFinished, test, vi} from 'vitest';
import {scratch, until} from '../../helpers/cli.ts';
import type {FakeStream} from '../../helpers/fake-sink.ts';
import {append, canListDescriptors, copyTruncate, follow, numbered, openFiles, retarget} from './follow.ts';

describe.each([
	['a named file', false, {}],
	['a directory', true, {}],
	['a polled file', false, {poll: true, pollInterval: '20ms'}],
])('%s', (_, isDirectory, options) => {
	async function setUp(content = 'old\n', others = {}) {
		const directory = `${scratch({'logs/app.log': content, ...others})}/logs`;
		const log = `${directory}/app.log`;
		const sink = await follow(isDirectory ? directory : log, options);
		await sink.until(() => sink.streams.every(stream => stream.isLive));
		return {directory, log, sink};
	}

	test('what was there is old, and what is appended is live', async () => {
		const {log, sink} = await setUp();
		append(log, 'new');
		await sink.expectLines(['old', 'new']);
		expect(sink.liveLines(log)).toEqual(['new']);
	});

	test('rename and create, with late writes to the old file', async () => {
		const {log, sink} = await setUp();
		append(log, 'before');
		fs.renameSync(log, `${log}.1`);
		append(log, 'new');
		await sink.see('new');
		append(`${log}.1`, 'late');
		await sink.see('late');
		expect(sink.lines(log)).toEqual(['old', 'before', 'late', 'new']);
		expect([...sink.channels.keys()]).toEqual([log]);
	});

	test('late writes to a file that was empty when it was renamed', async () => {
		const {log, sink} = await setUp('');
		fs.renameSync(log, `${log}.1`);
		append(log, 'new');
		await sink.see('new');
		append(`${log}.1`, 'late');
		await sink.expectLines(['new', 'late']);
	});

	test('copytruncate, with unread lines in the copy and regrowth past the old offset', async () => {
		const {log, sink} = await setUp();
		append(log, 'only in the copy');
		copyTruncate(log);
		append(log, ...numbered('regrown', 50));
		await sink.expectLines(['old', 'only in the copy', ...numbered('regrown', 50)]);
		expect(sink.notices).toEqual([]);
	});

	test('copytruncate, with regrowth to the very same size', async () => {
		const {log, sink} = await setUp();
		copyTruncate(log);
		append(log, 'new');
		await sink.expectLines(['old', 'new']);
	});

	test('copytruncate of a file that starts with the same long banner each time', async () => {
		const banner = '#'.repeat(2000);
		const {log, sink} = await setUp(`${banner}\nfirst\n`);
		append(log, 'second');
		copyTruncate(log);
		append(log, banner, 'third', 'fourth', 'fifth');
		await sink.expectLines([banner, 'first', 'second', banner, 'third', 'fourth', 'fifth']);
	});

	test('copytruncate under a writer that keeps its offset', async () => {
		const {log, sink} = await setUp();
		const fd = fs.openSync(log, 'r+');
		copyTruncate(log);
		fs.writeSync(fd, 'after the hole\n', 100_000);
		await sink.see('after the hole');
		copyTruncate(log, `${log}.2`);
		fs.writeSync(fd, 'after another\n', 200_000);
		fs.closeSync(fd);
		await sink.expectLines(['old', 'after the hole', 'after another']);
	});

	test('copytruncate whose copy is compressed before it is seen', async () => {
		const {log, sink} = await setUp();
		append(log, 'only in the archive');
		fs.writeFileSync(`${log}.1.gz`, gzipSync(fs.readFileSync(log)));
		fs.writeFileSync(log, 'new\n');
		await sink.expectLines(['old', 'only in the archive', 'new']);
	});

	test('two rotations between two checks', async () => {
		const {log, sink} = await setUp('old\n', {'logs/app.log.1': 'older\n'});
		for (const line of ['middle', 'newest']) {
			for (const number of [2, 1].filter(other => fs.existsSync(`${log}.${other}`))) {
				fs.renameSync(`${log}.${number}`, `${log}.${number + 1}`);
			}

			fs.renameSync(log, `${log}.1`);
			append(log, line);
		}

		await sink.expectLines(['old', 'middle', 'newest']);
		expect(sink.lines(log)).toHaveLength(3);
	});

	test('an old rotation that is compressed later is not read', async () => {
		const {log, sink} = await setUp('old\n', {'logs/app.log.1': 'older\n'});
		fs.writeFileSync(`${log}.2.gz`, gzipSync('older\n'));
		fs.renameSync(log, `${log}.1`);
		append(log, 'new');
		await sink.see('new');
		append(log, 'last');
		await sink.expectLines(['old', 'new', 'last']);
	});

	test('delete and recreate with the same text', async () => {
		const {log, sink} = await setUp();
		append(log, 'unread');
		fs.rmSync(log);
		append(log, 'old', 'unread');
		await sink.expectLines(['old', 'unread', 'old', 'unread']);
	});

	test('a file that is renamed away and back goes on', async () => {
		const {log, sink} = await setUp();
		fs.renameSync(log, `${log}.1`);
		append(`${log}.1`, 'away');
		await sink.see('away');
		fs.renameSync(`${log}.1`, log);
		append(log, 'back');
		await sink.expectLines(['old', 'away', 'back']);
	});

	test('a longer copy put in its place, as rsync does, goes on', async () => {
		const lines = numbered('a line that is long enough', 100);
		const {directory, log, sink} = await setUp(`${lines.join('\n')}\n`);
		append(`${directory}/.app.log.tmp`, ...lines, 'more');
		fs.renameSync(`${directory}/.app.log.tmp`, log);
		await sink.expectLines([...lines, 'more']);
	});

	test('a directory that vanishes and returns', async () => {
		const {directory, log, sink} = await setUp();
		fs.rmSync(directory, {recursive: true});
		await sink.until(() => sink.channels.get(isDirectory ? directory : log)?.state === 'waiting');
		fs.mkdirSync(directory);
		append(log, 'returned');
		await sink.see('returned');
		append(log, 'and followed');
		await sink.expectLines(['old', 'returned', 'and followed']);
		expect(sink.channel(log).state).toBe('reading');
	});

	test('a retargeted symlink', async () => {
		const {directory, log, sink} = await setUp('old\n', {a: 'in a\n', b: 'in b\n'});
		retarget(log, '../a');
		await sink.see('in a');
		retarget(log, '../b');
		await sink.see('in b');
		append(`${directory}/../a`, 'late in a');
		append(log, 'more in b');
		await sink.see('late in a');
		retarget(log, '../a');
		append(log, 'back in a');
		await sink.expectLines(['old', 'in a', 'in b', 'late in a', 'more in b', 'back in a']);
	});

	test('a character that is split across writes', async () => {
		const {log, sink} = await setUp('');
		const bytes = Buffer.from('né 日本\n');
		for (let index = 0; index < bytes.length; index++) {
			fs.appendFileSync(log, bytes.subarray(index, index + 1));
			await sink.until(() => sink.streams[0]!.offset > index);
		}

		expect(sink.lines()).toEqual(['né 日本']);
	});
});

/** For tests that would otherwise spend seconds waiting for a quiet file to be closed. */
function speedUpClock() {
	const now = performance.now.bind(performance);
	const start = now();
	const spy = vi.spyOn(performance, 'now').mockImplementation(() => start + (now() - start) * 10);
	onTestFinished(() => spy.mockRestore());
}

test.runIf(canListDescriptors)(
	'rotated files are closed once quiet, and a still later write is read all the same',
	async () => {
		speedUpClock();
		const directory = scratch({
			'renamed.log': 'a\n',
			'deleted.log': 'b\n',
			'found/app.log': 'c\n',
			'found/gone.log': 'd\n',
		});
		const sink = await follow(['renamed.log', 'deleted.log', 'found'].map(name => `${directory}/${name}`));
		await sink.expectLines(['a', 'b', 'c', 'd']);
		for (const name of ['renamed.log', 'found/app.log']) {
			fs.renameSync(`${directory}/${name}`, `${directory}/${name}.1`);
			append(`${directory}/${name}`);
		}

		fs.rmSync(`${directory}/deleted.log`);
		fs.rmSync(`${directory}/found/gone.log`);
		await sink.until(() => openFiles(directory).sort().join() === 'found/app.log,renamed.log');
		await sink.until(() => sink.channels.get(`${directory}/found/gone.log`)!.isClosed);

		append(`${directory}/renamed.log.1`, 'very late');
		append(`${directory}/found/app.log.1`, 'very late too');
		// Most file systems hand the inode that was just freed to the next file.
		append(`${directory}/deleted.log`, 'b', 'reborn');
		await sink.expectLines(['a', 'b', 'c', 'd', 'very late', 'very late too', 'b', 'reborn']);
		await sink.stop();
		await sink.until(() => openFiles(directory).length === 0);
	},
);

test.each(['rename', 'copytruncate'])(
	'a log and its rotation, both named, count each line once through %s',
	async how => {
		const log = `${scratch({'app.log': 'current\n', 'app.log.1': 'rotated\n'})}/app.log`;
		const sink = await follow([`${log}.1`, log]);
		await sink.expectLines(['current', 'rotated']);
		append(log, 'unread');
		fs.renameSync(`${log}.1`, `${log}.2`);
		(how === 'rename' ? fs.renameSync : copyTruncate)(log, `${log}.1`);
		append(log, 'new');
		await sink.see('new');
		append(log, 'last');
		await sink.expectLines(['current', 'rotated', 'unread', 'new', 'last']);
	},
);

test('bytes that are truncated before they can be read are reported', async () => {
	const log = `${scratch({'app.log': 'a line of text\n'.repeat(100_000)})}/app.log`;
	const sink = await follow(log, {
		sink: {beforeWrite: stream => void (stream.offset === 0 && !stream.isLive && fs.writeFileSync(log, 'new\n'))},
	});
	await sink.see('new');
	expect(sink.notices).toEqual([expect.stringMatching(/app\.log: 1\.\d MB were truncated or removed before/)]);
});

test('rotations pile up behind a stalled output, and are all read afterwards', async () => {
	speedUpClock();
	const log = `${scratch({'app.log': 'line 0\n'})}/app.log`;
	let isStalled = true;
	const sink = await follow(log, {sink: {beforeWrite: async () => void (await until(() => !isStalled))}});
	for (let number = 1; number < 80; number++) {
		fs.renameSync(log, `${log}-20260102-${number}`);
		append(log, `line ${number}`);
		await sink.until(() => sink.streams.length > Math.min(number, 63));
	}

	expect(sink.streams).toHaveLength(64);
	isStalled = false;
	await sink.expectLines(numbered('line', 80));
});

test('an empty file that turns out to be UTF-16, gzip or binary', async () => {
	speedUpClock();
	const directory = scratch({wide: '', packed: '', binary: '', 'mark-only': ''});
	const sink = await follow(directory);
	fs.writeFileSync(`${directory}/wide`, '\ufeff', 'utf16le');
	fs.writeFileSync(`${directory}/mark-only`, '\ufeff', 'utf16le');
	fs.writeFileSync(`${directory}/packed`, gzipSync('packed\n'));
	fs.writeFileSync(`${directory}/binary`, '\x7fELF\x02\x01\x01\0');
	await sink.see('packed');
	fs.appendFileSync(`${directory}/wide`, 'wide\n', 'utf16le');
	fs.rmSync(`${directory}/mark-only`);
	await sink.until(() => sink.channels.get(`${directory}/mark-only`)!.isClosed);
	await sink.until(() => sink.channel(`${directory}/packed`).state === 'ended');
	fs.appendFileSync(`${directory}/packed`, gzipSync('another member\n'));
	await sink.expectLines(['packed', 'wide', 'another member']);
	expect(sink.channel(`${directory}/binary`)).toMatchObject({state: 'skipped', cause: 'binary data, not a text log'});
});

test('a file that is rotated and compressed while a write waits is finished from the archive', async () => {
	const log = `${scratch({'app.log': 'old\n'})}/app.log`;
	const beforeWrite = async (stream: FakeStream, bytes: Buffer) => {
		if (bytes.includes('waiting')) {
			fs.writeFileSync(`${log}.1.gz`, gzipSync('old\nwaiting\nunread\n'));
			fs.writeFileSync(log, 'new\n');
			await until(() => stream.channel.streams.length === 2);
		}
	};

	const sink = await follow(log, {sink: {beforeWrite}});
	await sink.see('old');
	append(log, 'waiting');
	await sink.expectLines(['old', 'waiting', 'unread', 'new']);
});

test("a neighbour's log that starts alike is not taken for a copy", async () => {
	const directory = scratch({'one/app.log': 'started\n', 'two/app.log': ''});
	const sink = await follow(`${directory}/one/app.log`);
	await sink.see('started');
	append(`${directory}/two/app.log.1`, 'started', 'a stranger');
	fs.writeFileSync(`${directory}/one/app.log`, 'new\n');
	await sink.expectLines(['started', 'new']);
});

test('a short file that regrows to the same size, seconds after its copy was made, repeats nothing', async () => {
	const log = `${scratch({'app.log': ''})}/app.log`;
	const sink = await follow(log, {pollInterval: '10ms'});
	append(log, 'old line 1', 'old line 2');
	await sink.see('old line 2');

	append(log, 'old line 3');
	copyTruncate(log);
	append(log, 'new line 1', 'new line 2');
	fs.utimesSync(log, new Date(), Date.now() / 1000 + 3);
	await sink.see('new line 2');
	await sink.expectLines(['old line 1', 'old line 2', 'old line 3', 'new line 1', 'new line 2']);
});
