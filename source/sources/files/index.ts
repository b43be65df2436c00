import fs from 'node:fs';
import type {fileFlags} from '../../commands/flags/files.ts';
import type {FlagValues} from '../../commands/types.ts';
import {sleep} from '../../support/backoff.ts';
import {causeOf} from '../../support/errors.ts';
import {openDecoded, prepareEncoding} from '../decoding/index.ts';
import type {Sink, Source, SourceOptions} from '../types.ts';

type FileOptions = SourceOptions & FlagValues<typeof fileFlags>;

/** One source for all the paths the user named. */
export async function createFileSource(names: readonly string[], options: FileOptions): Promise<Source> {
	await prepareEncoding(options.encoding);
	return {
		name: names.join(' '),
		async run(sink: Sink, signal: AbortSignal): Promise<void> {
			const readings = names.map(name => read(name, sink, signal, options));
			sink.ready();
			await Promise.all(readings);
		},
	};
}

async function read(name: string, sink: Sink, signal: AbortSignal, options: FileOptions): Promise<void> {
	const channel = sink.channel(name);
	try {
		const fd = fs.openSync(name, 'r');
		const stream = openDecoded(channel, {live: false, modified: fs.fstatSync(fd).mtimeMs, spool: true}, options);
		const buffer = Buffer.allocUnsafe(256 * 1024);
		channel.status('reading');
		while (!signal.aborted) {
			const count = fs.readSync(fd, buffer);
			if (count > 0) {
				await stream.write(buffer.subarray(0, count));
			} else if (options.follow) {
				stream.caughtUp();
				await sleep(50, signal);
			} else {
				break;
			}
		}

		fs.closeSync(fd);
		await stream.end();
	} catch (error) {
		channel.status('failed', causeOf(error));
	}
}
