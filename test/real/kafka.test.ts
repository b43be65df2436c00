import {once} from 'node:events';
import {setTimeout} from 'node:timers/promises';
import {expect, test} from 'vitest';
import {run, start, until} from '../helpers/cli.ts';
import {numbered, runStream} from '../helpers/streams.ts';
import {startKafka} from './servers/kafka.ts';

const sorted = (output: string) => output.split('\n').filter(Boolean).sort();

test.each(['none', 'gzip', 'snappy', 'lz4', 'zstd'])('every partition is read, compressed with %s', async codec => {
	const kafka = await startKafka();
	const lines = numbered(0, 20_000, 'a message that is long enough to fill several blocks, number');
	await kafka.produce('logs', lines, '-X', `compression.codec=${codec}`);
	const {stdout, stderr, code} = await run(['print', kafka.url('logs')]);
	expect({stderr, code}).toEqual({stderr: '', code: 0});
	expect(sorted(stdout)).toEqual(lines.sort());
	// kcat sends plain batches where it thinks that the broker lacks the codec.
	expect(kafka.traffic() < stdout.length / 2).toBe(codec !== 'none');
});

test('looking creates no topic, and one that appears later is read from its start', async () => {
	const kafka = await startKafka();
	expect(await run(['report', kafka.url('later')])).toMatchObject({
		code: 1,
		stderr: expect.stringContaining('no such topic'),
	});
	const printer = start(['print', '--follow', kafka.url('later')]);
	await until(() => printer.stderr.includes('waiting: no such topic'));
	expect(await kafka.kcat(['-L'])).not.toContain('later');
	await kafka.produce('later', numbered(0, 50));
	await until(() => sorted(printer.stdout).length >= 50);
	expect(sorted(printer.stdout)).toEqual(numbered(0, 50).sort());
});

test('a cut connection loses and repeats nothing', async () => {
	const kafka = await startKafka();
	await kafka.produce('logs', numbered(0, 1000));
	const printer = start(['print', '--follow', '--from-start', kafka.url('logs')]);
	await until(() => sorted(printer.stdout).length >= 1000);
	kafka.cut();
	await until(() => printer.stderr.includes('retrying: broker'));
	await kafka.produce('logs', numbered(1000, 2000));
	await kafka.restore();
	await until(() => sorted(printer.stdout).length >= 2000);
	expect(sorted(printer.stdout)).toEqual(numbered(0, 2000).sort());
});

test('a group goes on where it stopped, and looking does not move it', async () => {
	const kafka = await startKafka();
	const readAsGroup = async () => sorted((await run(['print', '--group', 'ops', kafka.url('logs')])).stdout);
	await kafka.produce('logs', numbered(0, 100));
	expect(await readAsGroup()).toEqual(numbered(0, 100).sort());
	await kafka.produce('logs', numbered(100, 150));
	expect(sorted((await run(['print', kafka.url('logs')])).stdout)).toHaveLength(150);
	expect(await readAsGroup()).toEqual(numbered(100, 150).sort());
});

test('a member commits its messages only once they have been processed', async () => {
	const kafka = await startKafka();
	await kafka.produce('logs', numbered(0, 100));
	const hold = new AbortController();
	const beforeWrite = async () => void (hold.signal.aborted || (await once(hold.signal, 'abort')));
	const member = await runStream(kafka.url('logs'), {group: 'ops', fromStart: true}, {beforeWrite});
	await member.reaches('reading');
	// Long enough for a commit to fall due.
	await setTimeout(2500);
	const early = await kafka.committed('ops', 'logs').finally(() => hold.abort());
	expect(early).toBe(0);
	await until(async () => (await kafka.committed('ops', 'logs')) === 100);
	expect(member.sink.streams.every(({flushes}) => flushes > 0)).toBe(true);
});

test('two members share a topic through a cut, and the one that stays takes over', {timeout: 300_000}, async () => {
	const kafka = await startKafka();
	let produced = 0;
	const produce = () => {
		produced += 200;
		return kafka.produce('logs', numbered(produced - 200, produced));
	};

	await produce();
	const members = [1, 2].map(() => start(['print', '--follow', '--from-start', '--group', 'ops', kafka.url('logs')]));
	const all = () => sorted(members.map(({stdout}) => stdout).join(''));
	const settled = () =>
		until(
			async () => all().length >= produced && (await kafka.committed('ops', 'logs')) === produced,
			() => `${all().length} of ${produced}: ${members.map(({stderr}) => stderr)}`,
			90_000,
		);
	await settled();
	// On a busy machine the second may join too late for the first messages.
	while (members.some(({stdout}) => stdout === '') && produced < 2000) {
		await setTimeout(5000);
		await produce();
		await settled();
	}

	expect(members.map(({stdout}) => stdout !== '')).toEqual([true, true]);
	kafka.cut();
	await until(() => members.every(({stderr}) => stderr.includes('retrying')));
	await produce();
	await kafka.restore();
	await settled();

	members[0]!.child.kill();
	expect((await members[0]!.exited).code).toBe(0);
	await produce();
	await settled();
	expect(all()).toEqual(numbered(0, produced).sort());
});

test('generate writes a message for each line', async () => {
	const kafka = await startKafka();
	const args = ['generate', '--count', '5000', '--seed', '7', '--start', '2026-01-02T03:04:05Z'];
	expect(await run([...args, '-o', kafka.url('made')])).toMatchObject({code: 0, stderr: ''});
	const messages = await kafka.kcat(['-C', '-e', '-q', '-t', 'made', '-f', '<%s>\n']);
	expect(sorted(messages)).toEqual(sorted((await run(args)).stdout.replace(/.+/g, '<$&>')));
});
