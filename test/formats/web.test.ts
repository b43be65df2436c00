import {expect, test} from 'vitest';
import {read} from './read.ts';

const at = '[02/Jan/2026:03:04:05 +0000]';

test.each([
	[`192.0.2.1 - - ${at} "GET / HTTP/1.0" 200 -`, 'info', 'GET / 200', {client: '192.0.2.1', path: '/'}],
	[`::1 - - ${at} "OPTIONS * HTTP/2" 301 0`, 'info', 'OPTIONS * 301', {client: '::1', path: '*', protocol: 'HTTP/2'}],
	[`[2001:db8::1] - - ${at} "GET /a" 404 0`, 'warn', 'GET /a 404', {client: '[2001:db8::1]', path: '/a'}],
	[
		`example.org:80 192.0.2.1 - - ${at} "-" 408 0 "-" "-"`,
		'warn',
		'- 408',
		{vhost: 'example.org:80', client: '192.0.2.1'},
	],
	[`192.0.2.1 - - ${at} "" 400 0 "-" "-"`, 'warn', '400', {status: '400'}],
	[
		`192.0.2.1 - Ann Lee ${at} "GET /a b HTTP/1.1" 400 5`,
		'warn',
		'GET /a b 400',
		{client: '192.0.2.1', user: 'Ann Lee'},
	],
	[`192.0.2.1 - - ${at} "GET /\\" 200 \\" HTTP/1.1" 500 5`, 'error', 'GET /\\" 200 \\" 500', {status: '500'}],
	[`192.0.2.1 - - ${at} "GET /"x" HTTP/1.1" 500 5`, 'error', 'GET /"x" 500', {status: '500'}],
	[
		`192.0.2.1,192.0.2.2 - - ${at} "GET / HTTP/1.1" 200 5`,
		'info',
		'GET / 200',
		{client: '192.0.2.1', forwarded: '192.0.2.1,192.0.2.2'},
	],
	[
		`192.0.2.1 - - ${at} "GET / HTTP/1.1" 200 5 "-" "a \\"b\\"" "192.0.2.7, 192.0.2.8" 0.003`,
		'info',
		'GET / 200',
		{agent: 'a \\"b\\"', forwarded: '192.0.2.7, 192.0.2.8', extra: '0.003'},
	],
	[
		`192.0.2.1 - - ${at} "GET / HTTP/1.1" 200 5 "-" "x" 4bf92f3577b34da6a3ce929d0e0e4736 status=7`,
		'info',
		'GET / 200',
		{request_id: '4bf92f3577b34da6a3ce929d0e0e4736', status: '200'},
	],
	[
		`"192.0.2.1, 192.0.2.2" - - ${at} "GET / HTTP/1.1" 200 5`,
		'info',
		'GET / 200',
		{client: '192.0.2.1', forwarded: '192.0.2.1, 192.0.2.2'},
	],
	[
		`${at} example.org 192.0.2.1 0.003 "GET /a HTTP/1.1" 404 5`,
		'warn',
		'GET /a 404',
		{client: '192.0.2.1', path: '/a'},
	],
	['2026-01-02T03:04:05Z|2001:db8::1|"PUT /a HTTP/2.0"|500', 'error', 'PUT /a 500', {client: '2001:db8::1'}],
	['2026-01-02 03:04:05 the proxy got "GET /a HTTP/1.1" 500', 'none', 'the proxy got "GET /a HTTP/1.1" 500', {}],
	['[02/Jan/2026 03:04:05] "POST /cart HTTP/1.1" 500 145', 'error', 'POST /cart 500', {path: '/cart', bytes: '145'}],
	[
		`Jan  2 03:04:05 web1 nginx: 192.0.2.1 - - ${at} "GET / HTTP/1.1" 502 5`,
		'error',
		'GET / 502',
		{host: 'web1', client: '192.0.2.1'},
	],
	[`<190>Jan  2 03:04:05 web1 nginx: 192.0.2.1 - - ${at} "GET / HTTP/1.1" 502 5`, 'error', 'GET / 502', {app: 'nginx'}],
	[
		'[GIN] 2026/01/02 - 03:04:05 | 500 |    1.2ms |       192.0.2.1 | POST     "/cart?x=1"',
		'error',
		'POST /cart?x=1 500',
		{client: '192.0.2.1', path: '/cart'},
	],
	[
		'1767323045.000    120 192.0.2.1 TCP_MISS/503 4103 GET http://example.org/a - HIER_NONE/- text/html',
		'error',
		'GET http://example.org/a 503',
		{client: '192.0.2.1', cache: 'TCP_MISS'},
	],
	[
		'https 2026-01-02T03:04:05.000123Z app/lb/1 192.0.2.1:51000 10.0.0.1:80 0.0 0.1 0.0 502 502 34 366 "GET https://example.org:443/a HTTP/1.1" "curl/8" - -',
		'error',
		'GET https://example.org:443/a 502',
		{client: '192.0.2.1'},
	],
])('%s', (line, level, message, fields) => {
	expect(read(`${line}\n`)).toMatchObject([{time: '2026-01-02T03:04:05.000Z', level, message, fields}]);
});

test('a W3C log is read by its own list of fields, in UTC', () => {
	const fields = '#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query c-ip cs(User-Agent) sc-status time-taken';
	const records = read(
		`#Version: 1.0\r\n${fields}\r\n2026-01-02 03:04:05 10.0.0.1 GET /a x=1 192.0.2.1 curl/8 500 15\r\n`,
		{timeZone: 'Asia/Tokyo'},
	);
	expect(records.map(({level}) => level)).toEqual(['none', 'none', 'error']);
	expect(records[2]).toMatchObject({
		time: '2026-01-02T03:04:05.000Z',
		message: 'GET /a?x=1 500',
		format: 'w3c',
		fields: {client: '192.0.2.1', agent: 'curl/8', time_taken: '15'},
	});
});

test.each([
	[
		'[core:error] [pid 7] (13)Permission denied: [client 192.0.2.1:80] AH00035: denied',
		'(13)Permission denied: [client 192.0.2.1:80] AH00035: denied',
		{client: '192.0.2.1'},
	],
	[
		'[ssl:trace3] [pid 7:tid 9] ssl_io.c(41): [client ::1:51000] read',
		'read',
		{file: 'ssl_io.c', client: '::1', port: '51000'},
	],
	['[error] [client 2001:db8::1] [sda] is slow', '[sda] is slow', {client: '2001:db8::1'}],
])('an Apache error: %s', (rest, message, fields) => {
	expect(read(`[Fri Jan 02 03:04:05 2026] ${rest}\n`)).toMatchObject([{format: 'apache-error', message, fields}]);
});
