import fs from 'node:fs';
import {Socket} from 'node:net';
import {isatty} from 'node:tty';
import {UsageError} from '../../support/errors.ts';
import {openDecoded} from '../decoding/index.ts';
import {keepTrying} from '../retry.ts';
import type {StreamOptions} from '../stream-kinds.ts';
import type {Source} from '../types.ts';
import {keepingFailure, openLive, pump} from './pump.ts';

/** Stdin, or another descriptor that the shell has opened. It ends when its writer does. */
export function createSource(name: string, fd: number, options: StreamOptions): Source {
	if (options.tailFirst && isatty(fd)) {
		throw new UsageError('stdin is the terminal: pipe something in, as in `journalctl -f | logvisor`');
	}

	return {
		name,
		async run(sink, signal) {
			const channel = keepingFailure(sink.channel(name));
			await keepTrying({sink, channel, signal, follow: false}, async () => {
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
		},
	};
}
