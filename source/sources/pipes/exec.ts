import {UsageError} from '../../support/errors.ts';
import {keepTrying, LastingFault} from '../retry.ts';
import type {Channel, Sink, Source, SourceOptions} from '../types.ts';
import {describeExit, startChild} from './child.ts';
import {keepingFailure, openLive, pump} from './pump.ts';

const shellFaults: Readonly<Record<string, string>> = {126: 'command cannot be run', 127: 'command not found'};

/** A shell command's stdout and stderr. While following, one that fails is run again. */
export function createSource(command: string, options: SourceOptions): Source {
	if (command.trim() === '') {
		throw new UsageError('--exec needs a command');
	}

	return {
		name: command,
		async run(sink, signal) {
			const channel = keepingFailure(sink.channel(command));
			await keepTrying({sink, channel, signal, follow: options.follow}, async () => {
				const exit = await runOnce(command, {sink, channel, signal}, options);
				if (Object.hasOwn(shellFaults, exit)) {
					throw new LastingFault(`${shellFaults[exit]} (status ${exit})`);
				}

				if (exit !== 0) {
					throw new Error(describeExit(exit));
				}
			});
		},
	};
}

async function runOnce(
	command: string,
	{sink, channel, signal}: {sink: Sink; channel: Channel; signal: AbortSignal},
	options: SourceOptions,
): Promise<number | string> {
	const child = await startChild('/bin/sh', ['-c', command], ['ignore', 'pipe', 'pipe']);
	signal.addEventListener('abort', child.stop);
	try {
		channel.status('reading');
		// A stream each, so that half a line on one is never joined to a line on the other.
		const readings = [child.process.stdout!, child.process.stderr!].map(async output => {
			const stream = openLive(channel, options);
			await pump(output, stream, signal).finally(() => stream.end());
		});
		sink.ready();
		await Promise.all(readings);
		return signal.aborted ? 0 : await child.exited;
	} finally {
		signal.removeEventListener('abort', child.stop);
		await child.stop();
	}
}
