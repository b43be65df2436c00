import {randomUUID} from 'node:crypto';
import {posix} from 'node:path';
import {shellQuote} from '../../../support/shell.ts';
import {type Compression, compressionOfName, withoutCompression} from '../../decoding/compressions.ts';
import {isCompressedName, rotatedFromAny} from '../../files/disk/rotated-names.ts';
import type {SshConnection} from '../connection/connection.ts';
import {HEAD_SIZE} from '../connection/functions.ts';

/** A file as it was seen at one moment. */
export type RemoteStat = {
	readonly path: string;
	readonly inode: string;
	readonly size: number;
	/** Its first bytes, which tell it from another file with the same inode. */
	readonly head: Buffer;
	/** Set for a rotated file that the other machine unpacks. The head and all offsets are those of its text. */
	readonly compression: Compression | undefined;
};

export type ListedRotation = Omit<RemoteStat, 'head'>;

/** Bytes of a file, and that file as it was just after they were read. */
export type RemotePiece = {readonly bytes: Buffer; readonly file: RemoteStat};

/** The other machine unpacks a compressed file from its start for each piece, so the pieces are few. */
export const COMPRESSED_PIECE = 16 * 1024 * 1024;
const MOST_SIBLINGS = 20;
const MOST_TRIES = 5;
/** Below this, starting `gzip` costs more than it saves. */
const SMALLEST_TO_COMPRESS = 8 * 1024;
// `dd` seeks by whole blocks, so part of a block is fetched for nothing.
const SMALL_BLOCK = 512;
const LARGE_BLOCK = 8 * 1024;
const LISTING = /^\s*(\d+) (.)\S*\s+\d+\s+\S+\s+\S+\s+(\d+)/;
const SEPARATOR = randomUUID();

/** What can be asked about one remote log and its rotations, over one connection. */
export class RemoteFile {
	readonly path: string;
	readonly #connection: SshConnection;

	constructor(connection: SshConnection, path: string) {
		this.#connection = connection;
		this.path = path;
	}

	/** The file now at a path, or why there is none to read. */
	async probe(path = this.path): Promise<RemoteStat | string> {
		// It fails when the file is rotated between two of its steps.
		const answer = await this.#ask(`probe ${shellQuote(path)}`);
		return parseProbe(path, answer ?? (await this.#ask(`probe ${shellQuote(path)}`)));
	}

	/** Up to `length` bytes from `offset`; fewer mean the end. Undefined when the path now leads to other text. */
	async read(file: RemoteStat, offset: number, length: number): Promise<RemotePiece | undefined> {
		const {inode, size, head, compression} = file;
		const path = shellQuote(file.path);
		const isLarge = compression !== undefined || Math.min(length, size - offset) >= SMALLEST_TO_COMPRESS;
		const block = isLarge && length > 8 * LARGE_BLOCK ? LARGE_BLOCK : SMALL_BLOCK;
		const unwanted = compression ? 0 : offset % block;
		const reading = compression
			? `${compression.command} <${path} | tail -c +${offset + 1} | head -c ${length}`
			: `dd if=${path} bs=${block} skip=${Math.floor(offset / block)} count=${Math.ceil((unwanted + length) / block)}`;
		const command = `${reading}; printf '${SEPARATOR}%.1s' $?; probe ${path}`;
		const answer = await (isLarge ? this.#connection.askLarge(command) : this.#ask(command));
		const end = answer?.lastIndexOf(SEPARATOR) ?? 0;
		const statusAt = end + SEPARATOR.length;
		const after = parseProbe(file.path, answer?.subarray(statusAt + 1));
		if (!answer || typeof after === 'string' || after.inode !== inode) {
			return undefined;
		}

		if (answer.toString('latin1', statusAt, statusAt + 1) !== '0') {
			throw new Error('reading failed on the other machine');
		}

		const bytes = answer.subarray(0, end).subarray(unwanted, unwanted + length);
		if (compression) {
			return {bytes, file};
		}

		// After a truncation, these may be the next generation's bytes.
		const isTruncated = after.head.indexOf(head) !== 0 || (bytes.length > 0 && after.size < offset);
		return isTruncated ? undefined : {bytes, file: after};
	}

	/** Reads from `from` up to `to` or the end. A last piece of undefined means that the path leads to other text now. */
	async *pieces(file: RemoteStat, from: number, to: number, size: number): AsyncGenerator<RemotePiece | undefined> {
		const fetch = (offset: number): Promise<RemotePiece | undefined> => {
			const piece = this.read(file, offset, Math.min(size, to - offset));
			// It may fail while the piece before it is still being processed.
			piece.catch(() => undefined);
			return piece;
		};

		let next = from < to ? fetch(from) : undefined;
		for (let offset = from + size; next; offset += size) {
			const piece = await next;
			next = piece?.bytes.length === size && offset < to ? fetch(offset) : undefined;
			yield piece;
		}
	}

	/** Keeps the file open in the shell, so that it can be read after it is moved away or deleted, if a descriptor is free. */
	async hold({path, inode}: RemoteStat): Promise<number | undefined> {
		const fd = this.#connection.freeDescriptors.pop();
		if (fd === undefined) {
			return undefined;
		}

		const held = pathOfDescriptor(fd);
		if (await this.#ask(`command exec ${fd}<${shellQuote(path)} && [ -r ${held} ] && has_inode ${held} ${inode}`)) {
			return fd;
		}

		await this.release(fd);
		return undefined;
	}

	async release(fd: number): Promise<void> {
		await this.#ask(`exec ${fd}<&-`);
		this.#connection.freeDescriptors.push(fd);
	}

	/** The newest of the rotated files beside the log, with their heads, the newest first. */
	async siblings(most = MOST_SIBLINGS): Promise<RemoteStat[]> {
		const newest = async (): Promise<ListedRotation[]> => (await this.rotations()).slice(0, most);
		let listed = await newest();
		for (let tries = 0; tries < MOST_TRIES; tries++) {
			if (listed.length === 0) {
				return [];
			}

			const before = listed;
			const command = before.map(file => `${headCommand(file)}; printf ${SEPARATOR}`).join('\n');
			const [answer, after] = await Promise.all([this.#ask(command), newest()]);
			const heads = (answer?.toString('latin1') ?? '').split(SEPARATOR);
			listed = after;
			// A rotation in between would have paired the heads with the wrong files.
			if (namesOf(after) === namesOf(before)) {
				return before.map((file, index) => ({...file, head: Buffer.from(heads[index] ?? '', 'latin1')}));
			}
		}

		throw new Error('its rotated files keep changing');
	}

	/** All rotated files beside the log, the newest first. Their names are judged as those of local files are. */
	async rotations(): Promise<ListedRotation[]> {
		const name = posix.basename(this.path);
		// Each is named `app.log…`, or as in `app.1.log` and `app-2026-01-02.log`.
		const stem = this.path.slice(0, this.path.length - posix.extname(name).length);
		const listing = await this.#ask(
			`set +f; ls -tdLin ${shellQuote(this.path)}?* ${shellQuote(stem)}[-_.][0-9o]*; set -f`,
		);
		const files = new Map<string, ListedRotation>();
		for (const row of String(listing).split('\n')) {
			const [, inode = '', type, size] = LISTING.exec(row) ?? [];
			const path = row.slice(row.indexOf(` ${stem}`) + 1);
			const compression = compressionOfName(path);
			const isRotation = type === '-' && path.startsWith(stem) && rotatedFromAny(posix.basename(path)).includes(name);
			if (isRotation && (compression || !isCompressedName(path))) {
				files.set(path, {path, inode, size: Number(size), compression});
			}
		}

		// While both exist, the compressed one is not complete.
		return [...files.values()].filter(({path, compression}) => !(compression && files.has(withoutCompression(path))));
	}

	/** Why a compressed file cannot be unpacked in full over there, if it cannot. A pipeline would hide that. */
	async faultOf({path, compression}: ListedRotation): Promise<string | undefined> {
		if (
			!compression ||
			(await this.#ask(`[ ! -e ${shellQuote(path)} ] || ${compression.command} <${shellQuote(path)} >/dev/null`))
		) {
			return undefined;
		}

		const program = compression.command.split(' ')[0];
		const isInstalled = await this.#ask(`command -v ${program}`);
		return isInstalled ? `damaged or unreadable ${compression.name} data` : `the other machine has no ${program}`;
	}

	/** In milliseconds, rounded down to the second. Undefined where `date` cannot tell. */
	async modified(path = this.path): Promise<number | undefined> {
		return Number(String(await this.#ask(`date -r ${shellQuote(path)} +%s`))) * 1000 || undefined;
	}

	#ask(command: string): Promise<Buffer | undefined> {
		return this.#connection.shell.ask(command);
	}
}

/** Where the shell's commands find a file that it holds open. */
export function pathOfDescriptor(fd: number): string {
	return `/proc/self/fd/${fd}`;
}

function parseProbe(path: string, answer: Buffer | undefined): RemoteStat | string {
	if (!answer) {
		return 'cannot be read';
	}

	const end = answer.indexOf('\n');
	const line = answer.toString('utf8', 0, end);
	const [, inode, size] = /^(\d+) (\d+)$/.exec(line) ?? [];
	if (inode === undefined) {
		return line.toLowerCase();
	}

	// A copy, since a slice would keep a whole piece alive.
	const head = Buffer.from(new Uint8Array(answer.subarray(end + 1)).buffer);
	return {path, inode, size: Number(size), head, compression: undefined};
}

function headCommand({path, compression}: ListedRotation): string {
	return compression
		? `${compression.command} <${shellQuote(path)} | dd bs=1 count=${HEAD_SIZE}`
		: `dd if=${shellQuote(path)} bs=${HEAD_SIZE} count=1`;
}

function namesOf(files: readonly ListedRotation[]): string {
	return files.map(({inode, path}) => `${inode} ${path}`).join('\n');
}
