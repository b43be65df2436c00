import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {describe, expect, test} from 'vitest';
import {diff} from '../../../source/sources/files/changes/diff.ts';
import {scriptOf} from '../../../source/sources/files/changes/script.ts';
import {jsonLines, scratch, start, until} from '../../helpers/cli.ts';
import {append, follow} from './follow.ts';

describe('--events', () => {
	test.each([{}, {poll: true, pollInterval: '20ms'}])('reports each change once, with %j', async options => {
		const directory = scratch({'there.yaml': 'a: 1\n', 'sub/x': ''});
		const sink = await follow(directory, {events: true, skipContent: true, ...options});
		const events = () => sink.lines().map(line => /msg="(.*?)"/.exec(line)![1]!.replaceAll(`${directory}/`, ''));
		const expected: string[] = [];
		const step = async (event: string, action: () => void) => {
			action();
			expected.push(event);
			await sink.until(() => events().length >= expected.length);
			expect(events()).toEqual(expected);
		};

		const at = (name: string) => `${directory}/${name}`;
		await step('created a.yaml', () => append(at('a.yaml'), 'a: 1'));
		await step('modified there.yaml', () => append(at('there.yaml'), 'b: 2'));
		await step('moved a.yaml to sub/b.yaml', () => fs.renameSync(at('a.yaml'), at('sub/b.yaml')));
		await step('modified there.yaml', () => {
			append(at('there.tmp'), 'saved by way of a new file');
			fs.renameSync(at('there.tmp'), at('there.yaml'));
		});
		await step('deleted sub/b.yaml', () => fs.rmSync(at('sub/b.yaml')));
		await step('created sub/b.yaml', () => append(at('sub/b.yaml')));
	});

	const file = (id: string, born: number) => ({
		id,
		born,
		kind: 'file' as const,
		size: born,
		modified: born,
		isDeleted: false,
	});

	test('a rotation is a move and a creation', () => {
		const events = diff([
			{file: 'app.log', before: file('1', 1), after: file('2', 2)},
			{file: 'app.log.1', before: undefined, after: file('1', 1)},
		]);
		expect(events).toMatchObject([
			{kind: 'moved', from: 'app.log', file: 'app.log.1'},
			{kind: 'created', file: 'app.log'},
		]);
	});

	test('a reused inode is no move', () => {
		const events = diff([
			{file: 'a', before: file('1', 1), after: undefined},
			{file: 'b', before: undefined, after: file('1', 2)},
		]);
		expect(events.map(event => event.kind)).toEqual(['deleted', 'created']);
	});
});

describe('--on-change', () => {
	const awkward = `./a  b'"$(echo x);\`echo y\` * $& \\\n.yaml`;

	test.each([
		['{}', `[${awkward}]`],
		['"{}"', `[${awkward}]`],
		["'{}'", `[${awkward}]`],
		['--file={} {}.bak', `[--file=${awkward}][${awkward}.bak]`],
		[`"it's {} here" 'say "{}"'`, `[it's ${awkward} here][say "${awkward}"]`],
		['"$(printf "<%s>" {})"', `[<${awkward}>]`],
		['\\{}', '[{}]'],
	])('%s keeps the name as one word', (words, expected) => {
		const env = {PATH: process.env.PATH, LOGVISOR_FILE: awkward};
		expect(execFileSync('/bin/sh', ['-c', scriptOf(`printf '[%s]' ${words}`)], {env, encoding: 'utf8'})).toBe(expected);
	});

	test.each([`sh -c 'cat {}'`, `python3 -c "open('{}')"`, 'eval cat {}', ' '])('%s is refused', command => {
		expect(() => scriptOf(command)).toThrow(/^--on-change/);
	});

	test('runs once for each changed file, one at a time, and not for those that were there', async () => {
		const directory = scratch({'there.yaml': 'old\n'});
		const sink = await follow(directory, {onChange: 'echo start; cat {}; sleep 0.1; echo end', skipContent: true});
		append(`${directory}/a.yaml`, 'half');
		append(`${directory}/a.yaml`, 'whole');
		append(`${directory}/b.yaml`, 'other');
		await sink.until(() => sink.lines().length >= 7);
		expect(sink.liveLines('on-change')).toEqual(['start', 'half', 'whole', 'end', 'start', 'other', 'end']);
	});

	test.each([
		['echo bad >&2; exit 3', 'exited with status 3'],
		['echo bad; sleep 600', 'timed out after 500ms'],
	])('%s is an error', async (onChange, fault) => {
		const directory = scratch();
		const sink = await follow(directory, {onChange, onChangeTimeout: fault.includes('500') ? '500ms' : '20s'});
		append(`${directory}/a.yaml`);
		await sink.until(() => sink.lines().at(-1)?.includes('level=error'));
		expect(sink.lines()).toEqual([
			'bad',
			expect.stringContaining(`msg="the command for ${directory}/a.yaml ${fault}"`),
		]);
	});

	async function startWatching(command: string) {
		const cwd = scratch({marker: 'ready\n'});
		const program = start(['print', '--json', '--follow', '--events', '--on-change', command, '.'], {cwd});
		const records = (source: string) => jsonLines(program.stdout).filter(record => record.source === source);
		await until(
			() => records('marker').length > 0,
			() => program.stderr,
		);
		return {cwd, program, records};
	}

	test('a name is never an option or shell text, and the records have fields', async () => {
		const {cwd, program, records} = await startWatching('cat {}; exit 1');
		const name = '--version; touch "made" $(touch made)';
		append(`${cwd}/${name}`, 'its content');
		await until(
			() => records('on-change').length === 2 && records('file events').length > 0,
			() => program.stdout,
		);
		expect(records('on-change')).toMatchObject([{raw: 'its content'}, {level: 'error', fields: {file: name}}]);
		expect(records('file events')[0]).toMatchObject({
			level: 'info',
			message: `created ${name}`,
			fields: {event: 'created'},
		});
		expect(fs.readdirSync(cwd).sort()).toEqual([name, 'marker']);
	});

	test.each(['SIGTERM', 'SIGKILL'] as const)('no child is left after %s', async signal => {
		const {cwd, program, records} = await startWatching('trap "" TERM; sleep 600 & echo $!; wait');
		append(`${cwd}/a.yaml`);
		const {raw: pid} = await until(() => records('on-change')[0]);
		expect(isRunning(pid)).toBe(true);
		program.child.kill(signal);
		await program.exited;
		await until(() => !isRunning(pid));
	});
});

// A zombie does not count: in a container there may be nobody to reap it.
function isRunning(pid: string) {
	try {
		const hasProc = fs.existsSync('/proc/self/stat');
		return hasProc ? !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8')) : process.kill(Number(pid), 0);
	} catch {
		return false;
	}
}
