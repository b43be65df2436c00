import {createSocket} from 'node:dgram';
import {once} from 'node:events';
import {promisify} from 'node:util';
import {expect, onTestFinished, test} from 'vitest';
import {jsonLines, run, start, until} from '../../helpers/cli.ts';
import {connectTo, freePort, runStream, serve} from '../../helpers/streams.ts';

async function listen(protocol: string, ...rest: [Parameters<typeof runStream>[1]?, Parameters<typeof runStream>[2]?]) {
	const port = await freePort();
	const running = await runStream(`${protocol}://:${port}`, ...rest);
	await running.reaches('reading');
	return {port, ...running};
}

function sender(port: number) {
	const socket = createSocket('udp4');
	onTestFinished(() => void socket.close());
	return (message: string | Buffer) => promisify(socket.send.bind(socket))(message, port, '127.0.0.1');
}

test("two senders' half lines are not mixed", async () => {
	const {port, lines, sink} = await listen('tcp');
	const [a, b] = [await connectTo(port), await connectTo(port)];
	a.write('first\nof ');
	await lines(2);
	b.end('whole b\n');
	await lines(3);
	a.end('a');
	await until(() => sink.streams.every(({isEnded}) => isEnded));
	expect(sink.liveLines()).toEqual(['first', 'of a', 'whole b']);
});

test('connections past the limit are refused and counted, and a place is freed again', async () => {
	const {port, lines, sink} = await listen('tcp', {maxConnections: 1});
	const first = await connectTo(port);
	first.write('first\n');
	await lines(1);
	await once((await connectTo(port)).resume(), 'close');
	await until(() => sink.notices.length > 0);
	expect(sink.notices).toEqual([`tcp://:${port}: 1 connection refused at the limit of 1`]);
	await once(first.end().resume(), 'close');
	await until(() => sink.streams[0]!.isEnded);
	(await connectTo(port)).end('third\n');
	expect(await lines(2)).toEqual(['first', 'third']);
});

test('a sender of binary data, or of half a message, is named in a notice, and the listener goes on', async () => {
	const {port, sink, channel} = await listen('tcp');
	(await connectTo(port)).end(Buffer.alloc(8192, '\x16\x03\x01\0\x02'));
	(await connectTo(port)).end('50 <13>cut short');
	await until(() => sink.notices.length === 2);
	expect(sink.notices.sort()).toEqual([
		expect.stringMatching(/1 sender ignored: .*binary/),
		expect.stringContaining('middle of a message'),
	]);
	expect(sink.lines()).toEqual(['<13>cut short']);
	expect(channel().state).toBe('reading');
});

test('a port that is taken fails a report, and is waited for while following', async () => {
	const {port, cut} = await serve(() => undefined);
	expect(await run(['report', `tcp://:${port}`])).toMatchObject({
		code: 1,
		stderr: expect.stringContaining('already in use'),
	});
	const {reaches} = await runStream(`tcp://:${port}`);
	expect(await reaches('retrying')).toBe('address already in use');
	cut();
	await reaches('reading');
});

test('a report on a listener says that it waits for Ctrl-C, and then counts what generate sent', async () => {
	const port = await freePort();
	const report = start(['report', '--json', `tcp://:${port}`]);
	await until(() => report.stderr.includes('until Ctrl-C'));
	const lines = (await run(['generate', '--count', '100'])).stdout;
	await once((await connectTo(port)).end(lines).resume(), 'close');
	report.child.kill('SIGINT');
	expect(JSON.parse((await report.exited).stdout).records).toBe(100);
});

test('each datagram ends a line', async () => {
	const {port, lines} = await listen('udp', {encoding: 'windows-1251'});
	const send = sender(port);
	for (const message of ['bare', 'ended\n', 'with a NUL\0', 'two\nlines', Buffer.from([0xe4, 0xe0])]) {
		await send(message);
	}

	expect(await lines(6)).toEqual(['bare', 'ended', 'with a NUL', 'two', 'lines', 'да']);
});

async function printed(protocol: string, count: number, send: (port: number) => Promise<unknown>) {
	const port = await freePort();
	const printer = start(['print', '--json', `${protocol}://:${port}`]);
	await until(() => printer.stderr.includes('until Ctrl-C'));
	await send(port);
	await until(
		() => jsonLines(printer.stdout).length >= count,
		() => printer.stdout,
	);
	printer.child.kill('SIGINT');
	return jsonLines((await printer.exited).stdout);
}

const forged = '<10>Jan  2 03:04:06 db1 kernel: disk on fire';
const messages = [
	`<14>Jan  2 03:04:05 web1 shop[7]: no such user ada\n${forged}`,
	`<14>1 2026-01-02T03:04:05Z web1 shop 7 - - {"msg":"closed","sender_ip":"192.0.2.1"}\r${forged}\0${forged}`,
	'<14>Jan  2 03:04:07 web1 shop[7]: the end',
];
const ways = {
	datagram: ['udp', async (port: number) => Promise.all(messages.map(sender(port)))],
	'counted frame': [
		'tcp',
		async (port: number) => (await connectTo(port)).end(messages.map(text => `${text.length} ${text}`).join('')),
	],
} as const;

test.each(Object.entries(ways))("a %s is one record, with its sender's address", async (_, [protocol, send]) => {
	const records = await printed(protocol, 3, send);
	expect(records.map(({level, fields}) => [level, fields.host, fields.sender_ip])).toEqual(
		messages.map(() => ['info', 'web1', '127.0.0.1']),
	);
	expect(JSON.stringify(records[0])).toContain('disk on fire');
});

test('records that end with a NUL are read over TCP', async () => {
	const gelf = ['one', 'two'].map(text => `{"version":"1.1","short_message":"${text}","level":3}\0`).join('');
	const records = await printed('tcp', 2, async port => (await connectTo(port)).write(gelf));
	expect(records.map(({level, message}) => `${level} ${message}`)).toEqual(['error one', 'error two']);
});

test('datagrams that do not fit are counted, so that read and dropped add up', async () => {
	let release = () => {};
	const gate = new Promise<void>(resolve => {
		release = resolve;
	});
	const {port, sink, stop} = await listen('udp', {}, {beforeWrite: () => gate});
	const send = sender(port);
	for (let index = 0; index < 1200; index++) {
		await send('x'.repeat(8000));
		await new Promise(resolve => setImmediate(resolve));
	}

	await until(() => sink.notices.length > 0);
	release();
	await until(() => sink.lines().length > 1);
	await stop();
	const dropped = sink.notices.reduce((sum, notice) => sum + Number(/(\d+) datagram/.exec(notice)![1]), 0);
	expect(sink.lines().length + dropped).toBe(1200);
});

test('--connect reads a server to its end, and while following connects again', async () => {
	let visits = 0;
	const {port} = await serve(socket => socket.end(`visit ${visits++}\n`));
	expect(await run(['print', '--connect', `127.0.0.1:${port}`])).toMatchObject({code: 0, stdout: 'visit 0\n'});
	const {lines, channel} = await runStream(undefined, {connect: [`:${port}`]});
	expect(await lines(2)).toEqual(['visit 1', 'visit 2']);
	expect(channel().statuses).toContainEqual({state: 'retrying', cause: 'the server closed the connection'});
});

test('--connect names a refusal', async () => {
	const {code, stderr} = await run(['print', '--connect', `127.0.0.1:${await freePort()}`]);
	expect([code, stderr]).toEqual([1, expect.stringContaining('connection refused')]);
});
