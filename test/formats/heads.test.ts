// The kernel reads lines that start alike as the readers read the first of them. These logs vary all that it leaves out
// of a head, and all that may follow one, inside each kind of envelope.
import fc from 'fast-check';
import {describe, expect, test, vi} from 'vitest';
import {knownMessages} from '../../source/formats/known/list.ts';
import {HeadTeacher} from '../../source/formats/skim/head-teacher.ts';
import {startKernel} from '../../source/kernel/kernel.ts';
import {
	batchOf,
	expectColumnsAsParsed,
	expectPrintedAsParsed,
	expectRowsAsRead,
	fuzzSettings,
	linesLeftToReaders,
} from './kernel-checks.ts';

startKernel();

const iso = (time: number) => new Date(time).toISOString();
const nanoseconds = (time: number) => iso(time).replace('Z', '123456Z');
const classic = (time: number) => `Jan  2 ${iso(time).slice(11, 19)}`;
const journalEntry = (text: string, time: number, n: number) =>
	JSON.stringify({
		__REALTIME_TIMESTAMP: `${time}000`,
		PRIORITY: '6636'[n % 4],
		_HOSTNAME: 'web1',
		[n % 5 === 0 ? '_COMM' : 'SYSLOG_IDENTIFIER']: n % 3 === 0 ? 'sshd' : 'shop',
		_PID: String(n % 2),
		_SYSTEMD_UNIT: 'shop.service',
		...(n % 7 === 0 && {UNIT: 'other.service', NOTE: 'a "b"'}),
		MESSAGE: text,
	});

/** `n` is any number. */
const envelopes: Record<string, (text: string, time: number, n: number) => string> = {
	none: text => text,
	syslog: (text, time, n) => `${classic(time)} web1 ${n % 3 === 0 ? 'sshd' : 'shop'}[${(n % 2) + 811}]: ${text}`,
	rsyslog: (text, time) => `${iso(time).replace('Z', '123+01:00')} web1 shop: ${text}`,
	priority: (text, time, n) => `<${[14, 11, 30][n % 3]}>${classic(time)} web1 shop[7]: ${text}`,
	rfc5424: (text, time, n) => `<${[14, 27][n % 2]}>1 ${iso(time)} web1 shop 7 - - ${text}`,
	cri: (text, time, n) => `${nanoseconds(time)} ${n % 5 === 0 ? 'stderr' : 'stdout'} F ${text}`,
	timestamps: (text, time) => `${nanoseconds(time)} ${text}`,
	compose: (text, _, n) => `web-${n % 2}  | ${text}`,
	kubectl: (text, time, n) => `[pod/shop-${n % 2}/app] ${nanoseconds(time)} ${text}`,
	docker: (text, time, n) =>
		JSON.stringify({log: `${text}\n`, stream: n % 5 === 0 ? 'stderr' : 'stdout', time: nanoseconds(time)}).replaceAll(
			'&',
			'\\u0026',
		),
	journal: journalEntry,
};

const id = (n: number) =>
	Math.imul(n + 1, 0x9e_37_79_b1)
		.toString(16)
		.replace('-', '')
		.padEnd(8, 'a')
		.repeat(2);
/** Of every length. Some are invalid, and some may be times. */
const address = (n: number) =>
	[[1, 10, 192, 300][n % 4], [0, 12, 168][n % 3], [2, 30, 200, '04', 7][n % 5], n % 260].join('.');
const levelOf = (n: number) => ['INFO', 'INFO', 'WARN', 'ERROR'][n % 4];
const objects = [
	...[
		'{"shard": "a", "took": 0.25}',
		'{"shard":"b","user":{"id":7,"tags":["a"]}}',
		'{"shard":"a=b","pid":9,"logger":"x"}',
	],
	...['{"method":"GET","path":"/a?b=1","status":503,"ip":"192.0.2.9:40"}', '{"client":"-"}', '{"client":"192.0.2.8"}'],
	...['{"time":"2020-01-01T00:00:00Z","level":"error","msg":"other"}', '{"error":"a \\"b\\"\\nc","stack":"x"}'],
	...['{"a":"\\u0041"}', '{"a":1} ', '{"a":1} {"b":2}', '{"a":}', '{}'],
];
const contexts = [
	...['', ', client: 192.0.2.7, server: , request: "GET /a,b HTTP/1.1", host: "shop"', ', client: unix:, server: _'],
	...[', client: 192.0.2.8, request: "GET /"a", b: "c"', ', client: ::1, pid: 7, Server: a', ', client: 192.0.2.9 '],
	', client: "a", referrer: "',
];
const headers: Record<string, (text: string, time: number, n: number) => string> = {
	plain: text => text,
	level: (text, _, n) => `${levelOf(n)} ${text}`,
	log4j: (text, time, n) =>
		`${iso(time).replace('T', ' ').replace('Z', '')} ${levelOf(n)} [pool-${n % 3}] org.shop.Cart - ${text}`,
	bracketed: (text, time, n) => `${iso(time)} [${id(n)}] [${levelOf(n)}] ${text}`,
	queued: (text, time, n) =>
		`${classic(time)} ${id(n)
			.slice(n % 3, 10)
			.toUpperCase()}: ${text}`,
	zap: (text, time, n) =>
		`${iso(time)}\t${levelOf(n)}\tshop\tcart/add.go:${n}\t${text}\t${objects[n % objects.length]}`,
	oneWord: (_, time, n) =>
		`${iso(time)}\t${levelOf(n)}\tstarted${n % 5 === 0 ? ' ' : '\t'}${objects[n % objects.length]}`,
	monolog: (text, time, n) =>
		`[${iso(time)}] app.${levelOf(n)}: ${text} ${n % 3 === 0 ? '[]' : objects[n % objects.length]} ${n % 7 === 0 ? '{"pid":7}' : '[]'}`,
	withObject: (text, time, n) =>
		`${iso(time)} [${levelOf(n)}] [client 192.0.2.1] ${text} ${objects[n % objects.length]}`,
	postgres: (text, time, n) =>
		`${iso(time).replace('T', ' ').replace('Z', ' UTC')} [${n}] ann@shop LOG:  duration: ${n % 9 === 0 ? 'x' : n}.123 ${n % 11 === 0 ? 's' : 'ms'}  ${text}`,
	nginx: (text, time, n) =>
		`${iso(time).slice(0, 19).replace('T', ' ').replaceAll('-', '/')} [${['error', 'info'][n % 2]}] 81#81: *${n} ${text}${contexts[n % contexts.length]}`,
	timeOfDay: (text, time, n) => `${iso(time).slice(11, 19)} ${levelOf(n)} ${text}`,
	device: (text, time, n) => `${classic(time)} %LINK-${n % 8}-UPDOWN: ${text}`,
	glog: (text, time) => `I0102 ${iso(time).slice(11, 23)}456    4312 sync.go:88] ${text}`,
	apache: (text, time, n) =>
		`[Fri Jan 02 ${iso(time).slice(11, 23)}456 2026] [core:error] [pid ${n % 120}] [client ${address(n)}:4000] ${text}`,
	fromHost: (text, time, n) => `${iso(time)} ${address(n)} ${levelOf(n)} ${text}`,
	hostFirst: (text, time, n) => `${address(n)} [${iso(time)}] [${levelOf(n)}] [${address(n + 1)}:80] ${text}`,
	relayed: (text, time, n) => `${classic(time)} ${address(n)} sshd[7]: ${address(n >> 1)} ${text}`,
	dotted: (text, time, n) => `${iso(time).slice(0, 10)} ${address(n)} ${levelOf(n)} ${text}`,
	longTag: (text, time, n) =>
		`${iso(time)} [${'x'.repeat(52)} ${address(n)}] ${levelOf(n)} [${'y'.repeat(52)}${address(n)}] ${text}`,
	json: (msg, time, n) => JSON.stringify({time: iso(time - 200), level: levelOf(n), msg, pid: n}),
	localJson: (msg, time, n) => JSON.stringify({time: iso(time + 3_600_000).slice(0, -1), msg, n}),
	logfmt: (text, time, n) => `time=${iso(time)} level=${levelOf(n)} msg=${JSON.stringify(text)} n=${n}`,
	access: (_, time, n) =>
		`192.0.2.${n % 200} - - [02/Jan/2026:${iso(time).slice(11, 19)} +0000] "GET /a/${n}?b=1&c=2 HTTP/1.1" ${[200, 404, 503][n % 3]} 17 "-" "curl/8" 0.012`,
};

const starts = ['Order 7 was', 'Cache miss for', 'Failed password for ann from', 'Sent', 'Stack', 'db', 'error in'];
const tails = [
	...['placed shard=a took=12ms', '192.0.2.7 port 22 ssh2', 'x', 'said "no" twice', 'café', 'mail 7', 'trace:'],
	...['GET /a 500 3ms', '200 in 3ms', 'a {"id":7}', 'a [2026-01-02 03:04:05]', 'a, referer: http://a/', 'a | /b | 200'],
	...['POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS', 'PROPFIND', 'SELECT'].map(method => `${method} /a 500 3ms`),
	...['a DETAIL:  b', 'a#012b', 'ERROR a', '- a', 'a[7]: b', 'a:', 'a  ', 'a\tb'],
];
const stackLines = [
	'java.lang.IllegalStateException: no stock',
	'\tat org.shop.Cart.add(Cart.java:10)',
	'Caused by: java.io.IOException: closed',
	'Traceback (most recent call last):',
	'  File "job.py", line 3, in run',
	'KeyError: 7',
	'  more text',
	'DETAIL:  Key (id)=(7) exists.',
	'',
];

const line = fc.record({
	n: fc.nat(999),
	pause: fc.oneof({arbitrary: fc.nat(1500), weight: 9}, {arbitrary: fc.nat(600_000), weight: 1}),
	tail: fc.oneof({arbitrary: fc.constant(tails[0]), weight: 2}, {arbitrary: fc.constantFrom(...tails), weight: 1}),
	stack: fc.oneof(
		{arbitrary: fc.constant([]), weight: 14},
		{arbitrary: fc.array(fc.constantFrom(...stackLines), {maxLength: 3}), weight: 1},
	),
});

function logsIn(wrap: (typeof envelopes)[string]) {
	return fc
		.record({
			formats: fc.array(fc.constantFrom(...Object.keys(headers)), {minLength: 1, maxLength: 2}),
			start: fc.constantFrom(...starts),
			lines: fc.array(line, {minLength: 2, maxLength: 40, size: 'max'}),
			newline: fc.constantFrom('\n', '\n', '\r\n'),
		})
		.map(({formats, start, lines, newline}) => {
			let time = Date.parse('2026-01-02T03:13:05Z');
			const texts = lines.flatMap(({n, pause, tail, stack}) => {
				time += pause;
				const first = headers[formats[(n >> 3) % formats.length]](`${start} ${tail}`, time, n);
				return [first, ...stack].map(text => wrap(text, time, n));
			});
			return texts.join(newline) + newline;
		});
}

test.each([
	[
		'valid times after an invalid one',
		['03:04:05', '03:04:05', '33:04:05', '03:04:05', '03:00:05', '03:04:05'].map(
			clock => `2026-01-02 ${clock} [ERROR] no cart`,
		),
	],
	[
		'valid times after one with invalid minutes',
		['04:05.678', '04:05.678', '64:05.678', '04:05.078', '04:05.678'].map(clock => `2026-01-02 03:${clock} INFO up`),
	],
	[
		"dpkg's lines after an odd one",
		['x', 'h=x', 'installed', 'installed', 'installed'].map(
			state => `2026-01-02 03:04:05 status ${state} shop:amd64 1.0`,
		),
	],
	[
		'a refusal behind a time stamp',
		['up', 'up', 'login failed from 192.0.2.7'].flatMap(text =>
			Array(2).fill(`2026-01-02T03:04:05.000123456Z ${text}`),
		),
	],
	[
		'an escaped newline in a head',
		['112', '112', '112', '012', '112'].map(number => `Jan  2 03:04:05 web1 shop[7]: ERROR#${number} no cart today`),
	],
	[
		"glog's lines after one with a broken header",
		['a.go:8', 'a.go', 'a.go:8', 'a.go:8'].map(place => `E0102 03:04:05.678901    4312 ${place}] no cart`),
	],
	[
		'an address that is read as a time',
		['1.0.2.0', '10.12.04.13', '1.0.2.0', '192.0.2.7', '1.0.2.0'].map(text => `2026-01-02 ${text} INFO no cart`),
	],
	[
		'an invalid address after valid ones',
		['192', '192', '192', '992'].map(first => `2026-01-02 03:04:05 ${first}.168.100.200 INFO no cart`),
	],
	['logfmt after plain lines', ['up', 'up', 'level=info msg=a', 'level=info msg=b']],
	[
		'an escaped message after an escaped newline',
		['INFO msg="a#012b"', 'INFO msg="a"', 'WARN msg="a\\tb"'].map(
			text => `Jan  2 03:04:05 web1 shop[7]: level=${text}`,
		),
	],
])('the kernel and the readers agree on %s', (_, lines) => {
	expectRowsAsRead(Buffer.from(`${lines.join('\n')}\n`));
});

describe.each(Object.entries(envelopes))('in the envelope %s', (_, wrap) => {
	test('the kernel gives the rows, the columns and the JSON that the readers give', () => {
		const property = fc.property(logsIn(wrap), text => {
			const bytes = Buffer.from(text);
			expectRowsAsRead(bytes);
			expectColumnsAsParsed(batchOf(bytes));
			expectPrintedAsParsed(batchOf(bytes));
		});
		fc.assert(property, fuzzSettings(20));
	});

	test.each(['level', 'log4j', 'bracketed', 'json', 'logfmt', 'access'])('%s lines are left to the kernel', format => {
		const texts = Array.from({length: 400}, (_, n) => {
			const time = Date.parse('2026-01-02T03:04:05Z') + n * 100;
			// The numbers leave out sshd, whose messages are looked up before any header is sought.
			return `${wrap(headers[format](`Order ${n} was placed shard=a`, time, n), time, n * 3 + 1)}\n`;
		});
		const batch = batchOf(Buffer.from(texts.join('')));
		expect(linesLeftToReaders(batch)).toBeLessThan(60);
		const name = format === 'access' ? 'agent' : 'shard';
		expect(batch.column(name).start.subarray(0, 400)).not.toContain(-1);
		expect(batch.fieldNames()).toContain(name);
		expect(batch.parsedCount).toBeLessThan(20);
	});
});

test('known messages that differ only in their digits are each read as the readers read them', () => {
	const digits = fc.array(fc.constantFrom(...'0011223459'), {minLength: 12, maxLength: 12});
	const property = fc.property(fc.array(digits, {minLength: 3, maxLength: 3}), variants => {
		const lines = knownMessages.flatMap(({app, sample}) => {
			const texts = variants.map(variant => sample.replace(/\d/g, (_, at) => variant[at % variant.length]));
			return [...texts, sample, ...texts].map(
				text => `Jan  2 03:04:05 web1 ${app.split(' ')[0].replace('*', 'shop')}[7]: ${text}\n`,
			);
		});
		// Each program's heads have to be learned, for which a reader has only so much credit.
		for (let from = 0; from < lines.length; from += 70) {
			expectRowsAsRead(Buffer.from(lines.slice(from, from + 70).join('')));
		}
	});
	fc.assert(property, fuzzSettings(3));
});

test.each([
	['a pattern that names a digit', 'cron', ['0', '0', '0', '1', '0'].map(n => `Job a terminated (exit status: ${n})`)],
	[
		'a client that is also the user',
		'sshd',
		['1', '1', '1', '2'].map(n => `Failed password for invalid user 192.0.2.1 from 192.0.2.${n} port 22 ssh2`),
	],
	['an address that is none', 'shop', ['192', '192', '192', '992'].map(n => `the login has failed from ${n}.0.2.1`)],
])('an answer for one message is not taken for the next with %s', (_, app, texts) => {
	expectRowsAsRead(Buffer.from(texts.map(text => `Jan  2 03:04:05 web1 ${app}[7]: ${text}\n`).join('')));
});

test.each([
	['zap', '2026-01-02T03:04:05.678Z\tINFO\tshop\tcart/add.go:41\tOrder placed\t{"shard": "a", "n": N}'],
	['zap, with one word', '2026-01-02T03:04:05.678Z\tINFO\tstarted\t{"shard": "a", "n": N}'],
	['glog', 'I0102 03:04:05.678901       1 sync.go:88] "Order placed" shard="a" n=N'],
	[
		'PostgreSQL',
		'2026-01-02 03:04:05.678 UTC [812] ann@shop LOG:  duration: N.123 ms  statement: SELECT * FROM a WHERE shard=a',
	],
	['nginx', '2026/01/02 03:04:05 [error] 81#81: *N no shard=a, client: 192.0.2.7, request: "GET /N HTTP/1.1"'],
	['Monolog', '[2026-01-02T03:04:05.678901+00:00] app.INFO: Order placed {"shard":"a","n":N} []'],
	['Monolog, with extras', '[2026-01-02T03:04:05.678901+00:00] app.INFO: Order placed {"n":N} {"shard":"a"}'],
	['Monolog, with only extras', '[2026-01-02T03:04:05.678901+00:00] app.INFO: Order N placed [] {"shard":"a"}'],
	['Monolog, with no context', '[2026-01-02T03:04:05.678901+00:00] app.INFO: Order N placed shard=a [] []'],
])('the lines of %s and their fields are left to the kernel', (_, text) => {
	const batch = batchOf(
		Buffer.from(Array.from({length: 400}, (_, n) => `${text.replace(/\bN\b/, String(n))}\n`).join('')),
	);
	expect(linesLeftToReaders(batch)).toBeLessThan(20);
	expect(batch.column('shard').start.subarray(0, 400)).not.toContain(-1);
	expect(batch.parsedCount).toBeLessThan(20);
});

test("a mail server's lines are left to the kernel, though each starts with a new id", () => {
	const texts = Array.from({length: 400}, (_, n) => {
		const queueId = id(n).slice(0, 10).toUpperCase();
		return `Jan  2 03:04:05 web1 postfix/smtp[812]: ${queueId}: to=<ann@example.org>, delay=0.${n}, status=sent\n`;
	});
	expect(linesLeftToReaders(batchOf(Buffer.from(texts.join(''))))).toBeLessThan(20);
});

test('lines that differ in their addresses have few heads', () => {
	const numbers = [1, 22, 203];
	const clients = numbers.flatMap(a => numbers.flatMap(b => numbers.map(c => `192.${a}.${b}.${c}`)));
	const texts = clients.flatMap(client =>
		clients.map(
			peer => `[Fri Jan 02 03:04:05.678901 2026] [core:error] [client ${client}:4000] Connect to ${peer} failed\n`,
		),
	);
	const bytes = Buffer.from(texts.join(''));
	const learnHead = vi.spyOn(HeadTeacher.prototype, 'learnHead');
	expectRowsAsRead(bytes);
	expect(learnHead.mock.calls.length).toBeLessThan(5);
	learnHead.mockRestore();
	expect(linesLeftToReaders(batchOf(bytes))).toBeLessThan(5);
});
