import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {expect, test} from 'vitest';
import {JsonLines} from '../../../source/sources/decoding/framing/json-lines.ts';
import {decode} from './decode.ts';
import {linesOf, records, savedForms} from './saved-forms.ts';

const textOf = (items: readonly object[]) => `${linesOf(items).join('\n')}\n`;

test.each(Object.keys(savedForms))('%s give the clean lines, however they are cut, packed or encoded', async form => {
	for (const items of [records, records.toReversed()]) {
		const text = savedForms[form]!(items);
		for (const saved of [
			Buffer.from(text),
			gzipSync(text),
			Buffer.from(`\ufeff${text.replace('\ufeff', '')}`, 'utf16le'),
		]) {
			for (const size of [3, 100, 100_000]) {
				expect(await decode(saved, [size])).toEqual({text: textOf(items), cause: undefined});
			}
		}
	}
});

test('any objects come out as JSON.stringify writes them', () => {
	const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue()));
	fc.assert(
		fc.property(objects, fc.constantFrom(0, 1, '\t'), (items, indent) => {
			const lines = String(new JsonLines().convert(Buffer.from(JSON.stringify(items, undefined, indent))));
			expect(lines.split('\n').slice(0, -1)).toEqual(linesOf(items));
		}),
		{seed: 1, numRuns: 200},
	);
});

test.each([
	['a record that a crash cut short', '{\n "a": 1,\n "b": "x{\n "c": 2\n}\n{\n "d": 3\n}\n', '{"d":3}'],
	['a record without its end', '{\n "a": 1,\n{\n "d": 3\n}\n', '{"a":1,\n{"d":3}'],
	[
		'text between records',
		'{\n "a": 1\n}\n[INFO] a  b\n  at x\n{\n "d": 3\n}\n',
		'{"a":1}\n[INFO] a  b\n  at x\n{"d":3}',
	],
	['text inside a record', '{\n "a": 1,\npanic: no  memory\n{\n "d": 3\n}\n', '{"a":1,\npanic: no  memory\n{"d":3}'],
])('pretty-printed JSON goes on after %s', async (_, saved, ending) => {
	const {text} = await decode(Buffer.from(saved));
	expect(`\n${text}`.slice(-ending.length - 2)).toBe(`\n${ending}\n`);
});

test.each([
	['a progress bar', 'copying 10%\rcopying 60%\rdone\nnext\n'],
	['CRLF', 'one\r\ntwo\r\n'],
	['a quoted NUL', 'login as root\0admin refused\nnext\n'],
	['a hole', `one${'\0'.repeat(30)}two\n`],
	['JSON lines with spaces', '{"a": 1}\n{"a": 2}\n'],
	['a prefix like an array', '[{"id":7}] Order placed\n'],
	['a bracketed time', '[2026-01-02 03:04:05] up\n'],
	['a lone bracket', '['],
])('text with %s stays as it is', async (_, text) => {
	expect((await decode(Buffer.from(text))).text).toBe(text);
});

test('short NUL-ended records are text, and keep their inner lines', async () => {
	expect((await decode(Buffer.from('é one\0two\0six\0'))).text).toBe('é one\ntwo\nsix\n');
	expect((await decode(Buffer.from('ERROR x\nBoom: y\n  at z\0INFO w\0'))).text).toBe(
		'ERROR x\nBoom: y\n  at z\nINFO w\n',
	);
});
