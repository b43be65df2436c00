import {describe, expect, test} from 'vitest';
import {read} from './read.ts';

const time = '2026-01-02T03:04:05.678Z';
const one = line => read(`${typeof line === 'string' ? line : JSON.stringify(line)}\n`)[0];

describe('JSON', () => {
	test.each([
		['pino', 'fatal', {level: 60, time: 1_767_323_045_678, msg: 'up'}],
		['bunyan', 'trace', {name: 'shop', level: 10, msg: 'up', time, v: 0}],
		['winston', 'trace', {level: 'verbose', message: 'up', timestamp: time}],
		['winston in colour', 'warn', {level: '\x1b[33mwarn\x1b[39m', message: '\x1b[1mup\x1b[0m', timestamp: time}],
		['zap', 'fatal', {level: 'dpanic', ts: 1_767_323_045.678_9, msg: 'up'}],
		['zap with an exponent', 'info', '{"level":"info","ts":1.767323045678e+09,"msg":"up"}'],
		['slog', 'error', {time: '2026-01-02T04:04:05.678901+01:00', level: 'ERROR+2', msg: 'up'}],
		['structlog', 'warn', {event: 'up', level: 'warning', timestamp: time}],
		['python-json-logger', 'fatal', {asctime: '2026-01-02 03:04:05,678', levelname: 'CRITICAL', message: 'up'}],
		['Python numbers', 'warn', {created: 1_767_323_045.678, levelno: 30, msg: 'up'}],
		[
			'loguru',
			'info',
			{text: 'x\n', record: {level: {name: 'INFO', no: 20}, message: 'up', time: {timestamp: 1_767_323_045.678}}},
		],
		['ECS', 'error', {'@timestamp': time, 'log.level': 'error', message: 'up'}],
		['nested ECS', 'error', {log: {level: 'error'}, '@timestamp': time, event: {kind: 'x'}, message: 'up'}],
		['journald', 'warn', {__REALTIME_TIMESTAMP: '1767323045678901', PRIORITY: '4', MESSAGE: 'up'}],
		[
			'journald with bytes',
			'info',
			{__REALTIME_TIMESTAMP: '1767323045678901', PRIORITY: '6', MESSAGE: [27, 91, 49, 109, 117, 112]},
		],
		['Serilog', 'info', {'@t': time, '@mt': 'up'}],
		['MongoDB', 'warn', {t: {$date: '2026-01-02T03:04:05.678+00:00'}, s: 'W', c: 'NETWORK', msg: 'up'}],
		['GELF', 'error', {short_message: 'up', timestamp: 1_767_323_045.678, level: 3}],
		['Monolog', 'error', {message: 'up', level: 400, level_name: 'ERROR', datetime: time}],
		['log4j 2', 'debug', {instant: {epochSecond: 1_767_323_045.678}, level: 'DEBUG', message: 'up'}],
		['tracing', 'info', {timestamp: time, level: 'INFO', fields: {message: 'up'}}],
		['Google Cloud', 'fatal', {severity: 'EMERGENCY', textPayload: 'up', timestamp: time}],
		['Datadog', 'error', {status: 'error', date: 1_767_323_045_678, message: 'up'}],
		['Nextcloud at 0', 'debug', {reqId: 'a', level: 0, time, app: 'core', message: 'up'}],
		['Nextcloud at 3', 'error', {level: 3, time, message: 'up', reqId: 'a'}],
		['Nextcloud at 4', 'fatal', {reqId: 'a', level: 4, time, message: 'up'}],
		['Fastify, which has a reqId too', 'info', {level: 30, time, reqId: 'a', msg: 'up'}],
		['osquery', 'info', {hostIdentifier: 'a', unixTime: '1767323045.678', severity: '0', message: 'up'}],
		['osquery in numbers', 'error', {hostIdentifier: 'a', unixTime: 1_767_323_045.678, severity: 2, message: 'up'}],
		['PostgreSQL', 'fatal', {timestamp: '2026-01-02 03:04:05.678 UTC', error_severity: 'PANIC', message: 'up'}],
		['PostgreSQL at LOG', 'info', {timestamp: '2026-01-02 03:04:05.678 UTC', error_severity: 'LOG', message: 'up'}],
		['OpenTelemetry', 'warn', {timeUnixNano: '1767323045678000000', severityNumber: 16, body: {stringValue: 'up'}}],
		['OpenTelemetry at 1', 'trace', {Timestamp: time, SeverityNumber: 1, Body: 'up'}],
		['OpenTelemetry at 0', 'none', {time, severity_number: 0, body: 'up'}],
		['OpenTelemetry by name', 'error', {time, severityNumber: 'SEVERITY_NUMBER_ERROR2', body: 'up'}],
		['OpenTelemetry with text', 'error', {time, severityNumber: 9, severityText: 'ERROR', body: 'up'}],
		['Kibana', 'error', {type: 'log', '@timestamp': time, tags: ['status', 'plugin:a', 'error'], message: 'up'}],
		['Kibana warning', 'warn', {type: 'log', '@timestamp': time, tags: ['warning', 'process'], message: 'up'}],
		['tags beside a level', 'info', {'@timestamp': time, tags: ['error'], level: 'info', message: 'up'}],
		['tags of some data', 'none', {time, tags: ['critical'], message: 'up'}],
		['spaces', 'info', `{ "time" : "${time}" , "ctx" : { } , "level" : "info" , "msg" : "up" }`],
		['a duration called time', 'info', {time: 12.5, ts: time, level: 'info', msg: 'up'}],
		['a priority that is no level', 'none', {time, priority: 1, status: 'failed', msg: 'up'}],
		['a level inside the data', 'none', {time, job: {level: 'error'}, list: [{level: 'error'}], msg: 'up'}],
		['escaped slashes', 'info', '{"time":"2026\\/01\\/02 03:04:05.678","level":"info","msg":"\\u0075p"}'],
	])('%s', (name, level, line) => {
		const format = name.startsWith('journald') ? 'journal' : 'json';
		expect(one(line)).toMatchObject({time, level, message: 'up', format});
	});

	test('keeps values as they are written', () => {
		const {fields} = one(
			'{"msg":"up","id":12345678901234567890,"tags":["a]", {"b":1}],"ok":true,"no":null,"__proto__":"x"}',
		);
		expect(Object.entries(fields)).toEqual([
			['id', '12345678901234567890'],
			['tags', '["a]", {"b":1}]'],
			['ok', 'true'],
			['no', 'null'],
			['__proto__', 'x'],
		]);
	});

	test('a stack in a field is the body', () => {
		expect(one({level: 50, msg: 'up', err: {stack: 'Error: x\n    at a (a.js:1:2)'}}).body).toEqual([
			'Error: x',
			'    at a (a.js:1:2)',
		]);
	});

	test('an error stands in for a missing message, with the other fields', () => {
		expect(one({level: 'error', error: 'no pool', db: 'a'}).message).toBe('error="no pool" db=a');
	});

	test("Caddy's requests are web records", () => {
		const request = {remote_ip: '192.0.2.1', method: 'GET', uri: '/q?x=1'};
		expect(one({level: 'error', ts: 1_767_323_045.678, msg: 'handled request', request, status: 502})).toMatchObject({
			level: 'error',
			message: 'GET /q?x=1 502 handled request',
			fields: {client: '192.0.2.1', method: 'GET', path: '/q', status: '502'},
		});
	});

	test('a request with no level takes that of its status', () => {
		const record = one({
			time_local: '02/Jan/2026:03:04:05 +0000',
			remote_addr: '192.0.2.1',
			request: 'PUT /a HTTP/1.1',
			status: '404',
		});
		expect(record).toMatchObject({level: 'warn', message: 'PUT /a 404', fields: {client: '192.0.2.1', path: '/a'}});
	});

	const client = '192.0.2.7';
	test.each([
		[
			'Traefik',
			{ClientHost: client, RequestMethod: 'GET', RequestPath: '/a?b', level: 'info', msg: ''},
			'DownstreamStatus',
		],
		['pino-http', {level: 30, req: {method: 'GET', url: '/a?b', remoteAddress: client}, msg: 'done'}, 'res.statusCode'],
		['Kibana', {method: 'GET', req: {url: '/a', remoteAddress: client}, message: 'GET /a 2ms'}, 'statusCode'],
		['slog', {level: 'INFO', msg: 'served', method: 'GET', path: '/a', remote_addr: `${client}:5100`}, 'status'],
		['Google Cloud', {httpRequest: {requestMethod: 'GET', requestUrl: '/a', remoteIp: client}}, 'httpRequest.status'],
		['Envoy', {method: 'GET', path: '/a', x_forwarded_for: `${client}, 192.0.2.9`}, 'response_code'],
	])('a request of %s', (_, line, statusKey) => {
		const fields = {client, method: 'GET', path: '/a', status: '502'};
		expect(one({...line, [statusKey]: 502})).toMatchObject({level: 'error', fields});
	});

	test.each([
		['info', 404, 'info'],
		['debug', 503, 'error'],
		['warn', 500, 'error'],
		['fatal', 500, 'fatal'],
		['error', 200, 'error'],
	])('a request logged at %s with status %i is at %s, and keeps its message', (level, status, expected) => {
		expect(one({level, msg: 'done', method: 'GET', path: '/a?b=1', status})).toMatchObject({
			level: expected,
			message: 'done',
			fields: {path: '/a', query: 'b=1'},
		});
	});

	test.each([
		[{client_ip: '192.0.2.7'}, '192.0.2.7'],
		[{remote_addr: '[2001:db8::1]:5100'}, '2001:db8::1'],
		[{remote_addr: '2001:db8::1'}, '2001:db8::1'],
		[{client: 'shop, version 2'}, 'shop, version 2'],
		[{ip: '192.0.2.7'}, undefined],
	])('the client of a record with %j', (fields, expected) => {
		expect(one({level: 'warn', msg: 'disk is slow', ...fields}).fields.client).toBe(expected);
	});

	test('a line that was cut off keeps its level, and spoils no other', () => {
		const records = read(
			'{"level":"info","msg":"a"}\n{"level":"error","msg":"b\n{broken\n{"level":"warn","msg":"c"}\n',
		);
		expect(records.map(({level, message}) => `${level} ${message}`)).toEqual([
			'info a',
			'error {"level":"error","msg":"b',
			'none {broken',
			'warn c',
		]);
	});

	test('depth and keys are bounded', () => {
		const deep = one(`{"a":${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)},"level":"warn","msg":"up"}`);
		expect([deep.level, deep.message, Object.keys(deep.fields).length]).toEqual(['warn', 'up', 1]);
		const wide = one({
			...Object.fromEntries(Array.from({length: 50_000}, (_, index) => [`k${index}`, 1])),
			level: 'warn',
			msg: 'up',
		});
		expect([wide.level, wide.message, Object.keys(wide.fields).length]).toEqual(['warn', 'up', 1000]);
	});
});

describe('logfmt', () => {
	test.each([
		[`ts=${time} caller=main.go:41 level=error msg="said \\"level=info\\""`, 'error', 'said "level=info"'],
		[`t=${time} lvl=eror msg=no cart at all id=7`, 'error', 'no cart at all'],
		[`level=warn time="2026-01-02 03:04:05.678" queue=mail`, 'warn', 'queue=mail'],
		['date=2026-01-02 time=03:04:05.678 level=notice msg="up"', 'info', 'up'],
		[`${time} level=warn msg="cart is stale" id=7`, 'warn', 'cart is stale'],
		[`${time} at=info method=GET path="/a?b" fwd="192.0.2.1" status=200`, 'info', 'GET /a?b 200'],
		[`time=${time} level=info cart was saved`, 'info', 'cart was saved'],
		[`Jan  2 03:04:05 web1 dockerd[7]: time="${time}" level=error msg="no such image"`, 'error', 'no such image'],
	])('%s', (line, level, message) => {
		expect(one(line)).toMatchObject({level, message, time: line.startsWith('Jan') ? '2026-01-02T03:04:05.000Z' : time});
	});

	test('pairs that state nothing are a plain line', () => {
		expect(one('x=1 is the answer')).toMatchObject({format: 'plain', level: 'none', message: 'x=1 is the answer'});
	});
});
