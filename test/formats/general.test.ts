import {describe, expect, test} from 'vitest';
import {layouts} from './layouts.ts';
import {read} from './read.ts';

test.each(layouts)('$program', ({text, level, time, message}) => {
	expect(read(`${text}\n`)).toMatchObject([{level, time, message}]);
});

test('all layouts in one file leave each other alone', () => {
	const records = read(layouts.map(({text}) => `${text}\n`).join(''), {dateOrder: 'mdy'});
	const stated = layouts.filter(({text}) => !/^(?: {2}|26\/|02\.)|STATEMENT:/.test(text));
	for (const {text, level} of stated) {
		expect(records.find(({raw}) => raw.split('\n')[0] === text)?.level, text).toBe(level);
	}
});

describe('a word that could be a level or prose', () => {
	const levelsOf = (...messages) =>
		read(messages.map(message => `2026-01-02 03:04:05 ${message}\n`).join('')).map(({level}) => level);

	test('is a level where the other lines have one in that place', () => {
		expect(levelsOf('info started', 'error opening the cart', 'debug retrying')).toEqual(['info', 'error', 'debug']);
		expect(levelsOf('Shop INFO started', 'Shop ERROR in the cart', 'Mail WARN slow')).toEqual([
			'info',
			'error',
			'warn',
		]);
		expect(levelsOf('shop info started', 'shop error no cart')).toEqual(['info', 'error']);
	});

	test('is prose where they have none', () => {
		expect(levelsOf('started', 'listening', 'debug symbols loaded', 'ready', 'error budget spent')).toEqual(
			Array(5).fill('none'),
		);
	});

	const sentences = [
		'Emergency contact updated',
		'Panic button test passed',
		'Fatal accident report uploaded',
		'Severe weather feed refreshed',
		'Error handling enabled',
		'Warning emails sent',
		'Debug mode is off',
		'Trace exporter started',
		'Critical section entered',
		'Information requested',
		'Emergency SMS sent',
		'panic button held',
	];

	test.each(sentences)('is prose in "%s"', message => {
		expect(read(`2026-01-02 03:04:05 ${message}\n`)).toMatchObject([{level: 'none', message}]);
	});

	test('is prose however many sentences start so', () => {
		expect(new Set(levelsOf(...sentences))).toEqual(new Set(['none']));
		const small = ['job started', 'job started', 'alert rule saved', 'panic button held', 'severe weather ahead'];
		expect(new Set(levelsOf(...small))).toEqual(new Set(['none']));
	});

	test('is a level where most lines start with Information', () => {
		expect(levelsOf('Information up', 'Information ready', 'Error no cart')).toEqual(['info', 'info', 'error']);
	});

	test('is a value in a column where the other lines have no level', () => {
		expect(levelsOf('| ann | cart | saved', '| bob | user | added', '| bob | alert | created')[2]).toBe('none');
		expect(levelsOf('Job started', 'Job started', '| bob | alert | created')[2]).toBe('none');
		expect(levelsOf('| ann | info | saved', '| bob | alert | no disk')).toEqual(['info', 'fatal']);
	});

	test('is prose among levels of another style', () => {
		expect(levelsOf('INFO started', 'error opening the cart', 'WARN slow')).toEqual(['info', 'none', 'warn']);
	});
});

test('a time on a line of its own heads the next line', () => {
	const lines = ['2026-01-02T03:04:05+00:00', 'Log switched', 'Fri Jan 02 03:04:06 2026', 'WARNING: no space', 'Other'];
	expect(read(`${lines.join('\n')}\n`)).toMatchObject([
		{time: '2026-01-02T03:04:05.000Z', level: 'none', message: 'Log switched'},
		{time: '2026-01-02T03:04:06.000Z', level: 'warn', message: 'no space'},
		{time: null, message: 'Other'},
	]);
});

test.each([
	[
		'INFO [shop,4bf92f3577b34da6a3ce929d0e0e4736,00f067aa0ba902b7] a.Cart : saved',
		{trace_id: '4bf92f3577b34da6a3ce929d0e0e4736', span_id: '00f067aa0ba902b7', logger: 'a.Cart'},
	],
	['INFO [3ea4052c-895d-4b64-9e2d-04d64c4d94ab] saved', {request_id: '3ea4052c-895d-4b64-9e2d-04d64c4d94ab'}],
	['INFO [req-17] saved', {request_id: 'req-17'}],
	[
		'INFO [main] [requestId=a1, user=ann] a.Cart - saved',
		{thread: 'main', requestId: 'a1', user: 'ann', logger: 'a.Cart'},
	],
	['[812] 9 INFO cart.go:41: saved', {pid: '812', tid: '9', file: 'cart.go', line: '41'}],
	['[INFO shop::cart] saved', {logger: 'shop::cart'}],
	['[level=info] saved', {}],
])('the header of %s becomes fields', (header, fields) => {
	const [record] = read(`2026-01-02 03:04:05 ${header}\n`);
	expect([record.message, record.fields]).toEqual(['saved', fields]);
});
