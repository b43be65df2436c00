import fs from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {gzipSync} from 'node:zlib';
import fc from 'fast-check';
import {expect, test} from 'vitest';
import {scratch} from '../../helpers/cli.ts';
import {append, copyTruncate, follow, retarget} from './follow.ts';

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

	constructor() {
		fs.mkdirSync(this.directory);
		append(this.log);
	}

	lines(count: number) {
		return Array.from({length: count}, () => {
			this.written.push(`line ${String(this.written.length).padStart(5, '0')} é日本 ${'x'.repeat(20)}`);
			return this.written.at(-1)!;
		});
	}

	rename() {
		this.#shift();
		this.late = `${this.#target}.1`;
		fs.renameSync(this.#target, this.late);
		append(this.#target);
	}

	copytruncate() {
		this.#shift();
		copyTruncate(this.#target);
	}

	compress() {
		const rotated = `${this.#target}.1`;
		if (fs.existsSync(rotated)) {
			fs.writeFileSync(`${rotated}.gz`, gzipSync(fs.readFileSync(rotated)));
			fs.rmSync(rotated);
			this.late = undefined;
		}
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

	#shift() {
		this.late = undefined;
		for (let number = 24; number > 0; number--) {
			for (const suffix of ['', '.gz'].filter(other => fs.existsSync(`${this.#target}.${number}${other}`))) {
				fs.renameSync(`${this.#target}.${number}${suffix}`, `${this.#target}.${number + 1}${suffix}`);
			}
		}
	}
}

async function play(script: Array<{step: (typeof steps)[number]; lines: number; pause: number}>, isDirectory: boolean) {
	const world = new World();
	const name = isDirectory ? world.directory : world.log;
	const options = {pollInterval: '10ms'};
	const played: string[] = [];
	const earlier: string[] = [];
	let sink = await follow(name, options);
	const seen = () => [...earlier, ...sink.lines()];
	const check = () => {
		const lines = seen().sort();
		const lost = world.written.filter(line => !lines.includes(line));
		const extra = lines.filter((line, index) => line === lines[index - 1] || !world.written.includes(line));
		expect({lost: lost.slice(0, 3), extra: extra.slice(0, 3)}, played.join(' ')).toEqual({lost: [], extra: []});
	};

	const catchUp = async () => {
		append(world.log, ...world.lines(1));
		await sink.until(() => new Set(seen()).size >= world.written.length).catch(() => undefined);
		check();
	};

	let downtime = 0;
	let resume = sink.resume();
	const comeBack = async () => {
		downtime = 0;
		earlier.push(...sink.lines());
		sink = await follow(name, {...options, resume});
	};

	for (const {step, lines, pause} of script) {
		played.push(`${step}/${lines}/${pause}`);
		// These destroy the way to lines, so nothing could find those that were still unread.
		const isDestructive = ['recreate', 'retarget', 'vanish', 'restart'].includes(step);
		if (downtime > 0 && (isDestructive || --downtime === 0)) {
			await comeBack();
		}

		if (isDestructive) {
			await catchUp();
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
	['a named file', false],
	['a directory', true],
])('every line of %s counts once, whatever rotation does', {timeout: 600_000}, async (_, isDirectory) => {
	const seed = Number(process.env.SEED ?? 1);
	const samples = fc.sample(scripts, {seed, numRuns: Number(process.env.RUNS ?? 24)});
	// They spend their time waiting, so several are played at once.
	for (let index = 0; index < samples.length; index += 12) {
		await Promise.all(samples.slice(index, index + 12).map(script => play(script, isDirectory)));
	}
});
