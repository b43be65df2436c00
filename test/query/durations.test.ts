import fc from 'fast-check';
import {expect, test} from 'vitest';
import {startKernel} from '../../source/kernel/kernel.ts';
import {amountsOf} from '../../source/query/amounts.ts';
import {durationsOf} from '../../source/query/derived/duration/index.ts';
import {programUnits} from '../../source/query/derived/duration/programs.ts';
import {elapsedIn} from '../../source/query/derived/duration/words.ts';
import {TIME} from '../../source/query/units.ts';
import {openReader} from '../../source/reading/open.ts';
import {Batch} from '../../source/records/batch.ts';
import {DAY} from '../../source/support/duration.ts';
import {accessLine, appLine, batchOf} from '../helpers/logs.ts';

/** The last record's duration, and the unit that was guessed for it. */
function read(text: string, options = {}) {
	const bytes = Buffer.from(`${text.trimEnd()}\n`);
	const stream = {size: bytes.length, read: (into: Buffer, offset: number) => bytes.copy(into, 0, offset)};
	const reader = openReader({...options, sample: bytes}, stream);
	const batch = Batch.scan({source: 'app.log', live: false, reader}, bytes);
	const {values, origins} = durationsOf(batch);
	return [values[batch.count - 1], origins[0]?.guess];
}

const json = (fields: object) => JSON.stringify({time: '2026-01-02T03:04:05Z', level: 'info', ...fields});

test.each(programUnits)('the unit of $program is known', ({sample: [text, milliseconds]}) => {
	expect(read(text)).toEqual([milliseconds, undefined]);
});

test.each<[string, number, string?]>([
	[json({'@mt': 'Loaded {Count} in {LoadDuration:0.00} seconds', LoadDuration: 42}), 42_000],
	[json({msg: 'Served in 0.42 ms', elapsed: 0.4231}), 0.4231],
	[json({latency: 1500, latency_human: '1.5ms'}), 1.5],
	[
		JSON.stringify({
			log: '{"level":"info","duration":0.42,"time":1767323045}\n',
			stream: 'stdout',
			time: '2026-01-02T03:04:05Z',
		}),
		0.42,
	],
	['{"level":"info","time":"2026-01-02T03:04:05Z","duration":0.42,"message":"served"}', 0.42],
	['2026-01-02T03:04:05.678Z\tinfo\tsynced\t{"elapsed": 12.500431}', 12_500.431],
	[json({category: 'ApplicationGatewayAccessLog', properties: {timeTaken: 20, serverResponseLatency: '20'}}), 20_000],
	[json({Type: 'AppServiceHTTPLogs', TimeTaken: 230_000}), 230_000],
	['INFO  2026-01-02T03:04:05.678Z pid=8 tid=1ab jid=0a1b2c class=MailJob elapsed=45.1: done', 45_100],
	[`${accessLine(0, '192.0.2.7', '/', 504).trim()} 17 id:"a1" response_time:15.001`, 15_001, 's'],
	// A number of the programmer's own, in a library that has a unit for durations.
	['{"level":"info","ts":1767323045.12,"msg":"served","duration":42}', 42, 'ms'],
	['{"time":"2026-01-02T03:04:05Z","level":"INFO","msg":"served","duration":42}', 42, 'ms'],
])('%s', (line, milliseconds, guess) => {
	expect(read(line)).toEqual([milliseconds, guess]);
});

test.each([
	['%T', '3', 3000],
	['%{s}T', '3', 3000],
	['%{ms}T', '250000', 250_000],
	['%{us}T', '1200', 1.2],
	['%T/%D', '3/3250000', 3250],
	['%T %{ms}T', '3 3250', 3250],
	['%{us}T %T', '3250000 3', 3250],
])("Apache's %s", (directives, values, milliseconds) => {
	const customFormats = {mine: {apache: `%h %t %>s ${directives}`}};
	expect(read(`192.0.2.1 [02/Jan/2026:03:04:05 +0000] 200 ${values}`, {customFormats})).toEqual([
		milliseconds,
		undefined,
	]);
});

const elapsedMessages: [string, number][] = [
	['Task shop.mail[0a1b] succeeded in 0.12s: None', 120],
	['Task shop.retry_failed[0a1b] succeeded in 0.12s: None', 120],
	['done: 0.12 sec', 120],
	['Job finished in PT13.3S', 13_300],
	['Import took PT1H2M', 3_720_000],
	['Backup took 1 hour, 2 minutes and 3 seconds', 3_723_000],
	['Sync took 1,5 ms', 1.5],
	['fail: 3.5 sec', 3500],
	['took[2.5s], took_millis[2500]', 2500],
	['Took 0.54 seconds to spawn the instance', 540],
	['apply request took too long (1.2s)', 1200],
	['Started ShopApplication in 3.2 seconds (JVM running for 4.1)', 3200],
	['Performed MailJob (Job ID: 7) from Async(default) in 12.5ms', 12.5],
	['Finished processing batch 7 in 1m30s', 90_000],
	['Copied 3 files, 2 MB in 1 minute 2 seconds', 62_000],
	['1 failed, 2 passed in 0.12s', 120],
	['Done (3.2s)! For help, type "help"', 3200],
	['Job failed after 3.2s', 3200],
	['Executed DbCommand (12ms) [Parameters=[]]', 12],
	['Elapsed time: 250 µs', 0.25],
	['Total time: 4.2 s', 4200],
	['Backup finished in 0:00:01.25', 1250],
	['BUILD SUCCESSFUL in 2s', 2000],
	['--> GET /cart 200 3ms 512b', 3],
	['Sync took 2s, next one in 5m', 2000],
	['Retrying in 5s; the last attempt took 120 ms', 120],
	['Server startup in [1,234] milliseconds', 1234],
	['Successfully completed mail.send(1) job in 0:00:00.012s on worker w1', 12],
	['Error performing MailJob from Async(default) in 12.5ms: RuntimeError', 12.5],
	['MailJob ......... 12.34ms DONE', 12.34],
	['DB loaded from disk: 0.012 seconds', 12],
	['Import took 1,234 s', 1234],
	['Sent the notification of node 7 in 12 ms', 12],
	['Job 7 completed successfully in 12 ms', 12],
];

test.each(elapsedMessages)('"%s" says how long it took', (message, milliseconds) => {
	expect([read(appLine(0, 'info', message))[0], read(json({msg: message}))[0]]).toEqual([milliseconds, milliseconds]);
});

const otherMessages = [
	'retrying in 5s',
	'retrying in PT5S',
	'Started with a timeout of PT30S',
	'Connection failed, retrying in 5s',
	'Task shop.mail[0a1b] retry: Retry in 180s: timeout',
	'Connection closed, reconnecting in 2 seconds',
	'Worker crashed restarting in 5s',
	'Restarting failed worker in 5s',
	'Job scheduled to run in 5m',
	'Queued for delivery, will be sent in 10s',
	'The token issued to ada expires in 3600s',
	'Finished; next run in 30s',
	'Export will be completed in 5m',
	'Request has not completed in 30s',
	'No heartbeat received in 30s',
	'Failed to connect in 5s',
	'5 failed logins in 60s',
	'Served 500 requests in the last 10s',
	'Request timed out after 30s',
	'failed: 30s timeout',
	'Set the lease duration 15s',
	'Last backup finished 5m ago',
	'Sleeping for 5 seconds',
	'Query took longer than 5s',
	'Processed 5 messages',
	'Started at 3:04:05.123',
	'Loaded in 5 steps',
	'Keepalive enabled (30s)',
	'User logged in 5m after signup',
	'Detected 40 errors in 5m',
	'Clock offset is 1.25ms',
	'Latencies: p95 12.5ms',
];

test.each(otherMessages)('"%s" does not', message => {
	expect(read(appLine(0, 'info', message))[0]).toBeNaN();
});

test('a number after the combined format has one unit, by its name and as @duration', () => {
	const batch = batchOf(accessLine(0, '192.0.2.1', '/a', 200).replace('\n', ' 1500\n'));
	expect(['extra', '@duration'].map(name => amountsOf(batch, name, TIME)[0])).toEqual([1.5, 1.5]);
});

test('a field wins over the words', () => {
	expect(read(json({msg: 'query took 3ms', duration_ms: 9}))[0]).toBe(9);
});

test('in a large batch, each message gives the duration that it gives alone', () => {
	startKernel();
	const messages = [
		...elapsedMessages.map(([message]) => message),
		...otherMessages,
		'Café 7 took 12.50 ms, id=0a1b2c3d4e',
	].filter(message => !message.includes('GET'));
	const digits = fc.array(fc.constantFrom(...'0123456789'), {minLength: 7, maxLength: 7});
	const tail = fc.constantFrom(
		'',
		'',
		' ago',
		'.',
		' elapsed',
		' and then it was done in 3s',
		' and then went on in 3s',
	);
	const property = fc.property(fc.array(fc.tuple(digits, tail), {minLength: 8, maxLength: 8}), variants => {
		const texts = variants.flatMap(([variant, ending]) =>
			messages.map(message => message.replace(/\d/g, (_, at) => variant[at % variant.length]) + ending),
		);
		for (const lineOf of [text => appLine(0, 'info', text), text => `${json({msg: `${text}\t`})}\n`]) {
			const batch = batchOf(texts.map(lineOf).join(''));
			const alone = texts.map((_, row) => elapsedIn(batch.record(row).message)?.milliseconds ?? Number.NaN);
			const plausible = alone.map(value => (value < 1000 * DAY ? value : Number.NaN));
			expect([...durationsOf(batch).values.subarray(0, batch.count)]).toEqual(plausible);
		}
	});
	fc.assert(property, {seed: 1, numRuns: 10, endOnFailure: true});
});
