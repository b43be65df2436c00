import fc from 'fast-check';
import {expect, test} from 'vitest';
import {exactQuery} from '../../source/query/exact.ts';
import {FieldCheck} from '../../source/query/field-check.ts';
import {compileQuery} from '../../source/query/index.ts';
import {scopeOf} from '../../source/query/scope.ts';
import {parseWhen} from '../../source/query/time.ts';
import {batchOf, START} from '../helpers/logs.ts';

const jsonLines = (records: object[]) =>
	records.map(record => `${JSON.stringify({level: 'info', msg: 'done', ...record})}\n`).join('');
const at = (minutes: number) => new Date(START + minutes * 60_000).toISOString();

const batch = batchOf(
	jsonLines([
		{ts: at(0), took: '5ms', bytes: 999_999, http: {status: 503}, timeout_s: 30},
		{ts: at(30), took: '1.2s', bytes: '1.5MB', http: {status: 200}, request_time: '0.450'},
		{ts: at(45), took: '1m5s', bytes: '2 KiB', http: {status: 5000}, size_kb: 1500},
		{ts: at(24 * 60 + 31), took: '3kB', msg: 'ping time=120ms', 'odd key': 'Abc'},
	]),
	'journal:nginx.service',
);

const matching = (query: string) =>
	[...compileQuery(query, START + 50 * 60_000).select(batch)].flatMap((hit, row) => (hit ? [row] : []));

test.each<[string, number[]]>([
	['took>1s', [1, 2]],
	['took>1m', [2]],
	['took<=1200ms', [0, 1]],
	['took>2', [0, 3]],
	['request_time>400ms', [1]],
	['timeout_s<1m', [0]],
	['@duration>=300ms', [1, 2]],
	['@duration<100', [0]],
	['@duration=5ms,65s', [0, 2]],
	['bytes>1MB', [1]],
	['bytes>=2048B bytes<1MB', [0, 2]],
	['size_kb>1MB', [2]],
	['http.status=5xx', [0]],
	['http.status!=5xx,2xx', [2, 3]],
	['time>=10:30 time<10:45', [1, 3]],
	['time>=-15m', [2, 3]],
	['time>=2024-05-07', [3]],
	['time<2024-05-06 10:30', [0]],
	['time>today 10:00 time<"today 11:00"', [1, 2]],
	['time>100', [3]],
	['time>0.1s', [3]],
	['"odd key"=abc', [3]],
	['"odd key"===abc', []],
	['request_time!=*', [0, 2, 3]],
	['source=nginx took=5ms', [0]],
	['source===nginx', []],
])('%s', (query, rows) => {
	expect(matching(query)).toEqual(rows);
});

test.each([
	['took>1parsec', 'needs a number'],
	['time>=soon', '"soon" is no time'],
	['@duration>1MB', 'is a size'],
])('%s is refused', (query, reason) => {
	expect(() => compileQuery(query)).toThrow(reason);
});

test('the exact query for a value selects that value and no other', () => {
	const piece = fc.constantFrom(...'aA5x ()"/\\*,=é\n\x1b', 'É', 'or', 'xx');
	const values = fc.array(
		fc.option(
			fc.array(piece, {maxLength: 3}).map(parts => parts.join('')),
			{nil: undefined},
		),
		{
			minLength: 1,
		},
	);
	fc.assert(
		fc.property(values, fc.constantFrom('key', 'a b'), (keys, name) => {
			const records = batchOf(jsonLines(keys.map(key => ({[name]: key}))));
			const column = records.column(name);
			const query = compileQuery(exactQuery(name, column.text(0)));
			expect([...query.select(records)]).toEqual(keys.map((_, row) => Number(column.text(row) === column.text(0))));
		}),
		{seed: 3, numRuns: 500},
	);
});

test('an exact query is as plain as it can be, and a very long value goes by its start', () => {
	expect([exactQuery('status', '503'), exactQuery('host', 'web2'), exactQuery('host', 'web2', true)]).toEqual([
		'status=503',
		'host===web2',
		'host=web2',
	]);
	const long = 'é"'.repeat(3000);
	const records = batchOf(jsonLines([{key: long}, {key: 'é"'}]));
	expect([...compileQuery(exactQuery('key', long)).select(records)]).toEqual([1, 0]);
});

// Monday, 12:00 in Berlin.
test.each([
	['03:12', '2024-05-06T01:12:00.000Z'],
	['15:00:30', '2024-05-05T13:00:30.000Z'],
	['3pm', '2024-05-05T13:00:00.000Z'],
	['yesterday 03:12', '2024-05-05T01:12:00.000Z'],
	['Today', '2024-05-05T22:00:00.000Z'],
	['fri 9am', '2024-05-03T07:00:00.000Z'],
	['-15m', '2024-05-06T09:45:00.000Z'],
	['2h ago', '2024-05-06T08:00:00.000Z'],
	['2024-01-02 03:04', '2024-01-02T02:04:00.000Z'],
	['25:00', undefined],
	['yesterday noonish', undefined],
])('the time %s', (text, expected) => {
	const time = parseWhen(text, {zone: 'Europe/Berlin', now: START});
	expect(time && new Date(time).toISOString()).toBe(expected);
});

test('a time of day in --until comes after --since', () => {
	expect(scopeOf({since: '09:50', until: '10:10', tz: 'UTC'}, START).until).toBe(START + 600_000);
	expect(scopeOf({since: 'fri 23:50', until: '00:10', tz: 'UTC'}, START).until).toBe(Date.UTC(2024, 4, 4, 0, 10));
});

test('a field that no record has is named, with the nearest real one', () => {
	const check = new FieldCheck(compileQuery('tokk>1s status=500 -bytse=1 bytes>0 user!=* time>=10:00 zzz=1').fields);
	const other = new FieldCheck(['tokk', 'status', 'bytse', 'bytes', 'zzz']);
	check.add(batchOf('INFO started\n'));
	other.add(batch);
	check.merge(other.save());
	expect(check.notes().sort()).toEqual([
		'no record has the field "bytse"; did you mean "bytes"?',
		'no record has the field "status"; did you mean "http.status"?',
		'no record has the field "tokk"; did you mean "took"?',
		expect.stringMatching(/^no record has the field "zzz"; they have .*took/),
	]);
});

test('a bare number against a field with units gets a note', () => {
	const {fields, unitless} = compileQuery('took>2 timeout_s>2 bytes>1MB');
	const check = new FieldCheck(fields, unitless);
	check.add(batch);
	check.add(batch);
	expect(check.notes()).toEqual(['a bare number ignores the unit of took=5ms; give one, as in took>2s']);
});

test('a range that ends before it starts is refused', () => {
	expect(() => scopeOf({since: '2024-05-06', until: '2024-05-05'}, START)).toThrow('--since is later than --until');
});
