import {expect, test} from 'vitest';
import {until} from '../../helpers/cli.ts';
import {numbered, runStream} from '../../helpers/streams.ts';
import {FETCH, startBroker} from './broker.ts';

const [CORRUPT_MESSAGE, REQUEST_TIMED_OUT, NOT_AUTHORIZED] = [2, 7, 29];

test('an unreachable leader stops only its own partition, and what that got meanwhile is read later', async () => {
	const broker = await startBroker(3, {brokers: 3});
	broker.produce(2, ['before the start'], {time: 1});
	broker.nodes[2]!.cut();
	const {lines, reaches} = await runStream(broker.url);
	expect(await reaches('retrying')).toMatch(/connection refused \(partition 2\)$/);
	broker.produce(0, ['first']);
	broker.produce(1, ['second']);
	broker.produce(2, ['third']);
	expect((await lines(2)).sort()).toEqual(['first', 'second']);
	await broker.nodes[2]!.restore();
	expect((await lines(3)).sort()).toEqual(['first', 'second', 'third']);
	await reaches('reading');
});

test('a corrupt partition is asked for ever less often, while the others go on at full speed', async () => {
	const broker = await startBroker(2);
	let refusals = 0;
	broker.partitions[0]!.refuse = () => {
		refusals++;
		return CORRUPT_MESSAGE;
	};
	const {lines, reaches} = await runStream(broker.url);
	expect(await reaches('retrying')).toMatch(/\(partition 0\)$/);
	for (const [index, line] of numbered(0, 30).entries()) {
		broker.produce(1, [line]);
		await lines(index + 1);
	}

	expect(refusals).toBeLessThan(broker.requests.filter(({key}) => key === FETCH).length / 2);
});

test('when the only broker of the URL shuts down, the discovered ones take over', async () => {
	const broker = await startBroker(2, {brokers: 2});
	const {lines, reaches} = await runStream(broker.url);
	await reaches('reading');
	broker.cut();
	broker.partitions[0]!.leader = 1;
	broker.produce(0, ['moved']);
	broker.produce(1, ['stayed']);
	expect((await lines(2)).sort()).toEqual(['moved', 'stayed']);
	await reaches('reading');
});

test.each([
	{fresh: 3, knowsEpochs: true},
	{fresh: 10, knowsEpochs: true},
	{fresh: 25, knowsEpochs: true},
	{fresh: 3, knowsEpochs: false},
])(
	'after losing 10 messages, only the $fresh new ones are read (epochs: $knowsEpochs)',
	async ({fresh, knowsEpochs}) => {
		const broker = await startBroker(1, {knowsEpochs});
		broker.produce(0, numbered(0, 990), {time: 1});
		broker.produce(0, numbered(990, 1000), {time: 2});
		const {lines, sink} = await runStream(broker.url, {fromStart: true});
		await lines(1000);
		broker.truncate(0, 990);
		// A producer's clock may be behind. Only a broker without epochs has to rely on it.
		broker.produce(0, numbered(0, fresh, 'new'), {time: knowsEpochs ? 1 : 3});
		broker.produce(0, ['last']);
		await until(() => sink.lines().includes('last'));
		expect(sink.liveLines()).toEqual([...numbered(0, fresh, 'new'), 'last']);
		expect(sink.notices).toEqual([expect.stringContaining('truncated by 10 messages; going on from offset 990')]);
	},
);

test('a truncation during a stop is found from the checkpoint', async () => {
	const broker = await startBroker(1);
	broker.produce(0, numbered(0, 5));
	broker.produce(0, numbered(5, 10));
	const first = await runStream(broker.url, {fromStart: true});
	await first.lines(10);
	const resume = first.sink.resume();
	await first.stop();
	broker.truncate(0, 5);
	broker.produce(0, numbered(0, 8, 'new'));
	expect(await (await runStream(broker.url, {resume})).lines(8)).toEqual(numbered(0, 8, 'new'));
});

test('a checkpoint of the first release, with no epoch, goes on where it was', async () => {
	const broker = await startBroker(1);
	broker.produce(0, numbered(0, 5));
	const resume = {savedAt: 0, channels: {[broker.url]: [{kind: 'kafka', version: 1, partition: 0, offset: 3}]}};
	expect(await (await runStream(broker.url, {resume})).lines(2)).toEqual(numbered(3, 5));
});

test('a new leader that has lost nothing repeats nothing', async () => {
	const broker = await startBroker(1);
	broker.produce(0, ['old']);
	const {lines, sink} = await runStream(broker.url, {fromStart: true});
	await lines(1);
	broker.truncate(0, 1);
	broker.produce(0, ['new']);
	expect([await lines(2), sink.notices]).toEqual([['old', 'new'], []]);
});

test('a topic that was made anew is read from its start', async () => {
	const broker = await startBroker(1);
	broker.produce(0, numbered(0, 10), {time: 1});
	const {lines} = await runStream(broker.url, {fromStart: true});
	await lines(10);
	Object.assign(broker.partitions[0]!, {end: 0, batches: []});
	broker.produce(0, ['anew']);
	expect((await lines(11)).slice(10)).toEqual(['anew']);
});

test('a read to the end tries again after a retriable error and a cut, but not after a final refusal', async () => {
	const broker = await startBroker(2);
	broker.produce(0, ['in the end']);
	broker.produce(1, ['secret']);
	let fetches = 0;
	broker.partitions[0]!.refuse = () => {
		if (++fetches === 2) {
			broker.cut();
			void broker.restore();
		}

		return fetches <= 3 ? REQUEST_TIMED_OUT : 0;
	};
	broker.partitions[1]!.refuse = () => NOT_AUTHORIZED;
	const {done, sink, channel} = await runStream(broker.url, {follow: false});
	await done;
	expect(sink.lines()).toEqual(['in the end']);
	expect([channel().state, channel().cause]).toEqual(['failed', expect.stringMatching(/authoriz.*\(partition 1\)$/i)]);
});
