import fc from 'fast-check';
import {describe, expect, test} from 'vitest';
import {labelsIn} from '../../source/formats/fields/labels.ts';
import {knownMessages} from '../../source/formats/known/list.ts';
import {formats} from '../../source/formats/list.ts';
import {layoutFormats} from '../../source/formats/named/layout-list.ts';
import {wrappers} from '../../source/formats/wrappers/index.ts';
import {startKernel} from '../../source/kernel/kernel.ts';
import {durationsOf, hintsAtDuration} from '../../source/query/derived/duration/index.ts';
import {hintsAtRoute} from '../../source/query/derived/route.ts';
import {Batch} from '../../source/records/batch.ts';
import {hasValue} from '../../source/records/columns/column.ts';
import {Miner} from '../../source/stats/groups/miner.ts';
import {FieldHints} from '../../source/stats/statistics/field-hints.ts';
import {Stats} from '../../source/stats/stats.ts';
import {inSyslog, readerFor} from '../formats/read.ts';

startKernel();

function batchOf(text) {
	const bytes = Buffer.from(`${text}\n`);
	return Batch.scan({source: 'app.log', live: false, reader: readerFor(bytes)}, bytes);
}

const messages = [
	'Served took=1.2s',
	'Served duration_µs=1200',
	...['usecs', 'milli', 'second', 'nanoseconds', 'QTime', 'serveTime', 'db.rtt'].map(name => `Served (${name}=12)`),
	'dyno=web.1 connect=1ms service=18ms',
	'{"msg": "Served", "time used": "12ms"}',
	'{"msg": "Served", "duration (s)": 12, "http": {"target": "/cart"}}',
	'Served http.request.duration-ms=12 url=https://shop.example/cart',
	'Served path="/cart" elapsedMs=3',
	'{"responseTime" : 12, "req": {"url": "/cart"}}',
	'Started GET "/cart" for 192.0.2.1 at 2026-01-02 03:04:05 +0000',
];
const lines = [
	...[...formats, ...layoutFormats, ...wrappers].flatMap(({samples}) => samples.map(({text}) => text)),
	...knownMessages.map(inSyslog),
	...messages.flatMap(message => [
		`2026-01-02 03:04:05,678 [main] INFO shop.Server - ${message}`,
		`Jan  2 03:04:05 web1 shop[7]: ${message}`,
		message,
	]),
];

describe.each([
	['duration', hintsAtDuration, batch => durationsOf(batch).origins.length > 0],
	['route', hintsAtRoute, batch => hasValue(batch.column('@route'))],
])('the hint of a %s', (_, hint, hasField) => {
	const mayHave = line => new FieldHints(hint).mayHave(batchOf(line));

	test('passes every record that has one', () => {
		const having = lines.filter(line => hasField(batchOf(line)));
		expect(having.length).toBeGreaterThan(15);
		expect(having.filter(line => !mayHave(line))).toEqual([]);
	});

	test('spares a record that has none', () => {
		expect(mayHave('2026-01-02 03:04:05,678 [main] INFO shop.Server - A path took time user=ann')).toBe(false);
	});
});

test('the labels hold each name once', () => {
	expect(labelsIn(batchOf('03:04:05 a=1 "b c" : 2 a=3\n03:04:06 a=4 (c.d:5)'))).toEqual(['a', 'b c', 'c.d']);
});

test('the labels hold every name of any text', () => {
	const texts = fc.string({unit: fc.constantFrom(...'abc_1 =:"\n'), minLength: 1, maxLength: 300, size: 'max'});
	const property = fc.property(texts, text => {
		const labels = labelsIn(batchOf(`x${text}`));
		for (const [label] of `x${text}`.matchAll(/\w*[a-z_](?= ?[=:])/g)) {
			expect(labels).toContain(label);
		}
	});
	fc.assert(property, {seed: 1, numRuns: 200});
});

test.each([
	['in a message', 'ERROR save failed err="no route" client=192.0.2.7', 'no route'],
	['in a header', 'ERROR [err=closed] save failed client=192.0.2.7', 'closed'],
	['after a message', 'ERROR save failed client=192.0.2.7 {"error":{"message":"no route"}}', 'no route'],
	['nowhere', 'ERROR an error. Saving failed client=192.0.2.7', ''],
])('the labels that the screen lists hide no client, and no error %s', (_, text, cause) => {
	const stats = new Stats(new Miner(), 'screen');
	stats.add(batchOf(`2026-01-02 03:04:05 INFO up took=1ms\n2026-01-02 03:04:06 ${text}`));
	expect(stats.groups.list(-1).map(({group}) => group.cause)).toEqual([cause]);
	expect(stats.problemClients.top(5)).toEqual([{value: '192.0.2.7', count: 1}]);
});
