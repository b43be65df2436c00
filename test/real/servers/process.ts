import {execFile, spawn} from 'node:child_process';
import {once} from 'node:events';
import {promisify} from 'node:util';
import {onTestFinished} from 'vitest';

const env = {...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`};

/** Runs a server in the foreground, in a process group of its own, until the test ends. */
export async function startServer(program: string, args: string[]) {
	const child = spawn(program, args, {env, detached: true});
	await once(child, 'spawn').catch(() => {
		throw new Error(`${program} is not installed; .ci/run names the packages that these tests need`);
	});
	const exited = once(child, 'exit');
	const server = {
		child,
		output: '',
		async stop() {
			if (child.exitCode === null && child.signalCode === null) {
				child.stdin.end();
				child.kill();
				const timer = setTimeout(() => process.kill(-child.pid!, 'SIGKILL'), 5000);
				await exited.finally(() => clearTimeout(timer));
			}
		},
	};
	for (const stream of [child.stdout, child.stderr]) {
		stream.on('data', bytes => {
			server.output += bytes;
		});
	}

	onTestFinished(server.stop);
	return server;
}

/** Runs a tool to its end, and gives its output. */
export async function tool(program: string, args: string[], input = '') {
	const running = promisify(execFile)(program, args, {env, maxBuffer: 2 ** 26});
	running.child.stdin!.on('error', () => undefined).end(input);
	return (await running).stdout;
}
