import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import {expect, test} from 'vitest';
import {createJournalSource} from '../../source/sources/stream-kinds.ts';
import {TimeWindow} from '../../source/sources/time-window.ts';
import {jsonLines, run, scratch, until} from '../helpers/cli.ts';
import {numbered, runSource} from '../helpers/streams.ts';
import {entryOf, writeJournal} from './servers/journal.ts';
import {startMachine} from './servers/machine.ts';
import {startServer, tool} from './servers/process.ts';

const START = Date.UTC(2026, 0, 2, 3, 4, 5);
const options = {follow: true, isOwnFile: () => false};
const messagesOf = (lines: string[]) => lines.map(line => JSON.parse(line).MESSAGE);

test('a journal file, or its directory, gives each unit as a source, in order and with long messages whole', async () => {
	const long = 'é'.repeat(30_000);
	const file = await writeJournal(`${scratch()}/odd [name].journal`, [
		entryOf('shop', START, 'ERROR card refused'),
		entryOf('db', START + 1, long),
		entryOf('db', START + 2, 'first\nsecond'),
		entryOf('shop', START + 3, 'INFO paid'),
		entryOf('init', START + 4, 'Stopped shop.', {_PID: '1', _SYSTEMD_UNIT: 'init.scope', UNIT: 'shop.service'}),
		{time: START + 5, MESSAGE: 'eth0: link down', PRIORITY: '3', _TRANSPORT: 'kernel', SYSLOG_IDENTIFIER: 'kernel'},
	]);
	for (const source of [file, path.dirname(file)]) {
		const {stdout, stderr} = await run(['print', '--json', source]);
		expect(stderr).toBe('');
		expect(jsonLines(stdout)).toMatchObject([
			{source: 'journal:shop.service', level: 'error', fields: {host: 'web1', app: 'shop', unit: 'shop.service'}},
			{source: 'journal:db.service', message: long},
			{source: 'journal:db.service', message: expect.stringMatching(/^first/)},
			{source: 'journal:shop.service', level: 'info'},
			{source: 'journal:shop.service', message: 'Stopped shop.'},
			{source: 'journal:kernel', level: 'error'},
		]);
	}

	expect(jsonLines((await run(['print', '--json', '--filter', 'source=db', file])).stdout)).toHaveLength(2);
});

test("a stack is one record although another unit's lines lie between its own", async () => {
	const stack = ['Traceback (most recent call last):', '  File "shop.py", line 3, in pay', "KeyError: 'card'"];
	const entries = stack.flatMap((line, index) => [
		entryOf('shop', START + index, line),
		entryOf('db', START + index, 'tick'),
	]);
	const {stdout} = await run(['print', '--json', await writeJournal(`${scratch()}/a.journal`, entries)]);
	expect(jsonLines(stdout).filter(({source}) => source.includes('shop'))).toMatchObject([
		{message: "KeyError: 'card'"},
	]);
});

test('the newest entries come first, and older ones when the window is widened', async () => {
	const now = Date.now();
	const entries = numbered(0, 3000).map((line, index) =>
		entryOf(`unit${index % 3}`, now - (3000 - index) * 1000, line),
	);
	const window = new TimeWindow(now - 2_000_500);
	const source = await createJournalSource(await writeJournal(`${scratch()}/a.journal`, entries), {...options, window});
	const {lines, sink} = runSource(source);
	await lines(2000);
	await until(() => !window.reading);
	const ofUnit0 = (from: number) => numbered(0, 3000).filter((_, index) => index >= from && index % 3 === 0);
	expect(messagesOf(sink.lines('journal:unit0.service'))).toEqual(ofUnit0(1000));
	window.widen(undefined);
	await until(() => !window.reading);
	expect(messagesOf(sink.lines('journal:unit0.service'))).toEqual(ofUnit0(0));
	expect([sink.lines().length, sink.liveLines()]).toEqual([3000, []]);
});

test('each unit resumes after its own last settled entry', async () => {
	const entries = numbered(0, 9).map((line, index) => entryOf(index % 2 === 0 ? 'even' : 'odd', START, line));
	const file = await writeJournal(`${scratch()}/a.journal`, entries);
	const first = runSource(await createJournalSource(file, {...options, ordered: true}));
	await first.lines(9);
	await until(() => first.sink.streams.every(({isLive}) => isLive));
	const [lagging] = first.sink.channels.get('journal:odd.service')!.streams;
	lagging!.offset = lagging!.from + lagging!.text.indexOf('\n') + 1;
	const resume = first.sink.resume();
	await first.stop();
	const second = runSource(await createJournalSource(file, {...options, ordered: true, resume}));
	await second.reaches('reading');
	await until(
		() => second.sink.streams.every(({flushes, text}) => flushes > 0 || text === '') && second.sink.lines().length >= 3,
	);
	expect(messagesOf(second.sink.liveLines())).toEqual(['line 3', 'line 5', 'line 7']);
});

test('journal:UNIT reads that unit, and a name is never an option or shell text', async () => {
	const machine = await startMachine();
	await machine.addJournal(
		['shop', 'shop-worker', 'db'].map((unit, index) => entryOf(unit, START + index, `of ${unit}`)),
	);
	const print = async (...names: string[]) =>
		jsonLines(await tool('nsenter', machine.command(['print', '--json', ...names]))).map(({message}) => message);
	expect(await print('journal:shop')).toEqual(['of shop']);
	expect(await print('journal:shop.service')).toEqual(['of shop']);
	expect(await print('journal:shop*', 'journal:')).toEqual(['of shop', 'of shop-worker', 'of db']);
	expect(await print('journal:--version', 'journal:$(touch /run/touched)', 'journal:+', 'journal:/bin/sh')).toEqual([]);
	expect(fs.existsSync(machine.run('touched'))).toBe(false);
});

test('watch follows the real journald through stops, a crash and a rotation with no gap or repeat', async () => {
	const machine = await startMachine();
	await machine.startJournald();
	await machine.send('shop', ['ERROR job=old']);
	const rule = '{name: bad, when: level=error, per: job, notify: log}';
	const home = scratch();
	fs.writeFileSync(`${home}/config.yaml`, `subscribers: {log: {file: ${home}/fired}}\nalerts: [${rule}]`);
	const fired = () => (fs.existsSync(`${home}/fired`) ? fs.readFileSync(`${home}/fired`, 'utf8') : '');
	const args = ['watch', '--config', `${home}/config.yaml`, '--state', `${home}/state`, 'journal:'];
	const watch = async () => {
		const server = await startServer('nsenter', machine.command(args));
		await until(
			() => server.output.includes('watching'),
			() => server.output,
		);
		return async (signal: string) => {
			process.kill(
				Number(fs.readFileSync(`/proc/${server.child.pid}/task/${server.child.pid}/children`, 'utf8')),
				signal,
			);
			await until(() => server.child.exitCode !== null || server.child.signalCode !== null);
		};
	};

	let stop = await watch();
	await machine.send('shop', ['ERROR job=live']);
	await until(() => fired().includes('live'), fired);
	await stop('SIGTERM');
	await machine.send('shop', ['ERROR job=stopped']);
	await machine.exec(['sh', '-c', 'kill -USR2 "$(pidof systemd-journald)"']);
	await machine.send('cron', ['ERROR job=rotated']);
	stop = await watch();
	await until(() => fired().includes('rotated'), fired);
	await stop('SIGKILL');
	await machine.send('shop', ['ERROR job=crashed']);
	stop = await watch();
	await until(() => fired().includes('crashed'), fired);
	await stop('SIGTERM');
	const titles = new Map(jsonLines(fired()).map(({id, title}) => [id, title]));
	expect([...titles.values()].map(title => /job=(\w+)/.exec(title)?.[1]).sort()).toEqual([
		'crashed',
		'live',
		'rotated',
		'stopped',
	]);
});

test('a user who may read only their own entries is told so', async () => {
	const machine = await startMachine();
	await machine.addJournal([entryOf('shop', START, 'secret')]);
	fs.chownSync(await machine.addJournal([entryOf('mine', START, 'my own')], 'user-65534'), 65_534, 65_534);
	const printer = await startServer('nsenter', machine.command(['print', 'journal:'], {asNobody: true}));
	await once(printer.child, 'close');
	expect(printer.output).toContain('my own');
	expect(printer.output).toContain('only your own entries; join the group systemd-journal');
	expect(printer.output).not.toContain('secret');
});
