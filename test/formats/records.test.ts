import {describe, expect, test} from 'vitest';
import {Line} from '../../source/formats/line.ts';
import {kindAt, kindOfText} from '../../source/formats/records/stack-lines.ts';
import {Clock} from '../../source/formats/time/clock.ts';
import {RECORD_LIMIT} from '../../source/records/types.ts';
import {read, readerFor} from './read.ts';
import {stacks} from './stacks.ts';

const time = '2026-01-02T03:04:05.678Z';
const envelopes = {
	docker: line => JSON.stringify({log: `${line}\n`, stream: 'stderr', time}),
	cri: line => `${time} stderr F ${line}`,
	compose: line => `web-1  | ${line}`,
};

describe.each(stacks)('$name', ({text, records}) => {
	test('as it is', () => {
		const found = read(text);
		expect(found.map(({level, raw}) => [level, raw])).toEqual(records.map(record => record.slice(0, 2)));
		expect(found).toMatchObject(records.map(([, , message]) => (message ? {message} : {})));
	});

	test.each(Object.entries(envelopes))('inside %s', (_, wrap) => {
		const essence = ({level, message, body}) => ({level, message, body});
		expect(read(text.replace(/(.*)\n/g, (_, line) => `${wrap(line)}\n`)).map(essence)).toEqual(read(text).map(essence));
	});

	test.each([
		['a BOM', `\ufeff${text}`],
		['CRLF', text.replaceAll('\n', '\r\n')],
		['a NUL prefix', '\0'.repeat(5000) + text],
		['no final newline', text.slice(0, -1)],
		['blank lines around', `\n \n${text}\t\n\r\n`],
		['colours', text.replace(/\w+/g, '\x1b[1;31m$&\x1b[0m')],
	])('with %s', (_, variant) => {
		expect(read(variant)).toEqual(read(text));
	});
});

test('the body is the lines under the heading', () => {
	expect(read('ERROR a\njava.lang.Error\n\tat a.B.c(B.java:1)\n')[0].body).toEqual([
		'java.lang.Error',
		'\tat a.B.c(B.java:1)',
	]);
});

test('Windows-1252 and stray bytes leave the rest of a line as it is', () => {
	expect(read(Buffer.from('INFO caf\xe9 \x80\n', 'latin1'))[0].message).toBe('café €');
	expect(read(Buffer.concat([Buffer.from('{"msg":"né'), Buffer.from([0xff]), Buffer.from('第"}\n')]))[0].message).toBe(
		'néÿ第',
	);
});

test('text that reads badly as Windows-1252 says so', () => {
	const assumptionsOf = text => readerFor(Buffer.from(text, 'latin1')).assumptions;
	expect(assumptionsOf('INFO \x8d\xd0\x8f\xfa\x95\x5c\x83\x50\x83\x56\n')).toEqual([
		expect.stringContaining('--encoding'),
	]);
	expect(assumptionsOf('INFO \xce\xf8\xe8\xe1\xea\xe0\n')).toEqual([expect.stringContaining('--encoding')]);
	expect(assumptionsOf('INFO caf\xe9 cr\xe9\xe9\n')).toEqual([]);
});

describe('a line that a container split', () => {
	test('is joined, even inside a character', () => {
		const bytes = Buffer.from(
			`${time} stdout P WARN caf\xc3\n${time} stdout P \xa9 \n${time} stdout F open\n`,
			'latin1',
		);
		expect(read(bytes)).toMatchObject([{level: 'warn', message: 'café open', time}]);
	});

	test('does not take in the other stream', () => {
		expect(read(`${time} stdout P a\n${time} stderr F ERROR b\n`).map(({message}) => message)).toEqual(['a', 'b']);
	});
});

test("a time with no zone takes the container's", () => {
	const line = envelopes.cri('2026-01-02 12:04:04,500 INFO up');
	expect(read(`${line}\n`, {timeZone: 'America/Lima'})[0].time).toBe('2026-01-02T03:04:04.500Z');
});

describe('the size limit', () => {
	const head = '2026-01-02 03:04:05 ERROR ';

	test('cuts a longer line, whether or not its end arrives', () => {
		const line = head.padEnd(RECORD_LIMIT + 8, 'x');
		const [record] = read(line);
		expect([record.level, record.cut, record.raw.length]).toEqual(['error', true, RECORD_LIMIT]);
		expect(read(`${line}yyy\n`)).toEqual([record]);
	});

	test('leaves a line of just that size', () => {
		expect(read(`${head.padEnd(RECORD_LIMIT, 'x')}\r\n`)[0].cut).toBe(false);
	});

	test('ends an endless stack, which still counts as one error', () => {
		const records = read(`${head}deep\n${'\tat shop.App.loop(App.java:9)\n'.repeat(80_000)}${head}next\n`);
		expect(records.map(({level, cut}) => `${level} ${cut}`)).toEqual([
			'error true',
			'none true',
			'none false',
			'error false',
		]);
	});
});

test('the shortcuts for prose and frames give every line of a stack the kind that the patterns do', () => {
	const line = new Line(new Clock({}));
	const more = [
		'at a.B.c(B.java:1)',
		'Next shop: a',
		'runtime stack:',
		'Error in thread a',
		'Unhandled exception. a',
		'Uncaught x',
		'PHP stack trace:',
	];
	for (const text of [...stacks.flatMap(stack => stack.text.split('\n')), ...more]) {
		line.point(Buffer.from(`${text}\n`), 0, Buffer.byteLength(text), true);
		expect(kindAt(line, 0), text).toBe(kindOfText(text));
	}
});
