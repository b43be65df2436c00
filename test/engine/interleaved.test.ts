import fc from 'fast-check';
import {expect, test} from 'vitest';
import {RecordSplitter} from '../../source/engine/record-splitter.ts';
import {ALL_LEVELS} from '../../source/records/levels.ts';
import {Store} from '../../source/store/store.ts';
import {take, walk} from '../../source/store/walk.ts';
import {read, readerFor, scan} from '../formats/read.ts';
import {stacks} from '../formats/stacks.ts';
import {writers} from '../formats/stacks-writers.ts';
import {until} from '../helpers/cli.ts';
import {feedEngine} from '../helpers/feed.ts';

const settings = {seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 25)};

const texts = [
	...stacks.map(({text}) => text),
	'2026-01-02 03:04:05 INFO up\n'.repeat(60),
	'plain\n'.repeat(60),
	'2026-01-02 03:04:05 UTC [8] ERROR:  no table\n2026-01-02 03:04:05 UTC [8] STATEMENT:  select 1\n',
	'# Time: 2026-01-02T03:04:05Z\n# User@Host: ann[ann] @  []\n# Query_time: 2.5\nselect\n1;\n',
	"[a1]   \n[a1] NoMethodError (no x):\n[a1] app/cart.rb:5:in `find'\n",
];
const inPieces = (line: string, process: number) =>
	[`P ${line.slice(0, 9)}`, `F ${line.slice(9)}`]
		.map(piece => `2026-01-02T03:04:05Z std${['out', 'err'][process - 1]} ${piece}`)
		.join('\n');
const loggerHeader = (line: string, process: number) => `2026-01-02 03:04:05,678 ERROR [task-${process}] ${line}`;
const output = fc.array(fc.oneof(fc.constantFrom(...texts), fc.constantFrom(...texts.slice(-5))), {
	minLength: 1,
	maxLength: 6,
});

/** The output of two processes in one log, taking turns of a few lines. */
const sharedLog = fc
	.tuple(
		fc.constantFrom(...Object.values(writers), inPieces, loggerHeader),
		output,
		output,
		fc.array(fc.constantFrom(1, 1, 1, 2, 5, 31, 32, 33), {minLength: 1}),
	)
	.map(([write, first, second, turns]) => {
		const queues = [first, second].map((parts, index) =>
			parts
				.join('')
				.trimEnd()
				.split('\n')
				.flatMap(line => write(line, index + 1).split('\n')),
		);
		const lines: string[] = [];
		for (let turn = 0; queues.some(queue => queue.length > 0); turn++) {
			lines.push(...queues[turn % 2].splice(0, turns[turn % turns.length]));
		}

		return `${lines.join('\n')}\n`;
	});

test('each line of a shared log is in one record, however its bytes are chunked', () => {
	const property = fc.property(sharedLog, fc.array(fc.integer({min: 20, max: 900}), {minLength: 1}), (text, sizes) => {
		const bytes = Buffer.from(text);
		const reader = readerFor(bytes);
		const settled: string[] = [];
		const counted: string[] = [];
		const rawOf = batch => Array.from({length: batch.count}, (_, index) => batch.record(index).raw);
		const splitter = new RecordSplitter('log', reader, 0, {
			count: (batch, weight) => void (weight > 0 ? counted.push(...rawOf(batch)) : counted.splice(-batch.count)),
			settle: batch => void settled.push(...rawOf(batch)),
			cut() {},
		});
		for (let turn = 0; splitter.position < bytes.length; turn++) {
			splitter.write(bytes.subarray(splitter.position, splitter.position + sizes[turn % sizes.length]));
		}

		splitter.flush();
		const expected = read(bytes).map(({raw}) => raw);
		expect(settled).toEqual(expected);
		expect(counted).toEqual(expected);
		const filled = (text: string) =>
			text
				.split('\n')
				.filter(line => !/(?:Z|[|\]]|app| F) *$|^$|"MESSAGE":""/.test(line))
				.sort();
		expect(filled(expected.join('\n'))).toEqual(filled(bytes.toString()));
	});
	fc.assert(property, settings);
});

test('a shared log can be read in two parts at any record start that is found', () => {
	let found = 0;
	const property = fc.property(sharedLog, fc.array(fc.nat(), {minLength: 4}), (text, places) => {
		const bytes = Buffer.from(text);
		const reader = readerFor(bytes);
		const extents = (start: number, end: number) => {
			const rows = scan(reader, bytes, start, end);
			return Array.from({length: rows.count}, (_, row) => `${rows.start[row]} ${rows.end[row]} ${rows.level[row]}`);
		};

		for (const from of places.map(place => place % bytes.length)) {
			const start = reader.findRecordStart(bytes.subarray(from));
			if (start >= 0) {
				found++;
				expect([...extents(0, from + start), ...extents(from + start, bytes.length)]).toEqual(extents(0, bytes.length));
			}
		}
	});
	fc.assert(property, settings);
	expect(found).toBeGreaterThan(20);
});

test('the store shows interleaved records whole, old and live, also at the ends of its blocks', async () => {
	const stack = ['ERROR failed', 'java.io.IOException: a', '\tat a.B.c(B.java:1)'];
	const crash = stack.map(line => `api-1  | ${line}\ndb-1   | INFO ${'x'.repeat(300)}\n`).join('');
	const text = (crash.repeat(9) + 'db-1   | INFO quiet\n'.repeat(100)).repeat(25);
	const store = new Store();
	const {engine, write} = await feedEngine({'all.log': text}, {store});
	for (const piece of text.match(/.{1,7000}/gs)) {
		await write('all.log', piece);
	}

	await until(() => engine.backlogDone);
	const stored = take(walk(store, {levels: ALL_LEVELS}, {direction: 1}), 1e6).entries.map(({record}) => record.raw);
	expect(
		stored.join('\n') ===
			read(text + text)
				.map(({raw}) => raw)
				.join('\n'),
	).toBe(true);
	expect(engine.records).toBe(2 * 25 * (9 * 4 + 100));
});
