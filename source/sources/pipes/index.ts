import fs from 'node:fs';
import {attempt} from '../../support/errors.ts';
import type {Source, SourceOptions} from '../types.ts';

/** The source for stdin, an inherited pipe such as `<(command)`, or a FIFO. Undefined for any other path. */
export async function createPipeSource(name: string, options: SourceOptions): Promise<Source | undefined> {
	const fd = name === '-' || name === '/dev/stdin' ? 0 : Number(/^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(name)?.[1]);
	// The file source says what is wrong with a path.
	const stats = attempt(() => (Number.isNaN(fd) ? fs.statSync(name) : fs.fstatSync(fd)));
	if (fd === 0 || (fd > 0 && (stats?.isFIFO() || stats?.isSocket()))) {
		return (await import('./inherited.ts')).createSource(fd === 0 ? 'stdin' : name, fd, options);
	}

	return stats?.isFIFO() ? (await import('./fifo.ts')).createSource(name, options) : undefined;
}
