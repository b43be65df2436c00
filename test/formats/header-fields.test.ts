import {expect, test} from 'vitest';
import {read} from './read.ts';

const trace = '4bf92f3577b34da6a3ce929d0e0e4736';
const span = '00f067aa0ba902b7';

test.each([
	['2026-01-02 03:04:05.678 UTC [812] ann@shop FATAL:  no slot', {pid: '812', user: 'ann', database: 'shop'}],
	['2026-01-02 03:04:05.678 UTC [812] [unknown]@[unknown] LOG:  no slot', {pid: '812'}],
	['2026-01-02 03:04:05.678 UTC [812] ann@[unknown] LOG:  no slot', {pid: '812', user: 'ann'}],
	[
		'2026-01-02 03:04:05 UTC:192.0.2.1(51000):a.b@my-shop:[812]:ERROR:  no slot',
		{client: '192.0.2.1', pid: '812', user: 'a.b', database: 'my-shop'},
	],
	['2026-01-02 03:04:05 rabbit@box1 ERROR: no slot', {logger: 'rabbit@box1'}],
	[
		`03:04:05.678 INFO  s.c.Cart#12 TraceID: ${trace} SpanID: ${span} no slot`,
		{logger: 's.c.Cart#12', TraceID: trace, SpanID: span},
	],
	['03:04:05.678 INFO  s.c.Cart#12 TraceID:  SpanID:  no slot', {logger: 's.c.Cart#12'}],
	[`2026-01-02 03:04:05 WARN trace_id=${trace}, span_id=${span} - no slot`, {trace_id: trace, span_id: span}],
])('the header of %s', (text, fields) => {
	const [record] = read(`${text}\n`);
	expect({message: record.message, fields: record.fields}).toEqual({message: 'no slot', fields});
});

test('a short id stays in the message', () => {
	expect(read('2026-01-02 03:04:05 WARN order_id=42 not found\n')[0].message).toBe('order_id=42 not found');
});

test.each(['shop.pay.api', 'shop'])("oslo.log's traceback from %s is part of its error", logger => {
	const request = 'req-0a1b2c3d-1111-4222-8333-444455556666';
	const lines = [
		`[${request} - - - - -] Payment failed`,
		'Traceback (most recent call last):',
		'  File "/srv/pay.py", line 3, in charge',
		'    total = cart["total"]',
		"KeyError: 'total'",
		'',
	];
	const records = read(lines.map(text => `2026-01-02 03:04:05.678 812 ERROR ${logger} ${text}\n`).join(''));
	expect(records).toMatchObject([
		{message: 'Payment failed', fields: {pid: '812', logger, request_id: request}, exception: {type: 'KeyError'}},
	]);
});

test('a slow query with no time and no account has its time in SET timestamp', () => {
	const figures = '# Query_time: 2.5  Lock_time: 0.0\n';
	const text = `${figures}SET timestamp=1767323045;\nselect 1;\n${figures}SET insert_id=5,timestamp=1767323046;\nselect 2;\n`;
	expect(read(text)).toMatchObject([
		{time: '2026-01-02T03:04:05.000Z', message: 'select 1;', fields: {duration: '2.5s'}},
		{time: '2026-01-02T03:04:06.000Z', message: 'select 2;', fields: {duration: '2.5s'}},
	]);
});

test.each([
	['10.0.0.1:5000', '10.0.0.1'],
	['[2001:db8::7]:5000', '2001:db8::7'],
])('the number in %s is a port', (address, client) => {
	expect({...read(`2026-01-02 03:04:05 ${address} INFO cart saved\n`)[0].fields}).toEqual({client, port: '5000'});
});
