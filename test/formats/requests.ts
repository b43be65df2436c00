const TIME = '2026-01-02T03:04:05.000Z';
const client = '192.0.2.7';

/** A failed `GET /cart` as each program writes it, and what else the line has to give. */
export const requests = [
	['uvicorn', 'INFO:     192.0.2.7:4000 - "GET /cart HTTP/1.1" 500 Internal Server Error', null, {client}],
	['uvicorn over IPv6', 'INFO:     2001:db8::1:54321 - "GET /cart HTTP/1.1" 500', null, {client: '2001:db8::1'}],
	[
		'uvicorn with a time',
		'2026-01-02 03:04:05,000 - uvicorn.access - INFO - 192.0.2.7:4000 - "GET /cart HTTP/1.1" 500',
		TIME,
		{client, logger: 'uvicorn.access'},
	],
	[
		'werkzeug',
		'INFO:werkzeug:192.0.2.7 - - [02/Jan/2026 03:04:05] "GET /cart HTTP/1.1" 500 -',
		TIME,
		{client, logger: 'werkzeug'},
	],
	[
		'gunicorn',
		'[2026-01-02 03:04:05 +0000] [812] [INFO] 192.0.2.7 - ann [02/Jan/2026:03:04:05 +0000] "GET /cart HTTP/1.1" 500 12 "-" "curl/8" 0.123',
		TIME,
		{client, pid: '812', user: 'ann', bytes: '12', agent: 'curl/8', extra: '0.123'},
	],
	['php-fpm', '192.0.2.7 - ann 02/Jan/2026:03:04:05 +0000 "GET /cart" 500', TIME, {client, user: 'ann'}],
	[
		'php-fpm with figures',
		'- -  02/Jan/2026:03:04:05 +0000 "GET /cart" 500 /srv/index.php 12.345 2048 50.00%',
		TIME,
		{duration: '12.345ms', file: '/srv/index.php'},
	],
	['morgan, tiny', 'GET /cart 500 148 - 12.3 ms', null, {bytes: '148', duration: '12.3ms'}],
	['morgan, short', '::ffff:192.0.2.7 - ann GET /cart HTTP/1.1 500 148 - 12.3 ms', null, {client, duration: '12.3ms'}],
	['morgan, coloured', '\x1b[0mGET /cart \x1b[31m500\x1b[0m 12.345 ms - 148\x1b[0m', null, {duration: '12.345ms'}],
	['koa', '--> GET /cart 500 12ms 21b', null, {duration: '12ms'}],
	[
		'lograge',
		'I, [2026-01-02T03:04:05.000000 #812]  INFO -- : method=GET path=/cart status=500 duration=12.3',
		TIME,
		{duration: '12.3'},
	],
	[
		'nginx, ISO time first',
		'2026-01-02T03:04:05+00:00 192.0.2.7 "GET /cart HTTP/1.1" 500 12 "-" "curl/8" rt=0.123',
		TIME,
		{client, rt: '0.123'},
	],
	[
		'nginx, local time first',
		'[02/Jan/2026:03:04:05 +0000] 192.0.2.7 "GET /cart HTTP/1.1" 500 12',
		TIME,
		{client, bytes: '12'},
	],
	[
		'nginx, no quotes',
		'02/Jan/2026:03:04:05 +0000 192.0.2.7 example.org GET /cart HTTP/1.1 500 12 0.004',
		TIME,
		{client, extra: '0.004'},
	],
	[
		'nginx, status first',
		'2026-01-02T03:04:05+00:00 example.org 192.0.2.7 500 0.123 "GET /cart HTTP/1.1" "curl/8"',
		TIME,
		{client},
	],
	['nginx, columns', '2026-01-02T03:04:05+00:00|192.0.2.7|GET|/cart|500|12|0.004', TIME, {client, bytes: '12'}],
	[
		'Nginx Proxy Manager, fallback',
		'[02/Jan/2026:03:04:05 +0000] 500 - GET http example.org "/cart" [Client 192.0.2.7] [Length 150] [Gzip -] "curl/8" "-"',
		TIME,
		{client, vhost: 'example.org'},
	],
	['Tornado', '[I 260102 03:04:05 web:2246] 500 GET /cart (192.0.2.7) 12.34ms', TIME, {client, duration: '12.34ms'}],
	["PHP's own server", '[Fri Jan  2 03:04:05 2026] 192.0.2.7:51000 [500]: GET /cart', TIME, {client}],
	[
		'chi',
		'2026/01/02 03:04:05 "GET /cart HTTP/1.1" from 192.0.2.7:5000 - 500 12B in 1.2ms',
		TIME,
		{client, duration: '1.2ms'},
	],
	[
		'Serilog',
		'2026-01-02 03:04:05.000 +00:00 [INF] HTTP GET /cart responded 500 in 12.3456 ms',
		TIME,
		{duration: '12.3456ms'},
	],
	[
		'log4j',
		'2026-01-02 03:04:05,000 INFO  [main] org.shop.Web - GET /cart 500 12ms request_id=a1',
		TIME,
		{duration: '12ms', request_id: 'a1', thread: 'main'},
	],
	[
		'uvicorn in syslog',
		'Jan  2 03:04:05 10.0.0.9 shop[8]: INFO:     192.0.2.7:4000 - "GET /cart HTTP/1.1" 500',
		TIME,
		{client, host: '10.0.0.9'},
	],
	['morgan in syslog', '<14>Jan  2 03:04:05 web1 shop[8]: GET /cart 500 12.345 ms - 148', TIME, {app: 'shop'}],
].map(([program, text, time, fields]) => ({program, text, time, fields}));
