import fc from 'fast-check';
import {expect, test} from 'vitest';
import {quote} from '../../source/query/exact.ts';
import {compileQuery} from '../../source/query/index.ts';
import {QueryError} from '../../source/query/parse.ts';
import {scopeOf} from '../../source/query/scope.ts';
import {accessLine, appLine, batchOf, START} from '../helpers/logs.ts';

const batch = batchOf(
	[
		accessLine(0, '192.0.2.1', '/api/cart?x=1', 200),
		accessLine(1, '192.0.2.10', '/home', 404),
		accessLine(2, '192.0.2.1', '/api/pay', 503),
		`${appLine(3, 'error', 'Timeout after 30 s user=ada')}\tat com.example.Pool.take(Pool.java:7)\n`,
		appLine(4, 'debug', 'two words, Ärger'),
		'{"level":"fatal","msg":"caf\\u00e9 \\"shut\\"","took":12.5,"http":{"route":"/a b"}}\n',
		'no level here\n',
	].join(''),
	'/var/log/app-1.log',
);

const matching = (query: string) => [...compileQuery(query).select(batch)].flatMap((hit, row) => (hit ? [row] : []));

test.each<[string, number[]]>([
	['timeout', [3]],
	['Timeout', [3]],
	['TIMEOUT', []],
	['pool.java', [3]],
	['ärger', [4]],
	['café', [5]],
	['"two words"', [4]],
	['words two', [4]],
	['"words two"', []],
	['/after \\d+ s/', [3]],
	['/api/cart', [0]],
	['level>=warn', [1, 2, 3, 5]],
	['level<info', [4]],
	['level=error,fatal', [2, 3, 5]],
	['level=none', [6]],
	['status>=500', [2]],
	['status=4xx', [1]],
	['client=192.0.2.1', [0, 2]],
	['client!=192.0.2.1 status>0', [1]],
	['path~^/api', [0, 2]],
	['source=app* level=debug', [4]],
	['source=web*', []],
	['user=ada', [3]],
	['took>12', [5]],
	['http.route="/a b"', [5]],
	['timeout or status=404', [1, 3]],
	['api -cart', [2]],
	['not (level>=info or level=debug)', [6]],
	['api status=503 or here', [2, 6]],
])('%s', (query, rows) => {
	expect(matching(query)).toEqual(rows);
});

test.each<[string, number, string]>([
	['a (b', 2, 'never closed'],
	['a )', 2, 'closes nothing'],
	['a or', 4, 'expected a word'],
	['x "open', 2, 'never closed'],
	['level>=loud', 7, '"loud" is no level'],
	['status>abc', 7, 'needs a number'],
	['status=', 7, 'expected a value'],
	['a /(/', 2, 'wrong regex'],
	['/(a)\\1/', 0, 'not supported'],
])('points at the fault in %s', (query, at, reason) => {
	expect(() => compileQuery(query)).toThrow(expect.objectContaining({at, reason: expect.stringContaining(reason)}));
});

test('a regex that would backtrack for ever still ends', () => {
	expect([...compileQuery('/(a+)+$/').select(batchOf(`${'a'.repeat(50_000)}!\n`))]).toEqual([0]);
});

test('any text is a query or a QueryError', () => {
	const text = fc.array(fc.constantFrom(...'ab ()"/\\-=~<,*[1', 'or', 'not', 'level')).map(parts => parts.join(''));
	fc.assert(
		fc.property(text, query => {
			try {
				expect(compileQuery(query).select(batch)).toHaveLength(batch.count);
			} catch (error) {
				expect(error).toBeInstanceOf(QueryError);
			}
		}),
		{seed: 5, numRuns: 1000},
	);
});

test('a quoted value finds exactly the record it came from', () => {
	const value = fc.array(fc.constantFrom(...'aB ()"/\\-=~<,*é', 'or'), {minLength: 1}).map(parts => parts.join(''));
	fc.assert(
		fc.property(value, text => {
			const records = batchOf(
				[text, `${text}x`].map(key => `${JSON.stringify({level: 'info', msg: '0', key})}\n`).join(''),
			);
			expect([...compileQuery(`key=${quote(text)}`).select(records)]).toEqual([1, 0]);
			expect(compileQuery(quote(text)).select(records)[0]).toBe(1);
		}),
		{seed: 6, numRuns: 500},
	);
});

test('a text term finds what a plain search of each record finds', () => {
	const text = (minLength: number) =>
		fc.array(fc.constantFrom(...'abAB1[{é'), {minLength, maxLength: minLength + 5}).map(parts => parts.join(''));
	fc.assert(
		fc.property(fc.array(text(4), {minLength: 1}), text(1), (texts, term) => {
			const raws = texts.map(one => `x${one}`);
			const expected = raws.map(raw => Number((/[AB]/.test(term) ? raw : raw.toLowerCase()).includes(term)));
			expect([...compileQuery(`"${term}"`).select(batchOf(raws.map(raw => `INFO ${raw}\n`).join('')))]).toEqual(
				expected,
			);
		}),
		{seed: 8, numRuns: 1000},
	);
});

test('--since and --until take spans and dates', () => {
	expect(scopeOf({since: '15m', until: '2024-05-06 12:00', tz: 'Europe/Berlin'}, START)).toMatchObject({
		since: START - 900_000,
		until: START,
	});
	expect(scopeOf({since: '2024-05-06', tz: 'UTC'}).since).toBe(Date.UTC(2024, 4, 6));
	expect(() => scopeOf({since: 'soon'})).toThrow('--since: "soon" is neither a date');
	expect(() => scopeOf({since: '1m', until: '2m'})).toThrow('later than');
});
