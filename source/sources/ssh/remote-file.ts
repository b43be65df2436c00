import {randomUUID} from 'node:crypto';
import type {RemoteShell} from './shell.ts';

/** A file as it was seen at one moment. */
export type RemoteStat = {
	readonly path: string;
	readonly inode: string;
	readonly size: number;
	/** Its first bytes, which tell it from another file with the same inode. */
	readonly head: Buffer;
	/** A rotated file that has been compressed. The head and all offsets are those of its text. */
	readonly isPacked: boolean;
};

type Listed = Omit<RemoteStat, 'head'>;

export const HEAD_SIZE = 1024;
export const BLOCK_SIZE = 64 * 1024;
export const PIECE_SIZE = 32 * BLOCK_SIZE;
const READ_FAULT = 'reading failed on the other machine';
const MOST_SIBLINGS = 20;
const MOST_TRIES = 5;
const OTHER_COMPRESSION = /\.(?:bz2|lz4|xz|Z|zip|zst)$/;
const LISTING = /^\s*(\d+) (.)\S*\s+\d+\s+\S+\s+\S+\s+(\d+)/;
const SUFFIXES = ['.[0-9]*', '-[0-9]*', '_[0-9]*', '.old', '.gz'];

// The waiting is done over there, so that a quiet file costs no traffic. It ends soon, so that a shell whose
// connection has gone finds that out.
const FUNCTIONS = `
LC_ALL=C; export LC_ALL; unset QUOTING_STYLE BLOCK_SIZE LS_BLOCK_SIZE seen
look() { ls -dLin "$1" 2>&1; }
await_change() {
	for tick in 1 2 3 4 5 6 7 8 9 10; do
		[ "$(look "$log")" = "$seen" ] || break
		sleep 0.2 || sleep 1
	done
}
same_inode() { now=$(look "$1") && set -- "$2" $now && [ "$1" = "$2" ]; }
probe() {
	seen=$(look "$log"); printf '%s\\n' "$seen"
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
			? {path: this.#path, inode, size: Number(size), head: answer.subarray(end + 2), isPacked: false}
			: 'permission denied';
	}

	/** The rotated files beside the log, the newest first. */
	async siblings(): Promise<RemoteStat[]> {
		const separator = randomUUID();
		let listed = await this.#list();
		for (let tries = 0; tries < MOST_TRIES; tries++) {
			const command = listed.map(file => `${headCommand(file)}; printf ${separator}`).join('\n');
			const heads = ((await this.#shell.ask(command || ':'))?.toString('latin1') ?? '').split(separator);
			const before = listed;
			listed = await this.#list();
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
		const seek = file.isPacked ? ':' : `dd bs=1 skip=${offset} count=0 <&${fd}`;
		const steps = [`command exec ${fd}<${path}`, seek, headCommand(file), `same_inode ${path} ${file.inode}`];
		return (await this.#shell.ask(steps.join(' && ')))?.indexOf(file.head) === 0;
	}

	async release(fd: number): Promise<void> {
		await this.#shell.ask(`exec ${fd}<&-`);
	}

	/** Reads from where the descriptor stands to the end. A packed file cannot seek, and is read from `unpackFrom`. */
	async readRest(fd: number, unpackFrom: number | undefined, take: (bytes: Buffer) => Promise<void>): Promise<void> {
		const command = unpackFrom === undefined ? `cat <&${fd}` : `gzip -dc <&${fd} | tail -c +${unpackFrom + 1}`;
		if (!(await this.#shell.run(command, take))) {
			throw new Error(READ_FAULT);
		}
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

	async block(index: number): Promise<Buffer | undefined> {
		return this.#shell.ask(`dd if="$log" bs=${BLOCK_SIZE} skip=${index} count=1`);
	}

	/** In milliseconds. Undefined where `date` cannot tell. */
	async modified(): Promise<number | undefined> {
		return Number(String(await this.#shell.ask('date -r "$log" +%s'))) * 1000 || undefined;
	}

	async #list(): Promise<Listed[]> {
		const patterns = SUFFIXES.map(suffix => `"$log"${suffix}`).join(' ');
		const listing = await this.#shell.ask(`set +f; ls -tdLin ${patterns} | sed ${MOST_SIBLINGS}q; set -f`);
		const files = String(listing)
			.split('\n')
			.flatMap(row => {
				const [, inode = '', type, size] = LISTING.exec(row) ?? [];
				const path = row.slice(row.indexOf(` ${this.#path}`) + 1);
				const isReadable = type === '-' && path.startsWith(this.#path) && !OTHER_COMPRESSION.test(path);
				return isReadable ? [{path, inode, size: Number(size), isPacked: path.endsWith('.gz')}] : [];
			});
		// While both exist, the compressed one is not complete.
		return files.filter(({path}) => !files.some(other => `${other.path}.gz` === path));
	}
}

function headCommand({path, isPacked}: Listed): string {
	return isPacked
		? `gzip -dc <${quote(path)} | dd bs=1 count=${HEAD_SIZE}`
		: `dd if=${quote(path)} bs=${HEAD_SIZE} count=1`;
}

function namesOf(files: readonly Listed[]): string {
	return files.map(({inode, path}) => `${inode} ${path}`).join('\n');
}

function quote(text: string): string {
	return `'${text.replaceAll("'", `'\\''`)}'`;
}
