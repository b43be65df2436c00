import fs from 'node:fs';
import {expect, test} from 'vitest';
import {run, scratch, start, until} from '../../helpers/cli.ts';
import {isAlive, runStream} from '../../helpers/streams.ts';

test('stdout and stderr are both read, and half a line on one is not joined to the other', async () => {
	const {done, sink, channel} = await runStream(undefined, {exec: ['printf "out "; echo err >&2; echo put']});
	await done;
	expect(sink.lines().sort()).toEqual(['err', 'out put']);
	expect(channel().state).toBe('ended');
});

test('a failure gives its output, its status and exit status 1', async () => {
	expect(await run(['print', '--exec', 'echo last words; exit 3'])).toMatchObject({
		code: 1,
		stdout: 'last words\n',
		stderr: expect.stringContaining('exited with status 3'),
	});
});

test('a password in a command stays out of messages and the debug file', async () => {
	const debugFile = `${scratch()}/debug.log`;
	const {stderr} = await run(['print', '--debug-file', debugFile, '--exec', 'DB_PASSWORD=sesame false']);
	for (const told of [stderr, fs.readFileSync(debugFile, 'utf8')]) {
		expect(told).toContain('DB_PASSWORD=*** false');
		expect(told).not.toContain('sesame');
	}
});

test('while following, a command that fails is run again', async () => {
	const mark = `${scratch()}/ran`;
	const {done, sink, channel} = await runStream(undefined, {
		exec: [`[ -e ${mark} ] && echo second && exit; touch ${mark}; exit 4`],
	});
	await done;
	expect(sink.lines()).toEqual(['second']);
	expect(channel().statuses).toContainEqual({state: 'retrying', cause: 'exited with status 4'});
});

test('a command that does not exist is not tried again', async () => {
	const {done, channel} = await runStream(undefined, {exec: [`${scratch()}/absent`]});
	await done;
	expect(channel().statuses.at(-1)).toEqual({state: 'failed', cause: 'command not found (status 127)'});
});

test('a command is held back until its output has been taken', async () => {
	const mark = `${scratch()}/finished`;
	let finishedEarly: boolean | undefined;
	const beforeWrite = async (stream: {offset: number}) => {
		finishedEarly ??= stream.offset > 2_000_000 ? fs.existsSync(mark) : undefined;
		await new Promise(resolve => setTimeout(resolve, 2));
	};

	const {done} = await runStream(undefined, {exec: [`yes line | head -n 1000000; touch ${mark}`]}, {beforeWrite});
	await done;
	expect(finishedEarly).toBe(false);
});

test.each(['SIGTERM', 'SIGHUP', 'SIGKILL'] as const)(
	'no child is left after %s, even one that resists',
	async signal => {
		const printer = start(['print', '--follow', '--exec', 'trap "" TERM HUP; sleep 60 & echo $$ $!; wait']);
		const pids = (await until(() => /^\d+ \d+/.exec(printer.stdout)))![0].split(' ').map(Number);
		expect(pids.map(isAlive)).toEqual([true, true]);
		printer.child.kill(signal);
		await until(() => !pids.some(isAlive));
	},
);
