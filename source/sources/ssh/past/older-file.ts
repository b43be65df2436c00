import {posix} from 'node:path';
import {formatBytes} from '../../../support/numbers.ts';
import {describeSkipped} from '../../../support/time-seek.ts';
import {openDecoded} from '../../decoding/index.ts';
import {overriding} from '../../retry.ts';
import type {Channel, Stream} from '../../types.ts';
import type {RemoteLog} from '../following/log.ts';
import {COMPRESSED_PIECE, type ListedRotation, type RemoteFile, type RemoteStat} from '../following/remote-file.ts';
import {firstRecordStart} from './lines.ts';
import type {PastProgress} from './progress.ts';
import {backlogStart, canSeek, lineTimeOf, rangeToRead, type SeekTarget} from './seek.ts';

// The first piece is small, so that the screen fills at once.
const FIRST_PIECE = 128 * 1024;
const LARGEST_PIECE = 1024 * 1024;

/** Lines from before the start: a rotation, or the part of the log's own file before its tail. They are never live. */
export class OlderFile {
	readonly name: string;
	modified: number | undefined;
	/** Where its unread part ends. */
	end: number;
	/** What is unread is older than this. Undefined until some of it has been read. */
	readBackTo: number | undefined;
	readonly #log: RemoteLog;
	readonly #progress: PastProgress;
	#file: ListedRotation | RemoteStat;
	/** Reading forward keeps its place from one connection to the next. */
	#stream: Stream | undefined;
	#range: [from: number, to?: number] | undefined;

	constructor(log: RemoteLog, file: ListedRotation | RemoteStat, end: number, progress: PastProgress) {
		this.name = posix.basename(file.path);
		this.end = end;
		this.#log = log;
		this.#file = file;
		this.#progress = progress;
	}

	async learnModified(remote: RemoteFile): Promise<void> {
		this.modified ??= await remote.modified(this.#file.path);
	}

	/** Reads newest first, back to the records of this time. A file that cannot be entered in the middle is read whole. */
	async readBackward(remote: RemoteFile, since: number): Promise<void> {
		const file = await this.#find(remote);
		const target = file && {log: this.#log, remote, file, modified: this.modified};
		if (!target) {
			this.#giveUp();
		} else if (canSeek(target)) {
			await this.#prependFrom(target, await backlogStart(target, this.end, since));
			this.readBackTo = since;
		} else {
			await this.readForward(remote);
			await this.endStream();
		}
	}

	/** Opens the stream for `readForward`, so that a merge by time waits for it. */
	openStream(): Stream {
		const {channel, sink, name, follow, host} = this.#log;
		// A damaged rotation is no fault of a log that is being followed.
		const status: Channel['status'] = (state, cause) =>
			follow ? sink.notice(`${name}: ${this.name}: ${cause}`) : channel.status(state, `${this.name}: ${cause}`);
		const info = {live: false, modified: this.modified, spool: true};
		this.#stream ??= openDecoded(overriding(channel, {status}), info, host.options);
		return this.#stream;
	}

	/** Reads oldest first. A compressed file comes as it is, and is unpacked here. */
	async readForward(remote: RemoteFile): Promise<void> {
		const stream = this.openStream();
		const file = await this.#find(remote);
		if (!file) {
			this.#giveUp();
			return;
		}

		this.#range ??= await rangeToRead({log: this.#log, remote, file, modified: this.modified});
		const range = this.#range;
		for await (const piece of remote.pieces(
			file,
			range[0],
			range[1] ?? Number.POSITIVE_INFINITY,
			this.#log.host.pieceSize,
		)) {
			if (!piece) {
				return this.readForward(remote);
			}

			range[0] += piece.bytes.length;
			await stream.write(piece.bytes);
			this.#progress.setLag(Math.max(0, (range[1] ?? file.size) - range[0]));
		}

		this.end = 0;
	}

	async endStream(): Promise<void> {
		const stream = this.#stream;
		this.#stream = undefined;
		await stream?.end();
	}

	/** Says that the part before the wanted times stays unread. */
	tellOfRest(): void {
		if (this.end > 0) {
			this.#log.sink.notice(describeSkipped(this.#log.name, this.end));
		}
	}

	async #prependFrom(target: SeekTarget, start: number): Promise<void> {
		const {channel, host, signal} = this.#log;
		const {remote, modified} = target;
		if (start >= this.end) {
			return;
		}

		const stream = channel.open({live: false, offset: this.end, modified, spool: true, backlogSize: this.end - start});
		const timeOf = lineTimeOf(target);
		let file: RemoteStat | undefined = target.file;
		try {
			await this.#progress.endSearch();
			for (let size = FIRST_PIECE; file && this.end > start && !signal.aborted; ) {
				const place: RemoteStat = file;
				const from = Math.max(start, this.end - (place.compression ? COMPRESSED_PIECE : size));
				this.#progress.setLag(this.end - start);
				const piece = await host.olderPieces.run(() => remote.read(place, from, this.end - from));
				if (piece?.bytes.length !== this.end - from) {
					file = piece ? undefined : await this.#find(remote);
					continue;
				}

				const first = from === start ? 0 : firstRecordStart(piece.bytes, timeOf);
				// Only a record that is longer than the largest piece is split.
				if (first >= 0 || size === LARGEST_PIECE) {
					this.end = from + Math.max(0, first);
					await stream.prepend!(piece.bytes.subarray(Math.max(0, first)));
				}

				size = Math.min(LARGEST_PIECE, size * 4);
			}
		} finally {
			this.#progress.startSearch();
			await stream.end();
		}

		this.#progress.setLag(0);
		if (!file) {
			this.#giveUp();
		}
	}

	/** Where the file is now. Rotation may have renamed, copied or compressed it. */
	async #find(remote: RemoteFile): Promise<RemoteStat | undefined> {
		const known = this.#file;
		const hasItsText = ({head}: RemoteStat): boolean => !('head' in known) || head.indexOf(known.head) === 0;
		const probe = async (path: string | undefined): Promise<RemoteStat | undefined> => {
			const file = path === undefined ? undefined : await remote.probe(path);
			return typeof file === 'object' && file.inode === known.inode && hasItsText(file) ? file : undefined;
		};

		let found = await probe(known.path);
		found ??= await probe((await remote.rotations()).find(({inode}) => inode === known.inode)?.path);
		if (!found && 'head' in known) {
			found = (await remote.siblings()).find(hasItsText);
		}

		this.#file = found ?? known;
		return found;
	}

	#giveUp(): void {
		const {name, sink} = this.#log;
		sink.notice(`${name}: ${formatBytes(this.end)} of ${this.name} were left unread: it is gone or cannot be read`);
		this.end = 0;
	}
}
