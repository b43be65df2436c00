// The kernel joins a stack that the readers have joined before. These logs repeat stacks under other lines, with other
// numbers, and cut short.
import fc from 'fast-check';
import {expect, test} from 'vitest';
import {startKernel} from '../../source/kernel/kernel.ts';
import {
	batchOf,
	expectColumnsAsParsed,
	expectPrintedAsParsed,
	expectRowsAsRead,
	fuzzSettings,
	linesLeftToReaders,
} from './kernel-checks.ts';
import {stacks} from './stacks.ts';

startKernel();

const at = '2026-01-02 03:04:05,678';
const records = stacks.flatMap(({records}) => records.map(([, text]) => text.split('\n')));
/** The lines under each first line, and the whole of each record that has none with a header. */
const bodies = records.map(lines => (lines[0].startsWith(at) ? lines.slice(1) : lines));
const firstLines = [
	...['ERROR job broke', 'ERROR job broke', 'WARN slow', 'FATAL gone', 'INFO up', 'INFO it failed', 'no level'],
	...['ERROR config: {', 'ERROR ', 'ERROR java.io.IOException: closed', 'ERROR failed {"id":7}'],
].map(text => `${at} ${text}`);

test('the kernel gives the rows, the columns and the JSON that the readers give', () => {
	const record = fc.record({
		first: fc.constantFrom(...firstLines, 'ERROR: no time', 'level=error msg=broke', 'some plain words'),
		body: fc.nat(2),
		digit: fc.constantFrom('', '', '1', '7'),
		cut: fc.constantFrom(0, 0, 0, 1),
		ending: fc.constantFrom('', '', '', '\n', '\n  ', '\nplain words', '\n\tat a.B.c(B.java:1)'),
	});
	const log = fc.record({
		used: fc.array(fc.constantFrom(...bodies), {minLength: 2, maxLength: 2}),
		list: fc.array(record, {minLength: 30, maxLength: 30}),
		newline: fc.constantFrom('\n', '\n', '\r\n'),
	});
	const property = fc.property(log, ({used, list, newline}) => {
		const texts = list.map(({first, body, digit, cut, ending}) => {
			const lines = (used[body] ?? []).map(line => line.replace(/(?<=^\S.*)\d/g, own => digit || own));
			return `${[first, ...lines.slice(0, lines.length - cut)].join('\n')}${ending}\n`;
		});
		const bytes = Buffer.from(texts.join('').replaceAll('\n', newline));
		expectRowsAsRead(bytes);
		const batch = batchOf(bytes);
		expectColumnsAsParsed(batch);
		expectPrintedAsParsed(batch);
	});
	fc.assert(property, fuzzSettings(150));
});

test('a line that is one of a stack only while its time is invalid teaches nothing', () => {
	const texts = ['33:64:05', '33:64:05', '33:64:05', '03:04:05', '33:64:05'].map(
		clock => `${at} INFO up\n${at} ERROR broke\nshop.Gone: 2026-01-02 ${clock} ERROR a\n\tat a.B.c(B.java:1)\n`,
	);
	expectRowsAsRead(Buffer.from(`${texts.join('')}${at} INFO up\n`));
});

test.each([
	['Java', 'java.io.IOException: no order N\n\tat a.B.c(B.java:1)\nCaused by: a.GoneException\n\t... 3 more'],
	['Spring Boot', '\njava.io.IOException: closed\n\tat a.B.c(B.java:1) ~[app.jar:1.0]\n'],
	['Python', 'Traceback (most recent call last):\n  File "job.py", line 3, in run\n    save()\nKeyError: N'],
	['Node', 'TypeError: no cart N\n    at run (/app/x.js:3:9)\n    at node:internal/main:7:1'],
	['.NET', 'System.InvalidOperationException: no cart\n   at Shop.Cart.Add() in /src/Cart.cs:line 9'],
])('the stacks of %s are left to the kernel', (_, stack) => {
	const texts = Array.from(
		{length: 200},
		(_, n) => `${at} INFO up\n${at} ERROR job broke\n${stack.replace(/\bN\b/, String(100 + n))}\n`,
	);
	const bytes = Buffer.from(texts.join(''));
	expectRowsAsRead(bytes);
	expect(batchOf(bytes).count).toBe(400);
	expect(linesLeftToReaders(batchOf(bytes))).toBeLessThan(20);
});
