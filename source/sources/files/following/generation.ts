import fs from 'node:fs';
import {debug} from '../../../support/debug.ts';
import {closeHandle, closeWhenIdle, type Handle, holdHandle, openHandle, useHandle} from '../disk/descriptors.ts';
import type {Fingerprint} from '../disk/fingerprints.ts';
import {
	extendsMark,
	HEAD_SIZE,
	isInFile,
	isStartOf,
	markOf,
	NO_MARK,
	readHead,
	readTail,
	TAIL_SIZE,
} from '../disk/fingerprints.ts';
import type {Peek} from '../disk/peek.ts';
import {attempt, statDescriptor} from '../disk/stat.ts';
import {locate, locateArchive} from './locate.ts';
import {searchThoroughly} from './search.ts';

/**
 * What one file held between its creation and its rotation, and how far that has been read. It is known by its inode
 * and its bytes together, since truncation keeps the inode, a copy has another, and inodes are reused.
 */
export class Generation {
	/** The path it was followed at, with symlinks resolved. */
	origin: string;
	path: string;
	id = '';
	size = 0;
	modified = 0;
	born = 0;
	head: Fingerprint = NO_MARK;
	/** The head of what a gzip file holds. */
	unpackedHead: Fingerprint | undefined;
	/** How far the file has been read, and the bytes just before. */
	offset = 0;
	tail: Fingerprint = NO_MARK;
	/** How many bytes that gave: more or fewer, where they are decoded. */
	delivered = 0;
	/** The channel that is reading it. */
	owner: string | undefined;
	/** Called when the owner lets go: another path has the file now. */
	heir: (() => void) | undefined;
	/** It was passed over as an old rotation, so `offset` was reached without reading. */
	isSkipped = false;
	/** Only a copy is left, which nobody writes to. */
	isCopy = false;
	isDeleted = false;
	isLost = false;
	/** The gzip file that has its bytes, once it is lost. */
	archive: Peek | undefined;
	#handle: Handle | undefined;

	constructor(origin: string, found?: Peek) {
		this.origin = origin;
		this.path = origin;
		if (found) {
			this.moveTo(found);
		}
	}

	get content(): Fingerprint {
		return this.unpackedHead ?? this.head;
	}

	/** Takes in a look at the file that now holds it. */
	moveTo(found: Peek): void {
		if (found.id !== this.id) {
			this.#dropHandle();
		}

		this.path = found.path;
		this.id = found.id;
		this.modified = found.modified;
		this.born = found.born;
		this.isLost = false;
		this.isDeleted = false;
		if (found.head.length >= this.head.length) {
			this.head = found.head;
			this.unpackedHead = found.isGzip ? found.content : undefined;
		}

		// Bytes are read only under a head that can show a truncation.
		this.size = this.head.length > 0 ? found.size : 0;
	}

	/** Looks at its size again, wherever it is. */
	measure(): void {
		const modified = this.#use(fd => {
			const stat = statDescriptor(fd);
			if (stat.size < this.offset && !this.isCopy) {
				return undefined;
			}

			if (this.head.length < HEAD_SIZE && stat.size > this.size) {
				const head = readHead(fd, stat.size);
				if (!extendsMark(head, this.head)) {
					return undefined;
				}

				this.head = head;
			}

			this.size = this.head.length > 0 ? stat.size : 0;
			this.isDeleted = stat.isDeleted;
			return (this.isCopy && stat.size < this.offset) || isInFile(this.tail, fd) ? stat.modified : undefined;
		});
		// Only once the file has proved to be this one: its copy is sought by this time, which a successor's would spoil.
		this.modified = modified ?? this.modified;
	}

	/** Searches for the file that holds it now. */
	find(): void {
		const found = searchThoroughly(this.origin, () => locate(this));
		const archive = found ? undefined : searchThoroughly(this.origin, () => locateArchive(this));
		if (found?.path !== this.path || found.id !== this.id) {
			debug(
				'rotation',
				`${this.origin}: read up to ${this.offset}, and now in ${(found ?? archive)?.path ?? 'no file'}`,
			);
		}

		if (found) {
			this.isCopy ||= found.id !== this.id && found.path !== this.origin;
			this.moveTo(found);
		} else {
			this.isLost = true;
			this.archive = archive;
			// So that the archive is known for this generation's, and not read as another.
			if (archive && archive.content.length > this.head.length) {
				this.head = archive.content;
			}
		}
	}

	seek(offset: number): void {
		this.offset = offset;
		this.tail = this.tailAt(offset) ?? NO_MARK;
	}

	tailAt(offset: number): Fingerprint | undefined {
		const tail = offset === 0 ? NO_MARK : attempt(() => this.#use(fd => readTail(fd, offset)));
		return tail && tail.at + tail.length === offset ? tail : undefined;
	}

	/** The next bytes, up to `end`, inside `buffer`. Undefined when it is lost. */
	next(buffer: Buffer, end: number): Buffer | undefined {
		// The bytes before the offset come along in the same call, to prove that these follow on from them.
		const bytes = this.#use(fd => {
			const start = this.offset - this.tail.length;
			const read = buffer.subarray(0, fs.readSync(fd, buffer, 0, Math.min(buffer.length, end - start), start));
			if (read.length <= this.tail.length && this.isCopy) {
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
		const count = attempt(() => this.#use(fd => fs.readSync(fd, into, 0, into.length, offset)));
		return count === undefined || (count === 0 && into.length > 0 && offset < this.offset) ? -1 : count;
	}

	/** As `StreamFile.hold`. */
	hold(): {readonly fd: number; release(): void} | undefined {
		const fd = attempt(() => this.#use(opened => opened));
		const release = fd === undefined ? undefined : holdHandle(this.#handle!);
		return release && {fd: fd!, release};
	}

	/** A held descriptor stays open, and in use, until its release. */
	close(): void {
		if (this.#handle) {
			closeHandle(this.#handle);
		}
	}

	/** Runs `work` on the file that holds it, looking elsewhere when `work` gives undefined or the head has changed. */
	#use<Result>(work: (fd: number) => Result | undefined): Result | undefined {
		// More than one search, because the next rotation may move it again between finding and opening.
		for (let tries = 0; tries < 5 && !this.isLost; tries++) {
			const fd = this.#descriptor();
			try {
				const result = fd === undefined ? undefined : work(fd);
				// The head is checked afterwards: a truncation before or during the work then always shows.
				if (result !== undefined && (this.isCopy || isInFile(this.head, fd!))) {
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

		this.isLost = true;
		return undefined;
	}

	#descriptor(): number | undefined {
		if (!this.#handle || !useHandle(this.#handle)) {
			const handle = attempt(() => openHandle(this.path));
			this.#handle = handle;
			const stat = handle && attempt(() => statDescriptor(handle.fd));
			if (stat?.id !== this.id || (this.isCopy && stat.modified !== this.modified)) {
				this.#dropHandle();
			}
		}

		if (this.#handle && !this.owner) {
			closeWhenIdle(this.#handle);
		}

		return this.#handle?.fd;
	}

	#dropHandle(): void {
		this.close();
		this.#handle = undefined;
	}
}
