import fs from 'node:fs';
import {nulPrefix} from '../../decoding/sniff.ts';
import {openFile} from './descriptors.ts';
import {
	type Fingerprint,
	HEAD_SIZE,
	isInFile,
	markOf,
	NO_MARK,
	type ReadMark,
	readAt,
	readHead,
	readTail,
} from './fingerprints.ts';
import {attempt, type FileStat, statDescriptor} from './stat.ts';

/** What one look into a file shows. */
export type Peek = FileStat & {
	readonly path: string;
	readonly head: ReadMark;
	readonly tail: ReadMark;
	readonly isGzip: boolean;
	/** The head of what it holds: unpacked, for gzip. */
	readonly content: ReadMark;
};

const PACKED_SAMPLE_SIZE = 2048;

export function peek(path: string): Peek {
	return withFile(path, fd => {
		const stat = statDescriptor(fd);
		const head = stat.kind === 'file' ? readHead(fd, stat.size) : NO_MARK;
		const tail = head.length > 0 ? readTail(fd, stat.size) : NO_MARK;
		const isGzip = head.at === 0 && head.bytes[0] === 0x1f && head.bytes[1] === 0x8b;
		return {...stat, path, head, tail, isGzip, content: isGzip ? unpackedHead(fd) : head};
	});
}

/**
 * Whether the file, whose head has matched already, has these bytes in their place too. If it has been moved or removed
 * since the peek, the head must do: to say no would have it read again as a stranger.
 */
export function hasMark(file: Peek, mark: Fingerprint): boolean {
	return attempt(() => withFile(file.path, fd => statDescriptor(fd).id !== file.id || isInFile(mark, fd))) ?? true;
}

function withFile<Result>(path: string, use: (fd: number) => Result): Result {
	const fd = openFile(path);
	try {
		return use(fd);
	} finally {
		fs.closeSync(fd);
	}
}

function unpackedHead(fd: number): ReadMark {
	const zlib = process.getBuiltinModule('node:zlib');
	const packed = readAt(fd, 0, PACKED_SAMPLE_SIZE);
	const bytes = attempt(() => zlib.gunzipSync(packed, {finishFlush: zlib.constants.Z_SYNC_FLUSH})) ?? NO_MARK.bytes;
	const at = nulPrefix(bytes);
	return bytes.subarray(at).some(Boolean) ? markOf(at, bytes.subarray(at, at + HEAD_SIZE)) : NO_MARK;
}
