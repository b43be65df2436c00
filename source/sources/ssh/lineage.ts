import type {SourceContext} from '../retry.ts';
import type {SourceOptions} from '../types.ts';
import {type Family, RemoteGeneration, type RemoteStart} from './generation.ts';
import {KnownHeads} from './heads.ts';
import {PIECE_SIZE, type RemoteFile, type RemoteStat} from './remote-file.ts';

/** How long a rotated file is read after its last line, for a writer that has not yet reopened its log. */
const LINGER_MS = 10_000;
/** All that a POSIX shell promises. */
const DESCRIPTORS = [3, 4, 5, 6, 7, 8, 9];

/** The generations of one remote path that are still being read, and their descriptors in the remote shell. */
export class Lineage {
	/** The oldest first. */
	all: readonly RemoteGeneration[];
	readonly known: KnownHeads;
	readonly #context: SourceContext;
	readonly #family: Family;
	#remote: RemoteFile | undefined;

	constructor(context: SourceContext, options: SourceOptions) {
		this.#context = context;
		const saved = options.resume?.channels[context.name] ?? [];
		this.known = new KnownHeads(String(saved[0]?.known ?? ''));
		this.#family = {channel: context.channel, options, known: this.known};
		this.all = saved.flatMap(place => RemoteGeneration.resume(this.#family, place) ?? []);
	}

	/** The one at the path, or the latest that is known to have been there. */
	get current(): RemoteGeneration | undefined {
		return this.all.at(-1);
	}

	/** Moves to a new connection, where nothing is open yet. */
	attach(remote: RemoteFile): void {
		this.#remote = remote;
		for (const generation of this.all) {
			generation.fd = undefined;
		}
	}

	/** Whether a rotated file has text that is neither read nor older than the start. */
	isNew(file: RemoteStat): boolean {
		const isOf = (each: RemoteGeneration): boolean =>
			each.head.equals(file.head) || (each.isCopiedIn(file) && (each.fd === undefined || each.inode === file.inode));
		return file.head.length > 0 && !this.known.has(file) && !this.all.some(isOf);
	}

	/** How many of these rotated files, the newest first, came after the last known one. 0 when that is gone. */
	countSinceKnown(siblings: readonly RemoteStat[]): number {
		const index = siblings.findIndex(file => file.head.length > 0 && !this.isNew(file));
		return index < 0 && this.known.isEmpty ? siblings.length : Math.max(0, index);
	}

	/** Lets go of those whose descriptor is on other text now, and returns them. The rest of each may be in a copy. */
	dropTruncated(files: readonly RemoteStat[]): RemoteGeneration[] {
		const truncated = this.all.filter(
			each => each.fd !== undefined && files.some(file => file.inode === each.inode && !each.is(file)),
		);
		for (const generation of truncated) {
			generation.fd = undefined;
		}

		return truncated;
	}

	/** Makes the file the current generation. False when it is no longer where it was seen. */
	async open(file: RemoteStat, start: RemoteStart): Promise<boolean> {
		const fd = await this.#hold(file, start.offset);
		if (fd !== undefined) {
			const generation = new RemoteGeneration(this.#family, start);
			generation.see(file);
			generation.fd = fd;
			this.current?.touch();
			this.all = [...this.all, generation];
		}

		return fd !== undefined;
	}

	/** Adds the part of the file before `limit`, which is read behind its end. */
	async openBacklog(file: RemoteStat, limit: number): Promise<void> {
		const backlog = new RemoteGeneration(this.#family, {live: false, offset: 0, limit, spool: true});
		backlog.see(file);
		this.all = [backlog, ...this.all];
		await this.hold(backlog, file);
	}

	/** Goes on with a generation in this file. False when that is no longer where it was seen. */
	async hold(generation: RemoteGeneration, file: RemoteStat): Promise<boolean> {
		generation.fd = await this.#hold(file, generation.offset);
		if (generation.fd !== undefined) {
			generation.see(file);
			generation.touch();
		}

		return generation.fd !== undefined;
	}

	/** Reads on in each, and finishes those that are done. True when there is more to read at once. */
	async readAll(): Promise<boolean> {
		const held = this.all.filter(({fd}) => fd !== undefined);
		let hasMore = false;
		// The backlog comes last, so that new lines never wait long.
		for (const generation of held.sort((a, b) => Number(a.isBacklog) - Number(b.isBacklog))) {
			const isCurrent = generation === this.current;
			const isAtEnd = await this.#read(generation, generation.isBacklog || (isCurrent && this.#context.follow));
			const mayGrow = !generation.isBacklog && !generation.compression && generation.quietFor < LINGER_MS;
			hasMore ||= !isAtEnd;
			if (isAtEnd && !isCurrent && !mayGrow) {
				await this.finish(generation);
			}
		}

		return hasMore;
	}

	async readToEnd(generation: RemoteGeneration): Promise<void> {
		if (generation.fd !== undefined) {
			await this.#read(generation, false);
		}
	}

	async finish(generation: RemoteGeneration): Promise<void> {
		this.all = this.all.filter(other => other !== generation);
		this.known.add(generation);
		await generation.end();
		if (generation.fd !== undefined) {
			await this.#remote!.release(generation.fd);
		}
	}

	/** Reads all there is, or one piece, and says whether that reached the end. */
	async #read(generation: RemoteGeneration, onePiece: boolean): Promise<boolean> {
		const remote = this.#remote!;
		const {fd, offset, compression} = generation;
		const take = async (bytes: Buffer): Promise<void> => {
			await generation.take(bytes);
			const behind = this.all.reduce((sum, each) => sum + Math.max(0, each.size - each.offset), 0);
			this.#context.channel.lag(behind, 'bytes');
		};

		if (onePiece && !compression) {
			const piece = await remote.readPiece(fd!);
			// After a truncation that came since the last probe, these would be the next generation's bytes.
			if (piece.length > 0 && (await remote.isOverwritten(generation))) {
				generation.fd = undefined;
				return false;
			}

			await take(piece);
			if (generation.offset - offset === PIECE_SIZE) {
				return false;
			}
		} else {
			await remote.readRest(fd!, {compression, offset}, take);
		}

		generation.catchUp();
		return true;
	}

	async #hold(file: RemoteStat, offset: number): Promise<number | undefined> {
		const fd = DESCRIPTORS.find(free => !this.all.some(generation => generation.fd === free));
		if (fd !== undefined) {
			return (await this.#remote!.hold(fd, file, offset)) ? fd : undefined;
		}

		const oldest = this.all.find(generation => generation.fd !== undefined && !generation.isBacklog)!;
		await this.#read(oldest, false);
		await this.finish(oldest);
		return this.#hold(file, offset);
	}
}
