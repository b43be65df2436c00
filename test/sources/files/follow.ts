import fs from 'node:fs';
import path from 'node:path';
import {expect, onTestFinished} from 'vitest';
import {createFileSource} from '../../../source/sources/files/index.ts';
import type {FileOptions} from '../../../source/sources/files/options.ts';
import {until} from '../../helpers/cli.ts';
import {type FakeOptions, FakeSink} from '../../helpers/fake-sink.ts';

export type Options = Partial<FileOptions> & {sink?: FakeOptions};

/** Starts a file source that is stopped when the test ends, and waits until it is ready. */
export async function follow(names: string | string[], options: Options = {}) {
	const sink = new FakeSink(options.sink);
	const controller = new AbortController();
	const source = await createFileSource([names].flat(), {follow: true, isOwnFile: () => false, timeOf, ...options});
	const done = source.run(sink, controller.signal);
	const stop = () => {
		controller.abort();
		return done;
	};

	onTestFinished(stop);
	const describe = () => JSON.stringify({lines: sink.lines().slice(-20), notices: sink.notices});
	const wait = <Value>(condition: () => Value) => until(condition, describe);
	await Promise.race([done, wait(() => sink.isReady)]);
	return Object.assign(sink, {
		done,
		stop,
		until: wait,
		/** Waits for this line. */
		see: (line: string) => wait(() => sink.lines().includes(line)),
		/** Waits for these lines, and checks that there are no others. */
		async expectLines(lines: string[]) {
			await wait(() => sink.lines().length >= lines.length && lines.every(line => sink.lines().includes(line)));
			expect(sink.lines().sort()).toEqual(lines.toSorted());
		},
	});
}

/** Reads to the end, without following. */
export async function readAll(names: string | string[], options: Options = {}) {
	const sink = await follow(names, {follow: false, ...options});
	await sink.done;
	return sink;
}

export function append(file: string, ...lines: string[]) {
	fs.appendFileSync(file, lines.map(line => `${line}\n`).join(''));
}

export function numbered(prefix: string, count: number) {
	return Array.from({length: count}, (_, index) => `${prefix} ${index}`);
}

export function copyTruncate(file: string, copy = `${file}.1`) {
	fs.copyFileSync(file, copy);
	fs.truncateSync(file);
}

export function retarget(link: string, target: string) {
	const temporary = path.join(path.dirname(link), '.link');
	fs.symlinkSync(target, temporary);
	fs.renameSync(temporary, link);
}

export const canListDescriptors = fs.existsSync('/proc/self/fd');

/** The files under a directory that a process has open. */
export function openFiles(directory: string, pid: number | string = 'self') {
	return fs.readdirSync(`/proc/${pid}/fd`).flatMap(fd => {
		try {
			const target = fs.readlinkSync(`/proc/${pid}/fd/${fd}`);
			return target.startsWith(`${directory}/`) ? [path.relative(directory, target)] : [];
		} catch {
			return [];
		}
	});
}

/** Lines a second apart, which `timeOf` can date. */
export function dated(from: number, to: number, text = 'ERROR order') {
	const timeAt = (index: number) => new Date(Date.UTC(2020, 2, 1, 10, 0, from + index)).toISOString();
	return Array.from({length: to - from}, (_, index) => `${timeAt(index)} ${text} ${from + index}`);
}

export function textOf(lines: string[]) {
	return lines.map(line => `${line}\n`).join('');
}

function timeOf(line: Buffer) {
	return Date.parse(/^\d{4}-\S+Z/.exec(String(line))?.[0] ?? '');
}

/** Follows until all is read, and gives what `watch` would have saved at its stop. */
export async function runOnce(names: string | string[], options: Options = {}) {
	const sink = await follow(names, options);
	await sink.until(() => sink.streams.every(stream => stream.isLive || stream.isEnded));
	const resume = sink.resume();
	await sink.stop();
	return resume;
}
