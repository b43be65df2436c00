import fs from 'node:fs';
import {syncBuiltinESMExports} from 'node:module';
import {expect, onTestFinished, test, vi} from 'vitest';
import {CheckThrottle, PACE} from '../../../source/sources/files/watching/check-throttle.ts';
import {scratch} from '../../helpers/cli.ts';
import {append, follow, numbered} from './follow.ts';

function spyOnWatch() {
	const spy = vi.spyOn(fs, 'watch');
	syncBuiltinESMExports();
	onTestFinished(() => {
		spy.mockRestore();
		syncBuiltinESMExports();
	});
	return spy;
}

async function expectAppendsToArrive(sink: Awaited<ReturnType<typeof follow>>, directory: string) {
	for (const [index, line] of numbered('line', 4).entries()) {
		append(`${directory}/${index % 2}.log`, line);
		await sink.see(line);
	}
}

test('events alone bring appends and new files, also after the directory is replaced', async () => {
	const directory = `${scratch({'logs/0.log': ''})}/logs`;
	const watch = spyOnWatch();
	const sink = await follow(directory, {pollInterval: '1h'});
	await expectAppendsToArrive(sink, directory);
	expect(watch).toHaveBeenCalledOnce();

	fs.rmSync(directory, {recursive: true});
	fs.mkdirSync(directory);
	for (const line of numbered('replaced', 4)) {
		append(`${directory}/0.log`, line);
		await sink.see(line);
	}
});

test('the limit on watches falls back to polling, with one notice', async () => {
	spyOnWatch().mockImplementation(() => {
		throw Object.assign(new Error('System limit for number of file watchers reached'), {
			code: 'ENOSPC',
			syscall: 'watch',
		});
	});
	const directory = scratch({'a/x': '', 'b/x': ''});
	const sink = await follow(directory, {pollInterval: '20ms'});
	await sink.until(() => sink.notices.length > 0);
	await expectAppendsToArrive(sink, `${directory}/b`);
	expect(sink.notices).toEqual([expect.stringMatching(/fs\.inotify\.max_user_watches.*polling/)]);
});

test('polling backs up a watch that stays silent, as on a network mount', async () => {
	const {watch} = fs;
	const elsewhere = scratch();
	const spy = spyOnWatch().mockImplementation(() => watch(elsewhere));
	const directory = scratch({'0.log': ''});
	const sink = await follow(directory);
	await sink.until(() => spy.mock.calls.length > 0);
	await expectAppendsToArrive(sink, directory);
});

test('--poll uses no watches', async () => {
	const watch = spyOnWatch();
	const directory = scratch();
	await expectAppendsToArrive(await follow(directory, {poll: true, pollInterval: '20ms'}), directory);
	expect(watch).not.toHaveBeenCalled();
});

test('a busy directory is polled for a while, and then watched again', async () => {
	const directory = scratch();
	const watch = spyOnWatch();
	const sink = await follow(directory, {pollInterval: '1h'});
	await sink.until(() => watch.mock.calls.length > 0);
	for (const line of numbered('flood', 100)) {
		append(`${directory}/a.log`, line);
		append(`${directory}/b.log`, line);
	}

	await sink.until(() => sink.lines().length === 200 && watch.mock.calls.length === 2);
	await expectAppendsToArrive(sink, directory);
});

test('a first hint is followed at once, and a flood of them at a steady pace', () => {
	vi.useFakeTimers();
	onTestFinished(() => void vi.useRealTimers());
	const check = vi.fn(() => true);
	const observer = {check};
	const pacer = new CheckThrottle(due => due.check());
	pacer.add(observer);
	vi.advanceTimersByTime(0);
	expect(check).toHaveBeenCalledOnce();

	for (let time = 0; time < 100 * PACE; time++) {
		pacer.add(observer);
		vi.advanceTimersByTime(1);
	}

	expect(check).toHaveBeenCalledTimes(103);
});
