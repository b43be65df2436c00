import fs from 'node:fs';
import {expect, onTestFinished, test, vi} from 'vitest';
import {TimeWindow} from '../../source/sources/time-window.ts';
import {jsonLines, run, scratch, start, until} from '../helpers/cli.ts';
import {numbered, runStream} from '../helpers/streams.ts';
import {startDocker} from './servers/docker.ts';

const HOUR = 3_600_000;
const texts = (lines: string[]) => lines.map(line => line.replace(/^\S+ std(out|err) F /, ''));

async function openDocker(options?: Parameters<typeof startDocker>[1]) {
	const docker = await startDocker(`${scratch()}/docker.sock`, options);
	vi.stubEnv('DOCKER_HOST', docker.env.DOCKER_HOST);
	onTestFinished(() => void vi.unstubAllEnvs());
	return docker;
}

test('containers are read by name, merged by time, with long lines whole', async () => {
	const docker = await openDocker();
	const long = `INFO ${'x'.repeat(40_000)}`;
	for (const name of ['web-1', 'web-2', 'db']) {
		docker.start(name);
	}

	docker.write('web-1', ['INFO one'], {time: 1000});
	docker.write('web-2', ['ERROR two'], {time: 2000, output: 2});
	docker.write('web-1', [long], {time: 3000});
	docker.write('db', ['INFO other'], {time: 4000});
	docker.stop('web-2');
	const {stdout, stderr, code} = await run(['print', '--json', 'docker:web*', 'docker:web-1'], {env: docker.env});
	expect([stderr, code]).toEqual(['', 0]);
	expect(jsonLines(stdout)).toMatchObject([
		{source: 'docker:web-1', message: 'one', fields: {container: 'web-1', stream: 'stdout'}},
		{source: 'docker:web-2', level: 'error', fields: {stream: 'stderr'}},
		{source: 'docker:web-1', message: long.slice(5)},
	]);
});

test.each([true, false])('later containers and restarts are read once (events: %s)', async sendsEvents => {
	const docker = await openDocker({sendsEvents});
	const time = Date.now();
	docker.start('web');
	docker.write('web', ['same', 'same'], {time});
	const {lines, sink} = await runStream('docker:', {tailFirst: true});
	await lines(2);
	await until(() => docker.isFollowed('web'));
	docker.stop('web');
	await until(() => sink.channels.get('docker:web')!.state === 'ended');
	docker.start('web');
	docker.write('web', ['same'], {time});
	docker.start('later');
	docker.write('later', ['hello']);
	await lines(4);
	docker.remove('web');
	docker.start('web');
	docker.write('web', ['made anew']);
	await lines(5);
	expect(texts(sink.lines('docker:web'))).toEqual(['same', 'same', 'same', 'made anew']);
	expect(texts(sink.liveLines()).sort()).toEqual(['hello', 'made anew', 'same']);
});

test('the last lines come first, the rest of the window behind, and older ones when it is widened', async () => {
	const docker = await openDocker();
	docker.start('web');
	docker.write('web', numbered(0, 5), {time: Date.now() - 5 * HOUR});
	docker.write('web', numbered(5, 10), {time: Date.now() - HOUR, output: 2});
	docker.write('web', numbered(10, 1500), {time: Date.now() - HOUR / 2});
	const window = new TimeWindow(Date.now() - 2 * HOUR);
	const {lines, sink} = await runStream('docker:', {tailFirst: true, window});
	await lines(1495);
	await until(() => !window.reading && docker.isFollowed('web'));
	expect(texts(sink.lines())[0]).toBe('line 500');
	expect(texts(sink.lines()).sort()).toEqual(numbered(5, 1500).sort());
	window.widen(undefined);
	await until(() => !window.reading);
	expect(texts(sink.lines()).sort()).toEqual(numbered(0, 1500).sort());
	expect(sink.liveLines()).toEqual([]);
});

test('watch alerts on what containers wrote while it was stopped, and on nothing older', async () => {
	const docker = await openDocker();
	const config =
		'subscribers: {log: {file: fired}}\nalerts: [{name: bad, when: level=error, per: source, notify: log}]';
	const cwd = scratch({'config.yaml': config});
	const watch = async () => {
		const running = start(['watch', '--config', 'config.yaml', '--state', 'state', 'docker:'], {cwd, env: docker.env});
		await until(
			() => running.stderr.includes('watching'),
			() => running.stderr,
		);
		return running;
	};

	for (const name of ['calm', 'web']) {
		docker.start(name);
		docker.write(name, ['ERROR old']);
	}

	const first = await watch();
	await until(() => docker.isFollowed('calm') && docker.isFollowed('web'));
	first.child.kill();
	await first.exited;
	docker.write('web', ['ERROR meanwhile']);
	docker.start('fresh');
	docker.write('fresh', ['ERROR first words']);
	await watch();
	const fired = () => (fs.existsSync(`${cwd}/fired`) ? fs.readFileSync(`${cwd}/fired`, 'utf8') : '');
	await until(() => fired().includes('meanwhile') && fired().includes('first words'), fired);
	expect(fired()).not.toContain('old');
});

test('a daemon that is away is a fault with its cause, and nothing repeats when it is back', async () => {
	const docker = await openDocker();
	docker.start('web');
	docker.write('web', ['before']);
	const {lines, sink} = await runStream('docker:', {tailFirst: true});
	await lines(1);
	await until(() => docker.isFollowed('web'));
	docker.cut();
	await until(() => sink.channels.get('docker')!.cause?.includes('Cannot connect to the Docker daemon'));
	expect(sink.channels.get('docker')!.isClosed).toBe(false);
	docker.write('web', ['meanwhile']);
	await docker.restore();
	expect(texts(await lines(2))).toEqual(['before', 'meanwhile']);
});

test('a container that cannot be read fails by itself, and a wrong name says so', async () => {
	const docker = await openDocker();
	docker.start('mute', 'none');
	docker.start('web');
	docker.write('web', ['goes on']);
	expect(await run(['print', 'docker:'], {env: docker.env})).toMatchObject({
		code: 1,
		stdout: expect.stringContaining('goes on'),
		stderr: expect.stringMatching(/docker:mute: .*does not support reading/),
	});
	expect(await run(['print', 'docker:--help'], {env: docker.env})).toMatchObject({
		code: 1,
		stdout: '',
		stderr: 'logvisor: docker:--help: no such container\n',
	});
});
