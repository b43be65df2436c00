import type {Compression} from '../decoding/compressions.ts';
import {openDecoded} from '../decoding/index.ts';
import {formatLandmarks, type Landmarks, landmarksOf, parseLandmarks, timeReader} from '../files/rewrites/landmarks.ts';
import {RecentText} from '../files/rewrites/recent-text.ts';
import type {Channel, Checkpoint, SourceOptions, Stream, StreamInfo} from '../types.ts';
import {hashOf, type KnownHeads} from './heads.ts';
import {HEAD_SIZE, type RemoteStat} from './remote-file.ts';

const VERSION = 1;

export type RemoteStart = Pick<StreamInfo, 'live' | 'modified' | 'spool'> & {
	readonly offset: number;
	/** Where its part of the file ends, when another generation has the rest. */
	readonly limit?: number;
};

/** What the generations of one path share. */
export type Family = {readonly channel: Channel; readonly options: SourceOptions; readonly known: KnownHeads};

/** One file that has been at the remote path, and how far it has been read. It outlasts connections. */
export class RemoteGeneration {
	inode = '';
	head: Buffer = Buffer.alloc(0);
	compression: Compression | undefined;
	/** It comes from a checkpoint, and has had no bytes since. */
	isRestored = false;
	offset: number;
	/** As last seen. */
	size = 0;
	/** The descriptor that holds it in the remote shell of this connection. */
	fd: number | undefined;
	readonly #limit: number;
	readonly #stream: Stream;
	readonly #options: SourceOptions;
	readonly #recent = new RecentText();
	#landmarks: {readonly offset: number; readonly value: Landmarks | undefined} | undefined;
	/** The offset at which it has caught up with the file as that was first seen. */
	#caughtUpAt: number | undefined;
	#isCaughtUp = false;
	#activeAt = performance.now();
	/** Stands in for the head until the file of a checkpoint has been seen: the state file holds no log text. */
	#saved: {readonly length: number; readonly hash: string} | undefined;

	constructor({channel, options, known}: Family, {limit, ...info}: RemoteStart) {
		this.offset = info.offset;
		this.#options = options;
		this.#limit = limit ?? Number.POSITIVE_INFINITY;
		const checkpoint =
			limit === undefined ? (offset: number) => ({...this.#checkpoint(offset), known: String(known)}) : undefined;
		this.#stream = openDecoded(channel, {...info, checkpoint}, options);
	}

	/** The generation that a checkpoint describes, unless it is of another kind. */
	static resume(family: Family, saved: Checkpoint): RemoteGeneration | undefined {
		const {kind, version, inode, offset, headLength, headHash} = saved;
		if (kind !== 'ssh' || version !== VERSION || !Number.isSafeInteger(offset)) {
			return undefined;
		}

		const generation = new RemoteGeneration(family, {live: true, offset: Number(offset)});
		generation.inode = String(inode);
		generation.#saved = {length: Number(headLength), hash: String(headHash)};
		generation.#landmarks = {offset: generation.offset, value: parseLandmarks(saved.landmarks)};
		generation.isRestored = true;
		return generation;
	}

	/** Nothing then tells it from another file with the same inode. */
	get isEmpty(): boolean {
		return (this.#saved ?? this.head).length === 0;
	}

	get isBacklog(): boolean {
		return Number.isFinite(this.#limit);
	}

	/** Milliseconds since its last bytes, or since `touch`. */
	get quietFor(): number {
		return performance.now() - this.#activeAt;
	}

	touch(): void {
		this.#activeAt = performance.now();
	}

	/** Whether this is the very file, not truncated since. */
	is(file: RemoteStat): boolean {
		return (
			file.inode === this.inode &&
			(file.compression !== undefined || file.size >= this.offset) &&
			this.#startsLike(file)
		);
	}

	/** Whether the file has this one's text: as itself, a copy, or compressed. */
	isCopiedIn(file: RemoteStat): boolean {
		return !this.isEmpty && this.#startsLike(file);
	}

	/** Takes note of where it is now. */
	see(file: RemoteStat): void {
		this.inode = file.inode;
		this.head = file.head;
		this.compression = file.compression;
		this.size = file.compression ? 0 : Math.min(file.size, this.#limit);
		this.#saved = undefined;
		this.#caughtUpAt ??= file.compression ? Number.POSITIVE_INFINITY : this.size;
	}

	async take(chunk: Buffer): Promise<void> {
		const bytes = chunk.subarray(0, Math.min(chunk.length, this.#limit - this.offset));
		if (bytes.length === 0) {
			return;
		}

		if (this.head.length < HEAD_SIZE && this.offset <= this.head.length) {
			const more = bytes.subarray(this.head.length - this.offset, HEAD_SIZE - this.offset);
			this.head = Buffer.concat([this.head, more]);
		}

		const old = this.#isCaughtUp ? 0 : Math.min(bytes.length, Math.max(0, this.#caughtUpAt! - this.offset));
		this.#recent.add(bytes, this.offset);
		this.offset += bytes.length;
		this.isRestored = false;
		this.touch();
		if (old > 0) {
			await this.#stream.write(bytes.subarray(0, old));
		}

		if (old < bytes.length) {
			this.catchUp();
			await this.#stream.write(bytes.subarray(old));
		}
	}

	/** What would show that another file holds its lines up to this offset. */
	landmarksBefore(offset: number): Landmarks | undefined {
		if (this.#landmarks?.offset !== offset) {
			const text = {start: this.head, last: this.#recent.before(offset), length: offset};
			this.#landmarks = {offset, value: landmarksOf(text, timeReader(this.#options)) ?? this.#landmarks?.value};
		}

		return this.#landmarks.value;
	}

	/** It goes on from lines that another generation delivered. */
	inherit(landmarks: Landmarks | undefined): void {
		this.#landmarks = {offset: this.offset, value: landmarks};
	}

	catchUp(): void {
		if (!this.#isCaughtUp) {
			this.#isCaughtUp = true;
			this.#stream.caughtUp();
		}
	}

	end(): Promise<void> {
		return this.#stream.end();
	}

	#startsLike({head}: RemoteStat): boolean {
		const saved = this.#saved;
		return saved ? hashOf(head.subarray(0, saved.length)) === saved.hash : head.indexOf(this.head) === 0;
	}

	#checkpoint(offset: number): Checkpoint {
		const {length, hash} = this.#saved ?? {length: this.head.length, hash: hashOf(this.head)};
		const landmarks = this.landmarksBefore(offset);
		const place = {inode: this.inode, offset, headLength: length, headHash: hash};
		return {kind: 'ssh', version: VERSION, ...place, ...(landmarks && {landmarks: formatLandmarks(landmarks)})};
	}
}
