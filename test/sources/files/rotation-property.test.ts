import fs from 'node:fs';
import path from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {append, copyTruncate, dated, follow, retarget, textOf} from './follow.ts';

const steps = [
	'write',
	'write',
	'split',
	'rename',
	'late',
	'copytruncate',
	'compress',
	'recreate',
	'retarget',
	'vanish',
	'restart',
	'trim',
	'edit',
	'preallocate',
	'stale size',
	'compress through tmp',
	'respell',
] as const;
const scripts = fc.array(
	fc.record({
		step: fc.constantFrom(...steps),
		lines: fc.constantFrom(0, 1, 3, 60),
		pause: fc.constantFrom(0, 0, 1, 15),
	}),
	{minLength: 10, maxLength: 24},
);

/** A writer and its logrotate. Between two pauses it runs unseen, so the follower meets only the outcome. */
class World {
	readonly directory = `${scratch()}/logs`;
	readonly log = `${this.directory}/app.log`;
	readonly written: string[] = [];
	/** The file that the writer may still have open. */
	late: string | undefined;
	#target = this.log;
	#targets = 0;
	readonly #olddir: string;

	constructor(olddir: string) {
		this.#olddir = olddir;
		fs.mkdirSync(this.directory);
		append(this.log);
	}

	lines(count: number) {
		return Array.from({length: count}, () => {
			const {length} = this.written;
			this.written.push(...dated(length, length + 1, `é日本 ${'x'.repeat(length % 20)}`));
			return this.written.at(-1)!;
		});
	}

	rename() {
		this.#shift();
		this.late = `${this.#rotated}.1`;
		fs.renameSync(this.#target, this.late);
		append(this.#target);
	}

	copytruncate() {
		this.#shift();
		copyTruncate(this.#target, `${this.#rotated}.1`);
	}

	compress(temporary?: string) {
		const rotated = `${this.#rotated}.1`;
		if (fs.existsSync(rotated)) {
			fs.writeFileSync(`${rotated}${temporary ?? '.gz'}`, gzipSync(fs.readFileSync(rotated)));
			fs.renameSync(`${rotated}${temporary ?? '.gz'}`, `${rotated}.gz`);
			fs.rmSync(rotated);
			this.late = undefined;
		}
	}

	'compress through tmp'() {
		this.compress('.tmp');
	}

	trim() {
		const lines = fs.readFileSync(this.#target, 'utf8').split(/(?<=\n)/);
		if (lines.length >= 8) {
			fs.writeFileSync(this.#target, lines.slice(-6).join(''));
		}
	}

	edit() {
		const text = fs.readFileSync(this.#target, 'utf8');
		if (text.split('\n').length > 8) {
			const temporary = `${path.dirname(this.#target)}/sedA1b2C3`;
			fs.writeFileSync(temporary, text.replaceAll('é', 'edited'));
			fs.renameSync(temporary, this.#target);
		}
	}

	/** The size comes first, and the data after a pause. */
	async preallocate(count: number, pause: number) {
		const {size} = fs.statSync(this.log);
		const bytes = Buffer.from(textOf(this.lines(count)));
		fs.truncateSync(this.log, size + bytes.length);
		await sleep(pause);
		const fd = fs.openSync(this.log, 'r+');
		fs.writeSync(fd, bytes, 0, bytes.length, size);
		fs.closeSync(fd);
	}

	/** As a network mount shows it. */
	async showOldSize(pause: number) {
		const bytes = fs.readFileSync(this.log);
		const size = bytes.indexOf('\n', bytes.length / 2) + 1;
		fs.truncateSync(this.log, size);
		await sleep(pause);
		fs.appendFileSync(this.log, bytes.subarray(size));
	}

	recreate() {
		fs.rmSync(this.#target);
		append(this.#target);
	}

	retarget() {
		this.#target = `${this.directory}/../target-${this.#targets++}`;
		append(this.#target);
		retarget(this.log, this.#target);
		this.late = undefined;
	}

	vanish() {
		fs.rmSync(this.directory, {recursive: true});
		fs.mkdirSync(this.directory);
		this.#target = this.log;
		this.late = undefined;
		append(this.log);
	}

	get #rotated() {
		return this.#target === this.log ? path.join(this.directory, this.#olddir, 'app.log') : this.#target;
	}

	#shift() {
		fs.mkdirSync(path.dirname(this.#rotated), {recursive: true});
		this.late = undefined;
		for (let number = 24; number > 0; number--) {
			for (const suffix of ['', '.gz'].filter(other => fs.existsSync(`${this.#rotated}.${number}${other}`))) {
				fs.renameSync(`${this.#rotated}.${number}${suffix}`, `${this.#rotated}.${number + 1}${suffix}`);
			}
		}
	}
}

type Setting = {isDirectory: boolean; olddir: string};

async function play(
	script: Array<{step: (typeof steps)[number]; lines: number; pause: number}>,
	{isDirectory, olddir}: Setting,
) {
	const world = new World(olddir);
	const names = isDirectory ? [world.directory] : [world.log];
	names.push(path.relative('.', names[0]!));
	const options = {pollInterval: '10ms'};
	const played: string[] = [];
	const earlier: string[] = [];
	let sink = await follow(names[0]!, options);
	const seen = () => [...earlier, ...sink.lines()];
	const check = () => {
		const lines = seen().sort();
		const [read, written] = [new Set(lines), new Set(world.written)];
		const lost = world.written.filter(line => !read.has(line));
		const extra = lines.filter((line, index) => line === lines[index - 1] || !written.has(line));
		expect({lost: lost.slice(0, 3), extra: extra.slice(0, 3)}, [played.join(' '), ...sink.notices].join('\n')).toEqual({
			lost: [],
			extra: [],
		});
	};

	const catchUp = async () => {
		append(world.log, ...world.lines(1));
		await sink.until(() => new Set(seen()).size >= world.written.length).catch(() => undefined);
		check();
	};

	let downtime = 0;
	let isEdited = false;
	let resume = sink.resume();
	const comeBack = async () => {
		downtime = 0;
		earlier.push(...sink.lines());
		sink = await follow(names[0]!, {...options, resume});
	};

	for (const {step, lines, pause} of script) {
		played.push(`${step}/${lines}/${pause}`);
		// These destroy the way to lines, so nothing could find those that were still unread.
		const isDestructive = ['recreate', 'retarget', 'vanish', 'restart', 'trim', 'edit'].includes(step);
		if (downtime > 0 && (isDestructive || --downtime === 0)) {
			await comeBack();
		}

		// An archive is known by its head alone, which an edit further down leaves as it was.
		if (isDestructive || (isEdited && step.startsWith('compress'))) {
			await catchUp();
			isEdited = step === 'edit';
		}

		if (step === 'restart') {
			resume = sink.resume();
			await sink.stop();
			world.late = undefined;
			downtime = 5;
		} else if (step === 'split') {
			const bytes = Buffer.from(`${world.lines(1)[0]}\n`);
			fs.appendFileSync(world.log, bytes.subarray(0, 12));
			await sleep(pause);
			fs.appendFileSync(world.log, bytes.subarray(12));
		} else if (step === 'respell') {
			names.reverse();
		} else if (step === 'preallocate') {
			await world.preallocate(lines, pause);
		} else if (step === 'stale size') {
			await world.showOldSize(pause);
		} else if (step === 'late') {
			append(world.late ?? world.log, ...world.lines(lines));
		} else if (step !== 'write') {
			world[step]();
		}

		append(world.log, ...world.lines(lines));
		if (pause > 0) {
			await sleep(pause);
		}
	}

	if (downtime > 0) {
		await comeBack();
	}

	await catchUp();
	await catchUp();
	await sink.stop();
	check();
}

test.each([
	['a named file', {isDirectory: false, olddir: ''}],
	['a directory', {isDirectory: true, olddir: ''}],
	['a named file with an olddir', {isDirectory: false, olddir: 'old'}],
	['a directory with an olddir', {isDirectory: true, olddir: 'old'}],
])('every line of %s counts once, whatever rotation does', {timeout: 600_000}, async (_, setting) => {
	const seed = Number(process.env.SEED ?? 1);
	const samples = fc.sample(scripts, {seed, numRuns: Number(process.env.RUNS ?? 12)});
	// They spend their time waiting, so several are played at once.
	for (let index = 0; index < samples.length; index += 6) {
		await Promise.all(samples.slice(index, index + 6).map(script => play(script, setting)));
	}
});
