import {expect, test} from 'vitest';
import {expectRowsAsRead} from './kernel-checks.ts';
import {read, readerFor} from './read.ts';

const TIME = '2026-01-02T03:04:05.000Z';

/** The last records of many such lines, read far from UTC. A scan by the kernel must agree. */
function readAbroad(...lines: string[]) {
	const text = `${lines.join('\n')}\n`.repeat(40);
	expectRowsAsRead(Buffer.from(text));
	return read(text, {timeZone: 'Asia/Tokyo'}).slice(-lines.length);
}

test("Azure's properties are opened where they are a string", () => {
	const entry = (properties: unknown): string => JSON.stringify({time: TIME, properties, category: 'Logs'});
	const request = {CsMethod: 'GET', CsUriStem: '/café', ScStatus: '503', CIp: '192.0.2.7'};
	const lines = [
		entry(JSON.stringify(request)),
		entry(JSON.stringify({level: 'Warning', message: 'said "no"'}, undefined, 1)),
		entry('{"cut":"of'),
		entry({level: 'Error', message: 'an object'}),
	];
	expect(readAbroad(...lines)).toMatchObject([
		{level: 'error', message: 'GET /café 503', fields: {client: '192.0.2.7', category: 'Logs'}, raw: lines[0]},
		{level: 'warn', message: 'said "no"'},
		{time: TIME, fields: {properties: '{"cut":"of'}},
		{level: 'error', message: 'an object'},
	]);
});

test("CloudFront's JSON is in UTC", () => {
	const line = '{"date":"2026-01-02","time":"03:04:05","x-edge-location":"FRA2"}';
	expect(readAbroad(line, line.replace('x-edge-', ''))).toMatchObject([
		{time: TIME},
		{time: '2026-01-01T18:04:05.000Z'},
	]);
});

test.each(['END RequestId: 7f3a', `${TIME} INFO saved`])('the short format of aws logs tail shows by %s', sign => {
	const lines = [sign, 'WARN slow', '2026-01-02 03:04:05,000 ERROR failed'].map(text => `2026-01-02T03:04:05 ${text}`);
	const records = readAbroad(...lines);
	expect(records.map(({time}) => time)).toEqual([TIME, TIME, TIME]);
	expect(records[2].fields).toEqual({});
});

test('without a sign, such a time is local', () => {
	expect(readAbroad('2026-01-02T12:04:05 WARN slow')).toMatchObject([{time: TIME}]);
});

test('a second time shows that a name is that of a stream', () => {
	const records = readAbroad(
		'2026-01-02T03:04:05.000000+00:00 web-1 2026-01-02 03:04:05,000 ERROR failed',
		'2026-01-02T03:04:05+00:00 i-0a1b plain words',
	);
	expect(records.map(({time, message, fields}) => [time, message, fields])).toEqual([
		[TIME, 'failed', {log_stream: 'web-1'}],
		[TIME, 'plain words', {log_stream: 'i-0a1b'}],
	]);
});

test.each([
	'2026-01-02T03:04:05.678000+00:00 web-1 shop[7]: 2026-01-02 03:04:05 ERROR failed',
	'2026-01-02T03:04:05.678000+00:00 INFO 2026-01-02 03:04:05 is the next run',
	'2026-01-02T03:04:05.678901+00:00 web-1 2026-01-02 03:04:05 ERROR failed',
])('%s names no stream', line => {
	expect(readAbroad(line)[0].fields.log_stream).toBeUndefined();
});

test.each(['web-1', `ecs/shop/${'0a'.repeat(16)}`])(
	'aws logs tail --format json is read from the stream %s',
	stream => {
		const prefix = `2026-01-02T03:04:05+00:00 ${stream} `;
		const object = {level: 'warn', msg: 'slow', cart: {items: Array.from({length: 20}, (_, item) => item)}};
		const pretty = (value: unknown): string => `${prefix}\n${JSON.stringify(value, undefined, 4)}`;
		const lines = [`${prefix}INFO started`, pretty(object), pretty(object.cart.items), `${prefix}ERROR failed`];
		expect(readAbroad(...lines)).toMatchObject([
			{level: 'info', message: 'started'},
			{time: TIME, level: 'warn', message: 'slow', fields: {log_stream: stream}, raw: lines[1]},
			{time: TIME, raw: lines[2]},
			{level: 'error', message: 'failed'},
		]);

		// Threads cut a file where a record starts.
		const bytes = Buffer.from(`${lines[0]}\n${lines[1]}\n`.repeat(40));
		for (let at = 0; at < bytes.length / 40; at += 7) {
			const start = at + readerFor(bytes).findRecordStart(bytes.subarray(at));
			expect(bytes.toString('latin1', start, start + prefix.length)).toBe(prefix);
		}
	},
);

test.each([
	{_index: 'a', _source: {'@timestamp': TIME, level: 'error', message: 'refused'}},
	{time: TIME, sourcetype: 'shop', event: {level: 'error', message: 'refused'}},
	{type: 'log', attributes: {timestamp: TIME, status: 'error', message: 'refused'}},
])('the record inside %j is read', entry => {
	expect(readAbroad(JSON.stringify(entry))).toMatchObject([{time: TIME, level: 'error', message: 'refused'}]);
});
