import {createHook} from 'node:async_hooks';
import {expect, test} from 'vitest';
import {run, scratch, until} from '../../helpers/cli.ts';
import {numbered, runStream, serve} from '../../helpers/streams.ts';
import {startBroker} from './broker.ts';

test('following shows new messages only, joins no group and lets the broker create nothing', async () => {
	const broker = await startBroker(2);
	broker.produce(0, ['old']);
	const {lines, reaches} = await runStream(broker.url);
	await reaches('reading');
	broker.produce(0, ['new\n']);
	broker.produce(1, ['two\nlines']);
	expect(await lines(3)).toEqual(['new', 'two', 'lines']);
	expect(new Set(broker.requests.map(({key}) => key))).toEqual(new Set([18, 3, 2, 1]));
	expect(new Set(broker.requests.filter(({key}) => key === 3).map(({body}) => body.at(-1)))).toEqual(new Set([0]));
});

test('with --from-start, what was there is not live', async () => {
	const broker = await startBroker(1);
	broker.produce(0, numbered(0, 5));
	const {lines, reaches, sink} = await runStream(broker.url, {fromStart: true});
	await reaches('reading');
	broker.produce(0, ['new']);
	await lines(6);
	expect(sink.liveLines()).toEqual(['new']);
});

test('without following it stops at the end as it was, and merges the partitions by time', async () => {
	const broker = await startBroker(3);
	const lines = numbered(0, 30_000).map((line, index) => `${new Date(index * 1000).toISOString()} INFO ${line}`);
	for (const id of [0, 1, 2]) {
		broker.produce(
			id,
			lines.filter((_, index) => index % 3 === id),
		);
	}

	const {stdout} = await run(['print', broker.url]);
	expect(stdout === `${lines.join('\n')}\n`).toBe(true);
	const {done, sink} = await runStream(broker.url, {follow: false}, {beforeWrite: () => broker.produce(0, ['late'])});
	await done;
	expect(sink.lines()).toHaveLength(30_000);
});

test('a partition that is added later is read from its start', async () => {
	const broker = await startBroker(1);
	const {lines, reaches, sink} = await runStream(broker.url);
	await reaches('reading');
	broker.addPartition();
	broker.produce(1, ['added']);
	await lines(1);
	expect(sink.liveLines()).toEqual(['added']);
});

test('a partition with no leader is named, while the others go on', async () => {
	const broker = await startBroker(2);
	const {lines, reaches} = await runStream(broker.url);
	await reaches('reading');
	broker.partitions[0]!.isOffline = true;
	expect(await reaches('retrying')).toBe('no leader for partition 0');
	broker.produce(1, ['goes on']);
	expect(await lines(1)).toEqual(['goes on']);
	expect(await run(['print', broker.url])).toMatchObject({code: 1, stdout: 'goes on\n'});
});

test('a checkpoint names the message after the last settled byte, and a new run goes on from it', async () => {
	const broker = await startBroker(1);
	broker.produce(0, numbered(0, 5));
	const first = await runStream(broker.url, {fromStart: true});
	await first.lines(5);
	expect(first.sink.streams[0]!.info.checkpoint!('line 0\nline 1\n'.length)).toMatchObject({offset: 2});
	const resume = first.sink.resume();
	await first.stop();
	broker.produce(0, ['meanwhile']);
	const {lines, sink} = await runStream(broker.url, {resume, fromStart: true});
	await lines(1);
	expect(sink.liveLines()).toEqual(['meanwhile']);
});

test('messages that expired during a cut are counted in a notice', async () => {
	const broker = await startBroker(1);
	const {lines, reaches, sink} = await runStream(broker.url);
	await reaches('reading');
	broker.cut();
	await reaches('retrying');
	broker.produce(0, numbered(0, 10));
	broker.partitions[0]!.oldest = 7;
	await broker.restore();
	expect(await lines(3)).toEqual(numbered(7, 10));
	expect(sink.notices).toEqual([expect.stringContaining('7 messages of partition 0 expired')]);
});

test('a damaged batch is counted in a notice, and spoils no other', async () => {
	const broker = await startBroker(1);
	broker.produce(0, ['a']);
	broker.produce(0, ['b', 'c'], {attributes: 1});
	broker.produce(0, ['d']);
	expect(await run(['print', broker.url])).toMatchObject({
		stdout: 'a\nd\n',
		stderr: expect.stringContaining('2 messages skipped: damaged gzip data'),
	});
});

test.each(['SSH-2.0-other\r\n', '\xff\xfd\x18\xff\xfd', '\0\0\0\0'])(
	'a server that says %j is named as no broker',
	async greeting => {
		const {port} = await serve(socket => socket.write(greeting, 'latin1'));
		const {code, stderr} = await run(['print', `kafka://:${port}/logs`]);
		expect([code, stderr]).toEqual([1, expect.stringContaining('does not answer as Kafka does')]);
	},
);

test('an idle topic sets only a few timers for each fetch', async () => {
	const broker = await startBroker(1);
	await (await runStream(broker.url)).reaches('reading');
	const made: string[] = [];
	const hook = createHook({init: (_, type) => made.push(type)}).enable();
	await until(() => broker.requests.length > 30).finally(() => hook.disable());
	expect(made.filter(type => type === 'Timeout').length / broker.requests.length).toBeLessThan(8);
});

test.each([
	['right password', {code: 0, stdout: 'in\n'}],
	['wrong password', {code: 1, stderr: expect.stringContaining('Invalid username or password')}],
	[undefined, {code: 1, stderr: expect.stringContaining('set kafka.sasl')}],
])('SASL with %s', async (password, outcome) => {
	const broker = await startBroker(1, {password: 'right password'});
	broker.produce(0, ['in']);
	const cwd = scratch({'config.yaml': password ? `kafka: {sasl: {username: me, password: "\${SECRET}"}}` : '{}'});
	expect(await run(['print', '--config', 'config.yaml', broker.url], {cwd, env: {SECRET: password}})).toMatchObject(
		outcome,
	);
});
