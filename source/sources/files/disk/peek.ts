import fs from 'node:fs';
import {attempt} from '../../../support/errors.ts';
import {RecentMap} from '../../../support/recent-map.ts';
import {type Compression, compressionOfBytes} from '../../decoding/compressions.ts';
import {nulPrefix} from '../../decoding/sniff.ts';
import {openFile} from './descriptors.ts';
import {
	type Fingerprint,
	formatMark,
	HEAD_SIZE,
	isInFile,
	markOf,
	NO_MARK,
	type ReadMark,
	readAt,
	readHead,
	readTail,
} from './fingerprints.ts';
import {sizeOfData} from './holes.ts';
import {type FileStat, statDescriptor} from './stat.ts';

/** What identifies a file at one moment. Its `size` leaves out any NULs at its end. */
export type Peek = FileStat & {
	readonly path: string;
	readonly head: ReadMark;
	readonly tail: ReadMark;
	/** Whether NULs follow its data. */
	readonly isPadded: boolean;
	readonly compression: Compression | undefined;
	/** The head of what it holds: unpacked, if it is compressed. Empty while `awaitsCodec`. */
	readonly content: ReadMark;
	/** Its codec is still loading, so it must be peeked into again after `whenCodecsLoaded`. */
	readonly awaitsCodec: boolean;
};

const MOST_UNPACKED_HEADS = 256;
// A search peeks into the same rotations again and again, and one head of bzip2 costs a whole block.
const unpackedHeads = new RecentMap<string, ReadMark>(MOST_UNPACKED_HEADS);

export function peek(path: string): Peek {
	return withFile(path, fd => {
		const stat = statDescriptor(fd);
		const head = stat.kind === 'file' ? readHead(fd, stat.size) : NO_MARK;
		const size = head.length > 0 ? sizeOfData(fd, head.bytes, head.at, stat.size) : 0;
		const tail = size > 0 ? readTail(fd, size) : NO_MARK;
		const compression = head.at === 0 ? compressionOfBytes(head.bytes) : undefined;
		const key = compression && `${stat.id} ${stat.size} ${stat.modified} ${formatMark(head)}`;
		const content = compression ? unpackedHead(fd, compression, key!) : head;
		const isPadded = size < stat.size;
		return {...stat, path, size, head, tail, isPadded, compression, content: content ?? NO_MARK, awaitsCodec: !content};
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

function unpackedHead(fd: number, compression: Compression, key: string): ReadMark | undefined {
	const known = unpackedHeads.get(key);
	const bytes = known ? undefined : compression.unpackStart((at, length) => readAt(fd, at, length), HEAD_SIZE);
	if (!bytes) {
		return known;
	}

	const at = nulPrefix(bytes);
	const head = bytes.subarray(at).some(Boolean) ? markOf(at, bytes.subarray(at, at + HEAD_SIZE)) : NO_MARK;
	unpackedHeads.set(key, head);

	return head;
}
