import {BLOCK_SIZE, isPlainLines, type RemoteFile, type RemoteStat} from './remote-file.ts';

const SMALL_FILE = 4 * BLOCK_SIZE;
// A time, a bracket or a key: how records start, and the lines of a stack do not.
const RECORD_START = /\n(?:[\d[{<]|[A-Z][a-z]{2} [ \d]\d |[\w.]+=)/;

/** Where a record starts near the end of a large file, or 0 when the file has to be read from its start. */
export async function tailStart(remote: RemoteFile, {size, head}: RemoteStat): Promise<number> {
	if (size <= SMALL_FILE || head.includes(0) || !isPlainLines({head})) {
		return 0;
	}

	const index = Math.floor(size / BLOCK_SIZE) - 1;
	const text = (await remote.blocks(index, 1))?.toString('latin1') ?? '';
	const match = RECORD_START.exec(text) ?? /\n\S/.exec(text);
	return match ? index * BLOCK_SIZE + match.index + 1 : 0;
}
