import fs from 'node:fs';
import {describe, expect, test} from 'vitest';
import {hashOf} from '../../../source/sources/files/disk/fingerprints.ts';
import {scratch} from '../../helpers/cli.ts';
import {linesOf, records, savedForms} from '../decoding/saved-forms.ts';
import {follow, readAll} from './follow.ts';

describe.each(Object.entries(savedForms))('a file of %s', (_, save) => {
	test('gives the clean lines, also when its first record is long', async () => {
		for (const items of [records, records.toReversed()]) {
			expect((await readAll(scratch({'app.log': save(items)}))).lines()).toEqual(linesOf(items));
		}
	});

	test('is followed from its first byte, and resumed', async () => {
		const log = `${scratch({'app.log': ''})}/app.log`;
		// An array's writer goes back over the closing bracket.
		const write = (count: number) => fs.writeFileSync(log, save(records.slice(0, count)), {flag: 'r+'});
		const first = await follow(log);
		for (const count of [1, 2]) {
			write(count);
			await first.expectLines(linesOf(records.slice(0, count)));
		}

		const resume = first.resume();
		await first.stop();
		write(3);
		const second = await follow(log, {resume});
		await second.expectLines(linesOf(records.slice(2)));
		expect([...first.liveLines(), ...second.liveLines()]).toEqual(linesOf(records));
		expect([...first.notices, ...second.notices]).toEqual([]);
	});
});

test('CR-ended lines can be read again in place', async () => {
	const {file} = (await readAll(scratch({'app.log': 'one\rtwo\r'}))).streams[0]!.info;
	const into = Buffer.alloc(4);
	expect([file!.read(into, 4), String(into), file!.hold()]).toEqual([4, 'two\n', undefined]);
});

test('a position that counted pretty-printed JSON as saved goes on at the same byte', async () => {
	const old = '{\n  "a": 1\n}\n';
	const log = `${scratch({'app.log': old.replace('{', '#')})}/app.log`;
	const asText = await follow(log);
	await asText.see('}');
	const resume = asText.resume();
	await asText.stop();
	fs.writeFileSync(log, `${old}{\n  "b": 2\n}\n`);
	const mark = `0+${old.length}=${hashOf(Buffer.from(old), old.length)}`;
	Object.assign(resume.channels[log]![0]!, {head: mark, tail: mark});
	await (await follow(log, {resume})).expectLines(['{', '  "b": 2', '}']);
});
