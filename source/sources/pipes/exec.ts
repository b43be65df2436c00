import {UsageError} from '../../support/errors.ts';
import {keepSecret} from '../../support/secrets.ts';
import {LastingFault, retryingSource, type SourceContext} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';
import {describeExit} from './child.ts';
import {openLive, pump} from './pump.ts';
import {startTool} from './tool.ts';

const SECRET = /(?:(?:password|secret|token|key)[=:] ?|--(?:password|token) |bearer )['"]?([^\s'"&]+)/gi;
const shellFaults: Readonly<Record<string, string>> = {126: 'command cannot be run', 127: 'command not found'};

/** A shell command's stdout and stderr. While following, one that fails is run again. */
export function createSource(command: string, options: SourceOptions): Source {
	if (command.trim() === '') {
		throw new UsageError('--exec needs a command');
	}

	// The command is the source's name, and so it goes into messages and the debug file.
	for (const [, secret] of command.matchAll(SECRET)) {
		keepSecret(secret!);
	}

	return retryingSource(command, options.follow, async context => {
		const exit = await runOnce(context, options);
		if (Object.hasOwn(shellFaults, exit)) {
			throw new LastingFault(`${shellFaults[exit]} (status ${exit})`);
		}

		if (exit !== 0) {
			throw new Error(describeExit(exit));
		}
	});
}

async function runOnce(
	{name: command, sink, channel, signal}: SourceContext,
	options: SourceOptions,
): Promise<number | string> {
	const child = await startTool('/bin/sh', ['-c', command], signal);
	try {
		channel.status('reading');
		// A stream each, so that half a line on one is never joined to a line on the other.
		const readings = [child.stdout, child.stderr].map(async output => {
			const stream = openLive(channel, options);
			await pump(output, stream, signal).finally(() => stream.end());
		});
		sink.ready();
		await Promise.all(readings);
		return signal.aborted ? 0 : await child.exited;
	} finally {
		await child.stop();
	}
}
