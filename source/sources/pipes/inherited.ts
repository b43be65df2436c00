import fs from 'node:fs';
import {Socket} from 'node:net';
import {openDecoded} from '../decoding/index.ts';
import {retryingSource} from '../retry.ts';
import type {Source, SourceOptions} from '../types.ts';
import {openLive, pump} from './pump.ts';

/** Stdin, or another descriptor that the shell has opened. It ends when its writer does. */
export function createSource(name: string, fd: number, options: SourceOptions): Source {
	return retryingSource(name, false, async ({sink, channel, signal}) => {
		const stats = fs.fstatSync(fd);
		if (stats.isDirectory()) {
			throw new Error('is a directory; give it as an argument');
		}

		const stream = stats.isFile()
			? openDecoded(channel, {live: false, modified: stats.mtimeMs, spool: true}, options)
			: openLive(channel, options);
		channel.status('reading');
		sink.ready();
		try {
			await pump(fd === 0 ? process.stdin : new Socket({fd, readable: true, writable: false}), stream, signal);
		} finally {
			await stream.end();
		}
	});
}
