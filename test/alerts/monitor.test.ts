import fs from 'node:fs';
import {expect, onTestFinished, test} from 'vitest';
import {MonitorAlerts} from '../../source/alerts/monitor/index.ts';
import {Engine} from '../../source/engine/engine.ts';
import {prepareReaders} from '../../source/reading/reader.ts';
import type {Channel} from '../../source/sources/types.ts';
import {HOUR} from '../../source/support/duration.ts';
import {scratch, start, until} from '../helpers/cli.ts';
import {configOf, errors, line, times} from './helpers/lab.ts';
import {httpServer} from './helpers/servers.ts';

const old = (age: number) => times(9, n => line('ERROR', 'long ago', Date.now() - age + n));

/** The monitor's alerts on a pipe that the test writes to. */
async function monitor() {
	const hook = await httpServer();
	const settings = {
		subscribers: {ops: {webhook: hook.url}},
		alerts: [{name: 'errors', when: 'ERROR', count: 5, notify: 'ops'}],
	};
	const cwd = scratch({'c.yaml': JSON.stringify(settings), 'app.log': ''});
	const stop = new AbortController();
	let channel!: Channel;
	const run = async sink => {
		channel = sink.channel('stdin');
		await new Promise(resolve => stop.signal.addEventListener('abort', resolve));
	};

	await prepareReaders({});
	const engine = new Engine({sources: [{name: 'stdin', run}], reader: {}, follow: true, backlog: 'behind'});
	const notices: string[] = [];
	engine.onNotice(text => notices.push(text));
	const alerts = new MonitorAlerts({config: await configOf(settings, `${cwd}/c.yaml`), engine, bell: () => undefined});
	void engine.run(stop.signal);
	onTestFinished(() => alerts.stop(0).then(() => stop.abort()));
	const stream = channel.open({live: true});
	return {
		hook,
		cwd,
		notices,
		write: (lines: string[]) => stream.write(Buffer.from(`${lines.join('\n')}\n`)).then(() => stream.flush()),
		end: () => stream.end().then(() => channel.status('ended')),
		shown: (count: number) => until(() => alerts.status().recent.length >= count),
		stop: () => alerts.stop(5000),
	};
}

test.each([
	['years old', old(30_000 * HOUR)],
	['an hour old', old(HOUR)],
	['undated', times(9, () => 'ERROR long ago')],
] as const)('a piped log that is %s is shown, and nothing is sent', async (_, lines) => {
	const {hook, notices, write, end, shown, stop} = await monitor();
	await write([...lines]);
	await end();
	await shown(1);
	await stop();
	expect([hook.requests, notices]).toEqual([[], [expect.stringContaining('shown, and not sent')]]);
});

test('what follows an old log in a pipe is sent, even from a clock that lags, and no cooldown hides it', async () => {
	const {hook, write, shown} = await monitor();
	await write(old(9 * HOUR));
	await shown(1);
	await write(old(8 * HOUR).slice(0, 3));
	await write(errors(3));
	expect(await until(() => hook.accepted[0])).toMatchObject({count: 6});
});

test.runIf(process.platform === 'linux')(
	'nothing is sent while a watch runs on the same configuration, wherever its state is',
	async () => {
		const {hook, cwd, notices, write, shown, stop} = await monitor();
		fs.symlinkSync('c.yaml', `${cwd}/link.yaml`);
		const watch = start(['watch', '--config', 'link.yaml', '--state', 'elsewhere', 'app.log'], {cwd});
		await until(() => watch.stderr.includes('watching'));
		await write(errors(5));
		await shown(1);
		await stop();
		expect([hook.requests, notices]).toEqual([[], [expect.stringContaining('a watch runs')]]);
	},
);
