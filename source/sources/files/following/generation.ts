import fs from 'node:fs';
import {debug} from '../../../support/debug.ts';
import {attempt} from '../../../support/errors.ts';
import {closeHandle, closeWhenIdle, type Handle, holdHandle, openHandle, useHandle} from '../disk/descriptors.ts';
import {
	extendsMark,
	type Fingerprint,
	HEAD_SIZE,
	isInFile,
	isStartOf,
	markOf,
	NO_MARK,
	overlaps,
	readHead,
	readTail,
	TAIL_SIZE,
} from '../disk/fingerprints.ts';
import {indexOfHole, sizeOfData} from '../disk/holes.ts';
import type {Peek} from '../disk/peek.ts';
import {type FileStat, statDescriptor} from '../disk/stat.ts';
import type {Landmarks} from '../rewrites/landmarks.ts';
import {RecentText} from '../rewrites/recent-text.ts';
import {
	afterFinding,
	afterLoss,
	afterProof,
	afterShrinking,
	type GenerationState,
	PRESENT,
	SKIPPED,
	wasDeleted,
} from './generation-state.ts';
import {locate, locateArchive} from './locate.ts';
import {searchThoroughly} from './search.ts';

/** What a checkpoint says of a generation. */
export type SavedGeneration = Pick<Generation, 'origin' | 'id' | 'head'> &
	Partial<Pick<Generation, 'path' | 'size' | 'modified' | 'born' | 'offset' | 'tail' | 'delivered'>> &
	Partial<Pick<Generation, 'unpackedHead' | 'savedLandmarks' | 'keepsFraming' | 'keepsExports'>>;

/** How long a file may be shorter than what was read of it before that counts as a truncation. */
const SHRINK_GRACE = 2000;
const MOST_SEARCHES = 5;

/**
 * What one file held between its creation and its rotation, and how far that has been read. It is known by its inode
 * and its bytes together, since truncation keeps the inode, a copy has another, and inodes are reused.
 */
export class Generation {
	/** The path it was followed at, with symlinks resolved. */
	origin: string;
	path: string;
	id = '';
	/** The file's size, without any NULs at its end. */
	size = 0;
	/** Whether the file ends in NULs. They can be filled with no change of size or time. */
	isPadded = false;
	modified = 0;
	born = 0;
	head: Fingerprint = NO_MARK;
	/** The head of what a compressed file holds. */
	unpackedHead: Fingerprint | undefined;
	/** How far the file has been read, and the bytes just before. */
	offset = 0;
	tail: Fingerprint = NO_MARK;
	/** How many bytes of text have been delivered. After decoding it differs from `offset`. */
	delivered = 0;
	/** Its stored position counts JSON as it was saved, not as one record a line. */
	keepsFraming = false;
	/** The same for a checkpoint from before tables and batches were cut into records. */
	keepsExports = false;
	readonly recent = new RecentText();
	/** From a checkpoint, in place of `recent`. */
	savedLandmarks: Landmarks | undefined;
	#state = PRESENT;
	#owner: string | undefined;
	#onRelease: (() => void) | undefined;
	#handle: Handle | undefined;

	private constructor(origin: string) {
		this.origin = origin;
		this.path = origin;
	}

	/** A generation that has not been read yet. */
	static inFile(file: Peek, origin = file.path): Generation {
		const generation = new Generation(origin);
		generation.#moveTo(file);
		return generation;
	}

	/** An old rotation, which counts as read to its end. */
	static skipped(file: Peek): Generation {
		const generation = Generation.inFile(file);
		generation.offset = file.size;
		generation.delivered = file.size;
		generation.tail = file.tail;
		generation.#state = SKIPPED;
		return generation;
	}

	/** A generation from a checkpoint. It counts as lost until its file is found. */
	static saved(saved: SavedGeneration, {isDeleted = false} = {}): Generation {
		const generation = Object.assign(new Generation(saved.origin), saved);
		generation.#state = {kind: 'lost', wasDeleted: isDeleted, archive: undefined};
		return generation;
	}

	get state(): GenerationState {
		return this.#state;
	}

	get isLost(): boolean {
		return this.#state.kind === 'lost';
	}

	get isDeleted(): boolean {
		return wasDeleted(this.#state);
	}

	/** Whether nothing can be added to it. */
	get isFinal(): boolean {
		return this.#state.kind === 'lost' || this.#state.kind === 'copied';
	}

	/** The compressed file that has its bytes, once it is lost. */
	get archive(): Peek | undefined {
		return this.#state.kind === 'lost' ? this.#state.archive : undefined;
	}

	get content(): Fingerprint {
		return this.unpackedHead ?? this.head;
	}

	/** The channel that is reading it. */
	get owner(): string | undefined {
		return this.#owner;
	}

	/** Whether another path has its file now, and waits for the owner to let go. */
	get isAwaited(): boolean {
		return this.#onRelease !== undefined;
	}

	takeOwnership(channel: string): void {
		this.#owner = channel;
		this.#onRelease = undefined;
	}

	awaitRelease(onRelease: () => void): void {
		this.#onRelease = onRelease;
	}

	release(): void {
		this.#owner = undefined;
		this.#onRelease?.();
	}

	/** Its file is at a followed path now, so it may grow, whatever it was before. */
	adopt(file: Peek): void {
		this.#moveTo(file);
		this.#state = PRESENT;
	}

	/** A skipped rotation is wanted after all. */
	rewind(): void {
		this.#state = PRESENT;
		this.delivered = 0;
		this.seek(0);
	}

	/** Updates the size, and searches for the file if it has moved. */
	measure(): void {
		if (this.#hasShrunkLately()) {
			return;
		}

		const stat = this.#use(fd => this.#measureIn(fd));
		if (stat) {
			// Only now that the file has proved to be this one: its copy is sought by this time, which a successor's would spoil.
			this.modified = stat.modified;
			this.#state = afterProof(this.#state, stat.isDeleted);
		}
	}

	/** Searches for the file that holds it now. */
	find(): void {
		const found = searchThoroughly(this.origin, () => locate(this));
		if (found?.path !== this.path || found.id !== this.id) {
			debug('rotation', `${this.origin}: read up to ${this.offset}, and now in ${found?.path ?? 'no plain file'}`);
		}

		if (found) {
			this.#state = afterFinding(this.#state, found.id === this.id || found.path === this.origin);
			this.#moveTo(found);
		} else {
			this.findArchive();
		}
	}

	/** Gives up on its own file, and searches for a compressed one. */
	findArchive(): void {
		const archive = searchThoroughly(this.origin, () => locateArchive(this));
		this.#state = afterLoss(this.#state, archive);
		// So that the archive is known for this generation's, and not read as another.
		if (archive && archive.content.length > this.head.length) {
			this.head = archive.content;
		}
	}

	seek(offset: number): void {
		this.offset = offset;
		this.tail = this.tailAt(offset) ?? NO_MARK;
	}

	tailAt(offset: number): Fingerprint | undefined {
		const tail = offset === 0 ? NO_MARK : this.inspect(fd => readTail(fd, offset));
		return tail && tail.at + tail.length === offset ? tail : undefined;
	}

	/** The next bytes, up to `end`, inside `buffer`. Undefined when it is lost. */
	next(buffer: Buffer, end: number): Buffer | undefined {
		// The bytes before the offset come along in the same call, to prove that these follow on from them.
		const bytes = this.#use(fd => {
			const start = this.offset - this.tail.length;
			const read = buffer.subarray(0, fs.readSync(fd, buffer, 0, Math.min(buffer.length, end - start), start));
			if (read.length <= this.tail.length && this.#state.kind === 'copied') {
				this.size = this.offset;
				return NO_MARK.bytes;
			}

			return read.length > this.tail.length && isStartOf(this.tail, read) ? read : undefined;
		});
		if (!bytes?.length) {
			return bytes;
		}

		const fresh = bytes.subarray(this.tail.length);
		const last = bytes.subarray(-TAIL_SIZE);
		this.offset += fresh.length;
		this.tail = markOf(this.offset - last.length, last);
		return fresh;
	}

	/** As `StreamFile.read`. */
	read(into: Buffer, offset: number): number {
		const count = this.inspect(fd => fs.readSync(fd, into, 0, into.length, offset));
		const isCutOff = count === 0 && into.length > 0 && offset < this.offset;
		return count === undefined || isCutOff ? -1 : count;
	}

	/** Runs `work` on its file. Undefined when that is gone or cannot be read. */
	inspect<Result>(work: (fd: number) => Result): Result | undefined {
		return attempt(() => this.#use(fd => ({result: work(fd)})))?.result;
	}

	/** As `StreamFile.hold`. */
	hold(): {readonly fd: number; release(): void} | undefined {
		const fd = this.inspect(opened => opened);
		const release = fd === undefined ? undefined : holdHandle(this.#handle!);
		return release && {fd: fd!, release};
	}

	/** A held descriptor stays open, and in use, until its release. */
	close(): void {
		if (this.#handle) {
			closeHandle(this.#handle);
		}
	}

	#moveTo(found: Peek): void {
		if (found.id !== this.id) {
			this.#dropHandle();
		}

		this.path = found.path;
		this.id = found.id;
		this.modified = found.modified;
		this.born = found.born;
		if (found.head.length >= this.head.length) {
			this.head = found.head;
			this.unpackedHead = found.compression ? found.content : undefined;
		}

		this.size = found.size;
		this.isPadded = found.isPadded;
	}

	/** Undefined when the file no longer holds what was read of it. */
	#measureIn(fd: number): FileStat | undefined {
		const stat = statDescriptor(fd);
		const isShorter = stat.size < this.offset;
		if (isShorter && this.#state.kind === 'copied') {
			this.size = stat.size;
			return stat;
		}

		if (isShorter || (stat.size > this.size && !this.#refreshHead(fd, stat.size))) {
			return undefined;
		}

		// Bytes are read only under a head that can show a truncation.
		const {bytes, length} = this.head;
		const size = bytes && length > 0 ? sizeOfData(fd, bytes, this.size, stat.size) : stat.size;
		if (!isInFile(this.tail, fd)) {
			return undefined;
		}

		this.size = length > 0 ? size : 0;
		this.isPadded = this.size < stat.size;
		return stat;
	}

	/** Takes in more of a head that was short or had a hole. False when the file starts otherwise now. */
	#refreshHead(fd: number, size: number): boolean {
		const {bytes, length} = this.head;
		if (length >= HEAD_SIZE && (!bytes || indexOfHole(bytes) < 0)) {
			return true;
		}

		const head = readHead(fd, size);
		if (extendsMark(head, this.head)) {
			this.head = head;
			return true;
		}

		// Where NULs before the head were filled, it is still in its place.
		return head.at < this.head.at && isInFile(this.head, fd);
	}

	/** Whether its file is shorter than what was read, with nothing yet to show that it was truncated. */
	#hasShrunkLately(): boolean {
		const state = this.#state;
		const mayWait = state.kind === 'shrunk' ? performance.now() - state.since < SHRINK_GRACE : state.kind === 'present';
		const fd = mayWait ? this.#descriptor() : undefined;
		const size = fd === undefined ? 0 : fs.fstatSync(fd).size;
		if (size === 0 || size >= this.offset || !overlaps(readHead(fd!, size), this.head)) {
			return false;
		}

		if (state.kind === 'present' && (locate(this) ?? locateArchive(this))) {
			return false;
		}

		this.#state = afterShrinking(state);
		this.size = this.offset;
		return true;
	}

	/** Runs `work` on the file that holds it, and searches for another when `work` gives undefined or the head has changed. */
	#use<Result>(work: (fd: number) => Result | undefined): Result | undefined {
		// More than one search, because the next rotation may move it again between finding and opening.
		for (let tries = 0; tries < MOST_SEARCHES && !this.isLost; tries++) {
			const fd = this.#descriptor();
			try {
				const result = fd === undefined ? undefined : work(fd);
				// The head is checked afterwards: a truncation before or during the work then always shows.
				if (result !== undefined && (this.#state.kind === 'copied' || isInFile(this.head, fd!))) {
					return result;
				}
			} catch (error) {
				// A stale network handle is mended by opening again.
				this.#dropHandle();
				throw error;
			}

			this.#dropHandle();
			this.find();
		}

		this.#state = afterLoss(this.#state, this.archive);
		return undefined;
	}

	#descriptor(): number | undefined {
		if (!this.#handle || !useHandle(this.#handle)) {
			const handle = attempt(() => openHandle(this.path));
			this.#handle = handle;
			const stat = handle && attempt(() => statDescriptor(handle.fd));
			if (stat?.id !== this.id || (this.#state.kind === 'copied' && stat.modified !== this.modified)) {
				this.#dropHandle();
			}
		}

		if (this.#handle && !this.#owner) {
			closeWhenIdle(this.#handle);
		}

		return this.#handle?.fd;
	}

	#dropHandle(): void {
		this.close();
		this.#handle = undefined;
	}
}
