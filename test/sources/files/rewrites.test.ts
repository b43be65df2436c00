import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {gzipSync} from 'node:zlib';
import {describe, expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {append, copyTruncate, dated, follow, numbered, runOnce, textOf} from './follow.ts';

type Edit = (lines: string[]) => string[];

const saves: Record<string, (log: string, text: string) => void> = {
	'in place': (log, text) => fs.writeFileSync(log, text),
	'by a rename': (log, text) => {
		fs.writeFileSync(log.replace('app.log', 'sedA1b2C3'), text);
		fs.renameSync(log.replace('app.log', 'sedA1b2C3'), log);
	},
	'with a backup': (log, text) => {
		fs.renameSync(log, `${log}~`);
		fs.writeFileSync(log, text);
	},
};

const anyEdits: Record<string, Edit> = {
	'trimmed at its head': lines => lines.slice(120),
	'edited in its first line': lines => lines.with(0, `${lines[0]} and more`),
	'rid of every third line': lines => lines.filter((_, index) => index % 3 !== 1),
	'given CRLF': lines => lines.map(line => `${line}\r`),
};

const datedEdits: Record<string, Edit> = {
	...anyEdits,
	'trimmed to two lines': lines => lines.slice(-2),
	'edited in every line': lines => lines.map(line => line.replace('order', 'purchase')),
	'rid of its last hundred lines': lines => lines.slice(0, -100),
};

const cases = [
	...Object.entries(datedEdits).map(([name, edit]) => ({
		name: `a dated log that is ${name}`,
		edit,
		old: dated(0, 200),
	})),
	...Object.entries(anyEdits).map(([name, edit]) => ({
		name: `a log without times that is ${name}`,
		edit,
		old: numbered('ERROR an order was refused', 200),
	})),
];
const news = dated(200, 202);

describe.each(cases)('$name', ({edit, old}) => {
	// All ways of saving at once, since most of the time goes to waiting.
	const forEachSave = (run: (log: string, rewrite: () => void) => Promise<string[]>) =>
		Promise.all(
			Object.entries(saves).map(async ([how, save]) => {
				const log = `${scratch({'app.log': textOf(old)})}/app.log`;
				expect(await run(log, () => save(log, textOf([...edit(old), ...news]))), how).toEqual(news);
			}),
		);

	test('repeats nothing, while it is followed or across a stop', async () => {
		const whileFollowed = forEachSave(async (log, rewrite) => {
			const sink = await follow(log.replace('/app.log', ''));
			await sink.see(old.at(-1)!);
			rewrite();
			await sink.see(news[1]!);
			return sink.lines().slice(old.length);
		});
		const acrossStop = forEachSave(async (log, rewrite) => {
			const resume = await runOnce(log);
			rewrite();
			const sink = await follow(log, {resume});
			await sink.see(news[1]!);
			expect(sink.liveLines()).toEqual(sink.lines());
			expect(sink.notices).toEqual([expect.stringContaining('were read before')]);
			return sink.lines();
		});
		await Promise.all([whileFollowed, acrossStop]);
	});
});

async function following(old: string[], isDirectory = false) {
	const directory = scratch({'app.log': textOf(old)});
	const log = `${directory}/app.log`;
	const sink = await follow(isDirectory ? directory : log, {pollInterval: '10ms'});
	await sink.until(() => sink.streams[0]?.isLive);
	return {directory, log, sink};
}

test('a rewrite that is seen empty, and then half done, repeats nothing', async () => {
	const old = dated(0, 500);
	const {log, sink} = await following(old);
	fs.truncateSync(log);
	await sink.until(() => sink.streams.length === 2);
	append(log, ...old.slice(100, 200));
	await sleep(100);
	append(log, ...old.slice(200), ...dated(500, 501));
	await sink.expectLines(dated(0, 501));
});

test('a stop between the truncation and the rewrite repeats nothing', async () => {
	const {log, sink} = await following(dated(0, 50));
	fs.truncateSync(log);
	await sink.until(() => sink.streams[0]!.isEnded && sink.streams.length === 2);
	const resume = sink.resume();
	await sink.stop();
	append(log, ...dated(20, 51));
	await (await follow(log, {resume})).expectLines(dated(50, 51));
});

test('a log that ends in a stack which it has had before is resumed at its end', async () => {
	const stack = numbered('\tat frame', 80);
	const old = dated(0, 6).flatMap(line => [line, ...stack]);
	const {log, sink} = await following(old);
	fs.writeFileSync(log, textOf([...old.slice(81), ...dated(6, 7), ...stack]));
	await sink.until(() => sink.liveLines().length > 80);
	expect(sink.liveLines()).toEqual([...dated(6, 7), ...stack]);
});

test('a filtered log that cannot be told from another is shown, but is not live', async () => {
	const {log, sink} = await following(dated(0, 500));
	fs.writeFileSync(log, textOf([...dated(100, 110), ...dated(500, 501)]));
	await sink.see(dated(500, 501)[0]!);
	expect(sink.liveLines()).toEqual(dated(500, 501));
	expect(sink.notices).toEqual([expect.stringContaining('may not be new')]);
});

test.each<[string, string[], string[], (log: string) => void]>([
	['a burst after a truncation', dated(0, 50), dated(50, 150), log => fs.truncateSync(log)],
	[
		'lines a little out of order after a rotation',
		dated(0, 50),
		[...dated(47, 50, 'slow'), ...dated(50, 52)],
		copyTruncate,
	],
	[
		'the same crash after a restart with >',
		numbered('at frame', 9),
		['other', ...numbered('at frame', 9)].with(0, 'at frame 0'),
		log => fs.truncateSync(log),
	],
	[
		'the same lines without times after a rotation',
		numbered('line', 9),
		numbered('line', 9),
		log => fs.renameSync(log, `${log}.1`),
	],
	[
		'lines after one that was dated 2099',
		[...dated(0, 9), '2099-01-01T00:00:00Z odd'],
		dated(9, 20),
		log => fs.rmSync(log),
	],
])('%s is new', async (_, old, next, change) => {
	const {log, sink} = await following(old);
	change(log);
	append(log, ...next);
	await sink.until(() => sink.liveLines().length >= next.length);
	expect([sink.liveLines(), sink.notices]).toEqual([next, []]);
});

test.each([
	['a copy', dated(0, 200)],
	['the rest after a trim', dated(150, 200)],
])('%s that appears beside a log under any name is not new', async (_, lines) => {
	const {directory, sink} = await following(dated(0, 200), true);
	append(`${directory}/rest`, ...lines, ...dated(200, 201));
	await sink.expectLines(dated(0, 201));
});

test('a new log that gets a line which another log has too is a source of its own', async () => {
	const {directory, log, sink} = await following(dated(0, 200), true);
	append(log, ...dated(200, 201));
	append(`${directory}/errors.log`, ...dated(200, 201));
	await sink.expectLines([...dated(0, 201), ...dated(200, 201)]);
});

test("the kubelet's temporary file is not read", async () => {
	const {directory, log, sink} = await following(numbered('old', 5), true);
	const rotated = `${log}.20260102-030405`;
	fs.renameSync(log, rotated);
	fs.writeFileSync(`${rotated}.tmp`, gzipSync(fs.readFileSync(rotated)));
	append(`${directory}/other.log`, 'seen after it');
	await sink.see('seen after it');
	fs.renameSync(`${rotated}.tmp`, `${rotated}.gz`);
	fs.rmSync(rotated);
	append(log, 'new');
	await sink.expectLines([...numbered('old', 5), 'seen after it', 'new']);
});

test('a size that is old for a moment repeats nothing', async () => {
	const {log, sink} = await following(['one', 'two', 'three']);
	fs.truncateSync(log, 4);
	await sleep(150);
	append(log, 'two', 'three', 'four');
	await sink.expectLines(['one', 'two', 'three', 'four']);
});

test('a size that stays old for longer repeats nothing of a dated log', async () => {
	const {log, sink} = await following(dated(0, 200));
	fs.truncateSync(log, textOf(dated(0, 50)).length);
	await sink.until(() => sink.streams[0]!.isEnded);
	append(log, ...dated(50, 201));
	await sink.expectLines(dated(0, 201));
});
