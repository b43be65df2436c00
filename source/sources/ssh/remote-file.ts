import {randomUUID} from 'node:crypto';
import {posix} from 'node:path';
import {type Compression, compressionOfName, withoutCompression} from '../decoding/compressions.ts';
import {isJsonDocument} from '../decoding/framing/json-lines.ts';
import {LF, lineEndsOf} from '../decoding/framing/line-ends.ts';
import {sniff} from '../decoding/sniff.ts';
import {isCompressedName, rotatedFromAny} from '../files/disk/rotated-names.ts';
import type {RemoteShell} from './shell.ts';

/** A file as it was seen at one moment. */
export type RemoteStat = {
	readonly path: string;
	readonly inode: string;
	readonly size: number;
	/** Its first bytes, which tell it from another file with the same inode. */
	readonly head: Buffer;
	/** Set for a rotated file that has been compressed. The head and all offsets are those of its text. */
	readonly compression: Compression | undefined;
};

type Listed = Omit<RemoteStat, 'head'>;

type Take = (bytes: Buffer) => Promise<void>;
type Unpacking = Pick<RemoteStat, 'compression'> & {readonly offset: number};

export const HEAD_SIZE = 1024;
export const BLOCK_SIZE = 64 * 1024;
export const PIECE_SIZE = 32 * BLOCK_SIZE;
const READ_FAULT = 'reading failed on the other machine';
const MOST_SIBLINGS = 20;
const MOST_TRIES = 5;
const MOST_LISTED = 5000;
const LISTING = /^\s*(\d+) (.)\S*\s+\d+\s+\S+\s+\S+\s+(\d+)/;

// The waiting is done over there, so that a quiet file costs no traffic. It ends soon, so that a shell whose
// connection has gone finds that out.
const FUNCTIONS = `
LC_ALL=C; export LC_ALL; unset QUOTING_STYLE BLOCK_SIZE LS_BLOCK_SIZE seen
list_file() { ls -dLin "$1" 2>&1; }
await_change() {
	for tick in 1 2 3 4 5 6 7 8 9 10; do
		[ "$(list_file "$log")" = "$seen" ] || break
		sleep 0.2 || sleep 1
	done
}
same_inode() { now=$(list_file "$1") && set -- "$2" $now && [ "$1" = "$2" ]; }
probe() {
	seen=$(list_file "$log"); printf '%s\\n' "$seen"
	[ -f "$log" ] || return 0
	[ -r "$log" ] || { printf denied; return 0; }
	set -- $seen
	printf :; dd if="$log" bs=${HEAD_SIZE} count=1 && same_inode "$log" "$1"
}`;

/** What can be asked about one remote log, in commands that every POSIX system has. */
export class RemoteFile {
	readonly #shell: RemoteShell;
	readonly #path: string;

	private constructor(shell: RemoteShell, path: string) {
		this.#shell = shell;
		this.#path = path;
	}

	static async open(shell: RemoteShell, path: string): Promise<RemoteFile> {
		await shell.ask(`set -f; log=${quote(path)}${FUNCTIONS}`);
		return new RemoteFile(shell, path);
	}

	/** The file now at the path, or why there is none to read. With `wait`, once it has changed or a moment has passed. */
	async probe(wait: boolean): Promise<RemoteStat | string> {
		// It fails when the file is rotated between two of its steps.
		const answer = (await this.#shell.ask(wait ? 'await_change; probe' : 'probe')) ?? (await this.#shell.ask('probe'));
		if (!answer) {
			return 'cannot be read';
		}

		const end = answer.indexOf('\n');
		const listing = answer.toString('utf8', 0, end);
		const [, inode, type, size] = LISTING.exec(listing) ?? [];
		if (inode === undefined) {
			return listing.split(': ').at(-1)!.toLowerCase();
		}

		if (type !== '-') {
			return type === 'd' ? 'is a directory; name a file in it' : 'is no regular file';
		}

		return answer.toString('latin1', end + 1, end + 2) === ':'
			? {path: this.#path, inode, size: Number(size), head: answer.subarray(end + 2), compression: undefined}
			: 'permission denied';
	}

	/** The newest of the rotated files beside the log, with their heads, the newest first. */
	async siblings(): Promise<RemoteStat[]> {
		const separator = randomUUID();
		const newest = async (): Promise<Listed[]> => (await this.rotations()).slice(0, MOST_SIBLINGS);
		let listed = await newest();
		for (let tries = 0; tries < MOST_TRIES; tries++) {
			const command = listed.map(file => `${headCommand(file)}; printf ${separator}`).join('\n');
			const heads = ((await this.#shell.ask(command || ':'))?.toString('latin1') ?? '').split(separator);
			const before = listed;
			listed = await newest();
			// A rotation in between would have paired the heads with the wrong files.
			if (namesOf(listed) === namesOf(before)) {
				return before.map((file, index) => ({...file, head: Buffer.from(heads[index] ?? '', 'latin1')}));
			}
		}

		throw new Error('its rotated files keep changing');
	}

	/** Opens the file on a descriptor, where it stays through renaming. False when it is no longer the one that was seen. */
	async hold(fd: number, file: RemoteStat, offset: number): Promise<boolean> {
		const path = quote(file.path);
		// It reads the byte before the offset, since `count=0` copies nothing on some systems and everything on others.
		const seek = file.compression || offset === 0 ? ':' : `dd bs=1 skip=${offset - 1} count=1 <&${fd} >/dev/null`;
		const steps = [`command exec ${fd}<${path}`, seek, headCommand(file), `same_inode ${path} ${file.inode}`];
		return (await this.#shell.ask(steps.join(' && ')))?.indexOf(file.head) === 0;
	}

	async release(fd: number): Promise<void> {
		await this.#shell.ask(`exec ${fd}<&-`);
	}

	/** Reads from where the descriptor stands to the end. A compressed file cannot seek, so `offset` bytes are dropped. */
	async readRest(fd: number, {compression, offset}: Unpacking, take: Take): Promise<void> {
		const command = compression ? `${compression.command} <&${fd} | tail -c +${offset + 1}` : `cat <&${fd}`;
		if (!(await this.#shell.run(command, take))) {
			throw new Error(READ_FAULT);
		}
	}

	/** Reads a file as it is, from an offset. False when it cannot be read. */
	readFile(path: string, offset: number, take: Take): Promise<boolean> {
		return this.#shell.run(`tail -c +${offset + 1} <${quote(path)}`, take);
	}

	/** Why a compressed file cannot be unpacked in full over there, if it cannot. A pipeline would hide that. */
	async faultOf({path, compression}: Listed): Promise<string | undefined> {
		const program = compression?.command.split(' ')[0];
		if (
			!compression ||
			(await this.#shell.ask(`[ ! -e ${quote(path)} ] || ${compression.command} <${quote(path)} >/dev/null`))
		) {
			return undefined;
		}

		const isInstalled = await this.#shell.ask(`command -v ${program}`);
		return isInstalled ? `damaged or unreadable ${compression.name} data` : `the other machine has no ${program}`;
	}

	/** Reads on from where the descriptor stands. Less than a whole piece means the end. */
	async readPiece(fd: number): Promise<Buffer> {
		const piece = await this.#shell.ask(`dd bs=${BLOCK_SIZE} count=${PIECE_SIZE / BLOCK_SIZE} <&${fd}`);
		if (!piece) {
			throw new Error(READ_FAULT);
		}

		return piece;
	}

	/** Whether this file is still at the path, but no longer starts as it did. */
	async isOverwritten({inode, head}: Pick<RemoteStat, 'inode' | 'head'>): Promise<boolean> {
		const now = await this.#shell.ask(`dd if="$log" bs=${HEAD_SIZE} count=1 && same_inode "$log" ${inode}`);
		return now !== undefined && now.indexOf(head) !== 0;
	}

	async blocks(first: number, count: number): Promise<Buffer | undefined> {
		return this.#shell.ask(`dd if="$log" bs=${BLOCK_SIZE} skip=${first} count=${count}`);
	}

	/** In milliseconds. Undefined where `date` cannot tell. */
	async modified(): Promise<number | undefined> {
		return (await this.modifiedOf([this.#path]))[0];
	}

	async modifiedOf(paths: readonly string[]): Promise<Array<number | undefined>> {
		const commands = paths.map(path => `printf '%s\\n' "$(date -r ${quote(path)} +%s)"`);
		const rows = String(await this.#shell.ask(commands.join('\n') || ':')).split('\n');
		return paths.map((_, index) => Number(rows[index]) * 1000 || undefined);
	}

	/** All rotated files beside the log, the newest first. Their names are judged as those of local files are. */
	async rotations(): Promise<Listed[]> {
		const name = posix.basename(this.#path);
		// Each is named `app.log…`, or as in `app.1.log` and `app-2026-01-02.log`.
		const stem = this.#path.slice(0, this.#path.length - posix.extname(name).length);
		const patterns = `"$log"?* ${quote(stem)}[-_.][0-9o]*`;
		const listing = await this.#shell.ask(`set +f; ls -tdLin ${patterns} | sed ${MOST_LISTED}q; set -f`);
		const files = new Map<string, Listed>();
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
}

/** Whether it can be entered in the middle: text that needs no decoding, in lines that end in a line feed. */
export function isPlainLines({head}: Pick<RemoteStat, 'head'>): boolean {
	return sniff(head).kind === 'plain' && !isJsonDocument(head) && lineEndsOf(head).byte === LF;
}

function headCommand({path, compression}: Listed): string {
	return compression
		? `${compression.command} <${quote(path)} | dd bs=1 count=${HEAD_SIZE}`
		: `dd if=${quote(path)} bs=${HEAD_SIZE} count=1`;
}

function namesOf(files: readonly Listed[]): string {
	return files.map(({inode, path}) => `${inode} ${path}`).join('\n');
}

function quote(text: string): string {
	return `'${text.replaceAll("'", `'\\''`)}'`;
}
