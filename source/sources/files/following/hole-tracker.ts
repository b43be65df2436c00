import {setImmediate} from 'node:timers/promises';
import {firstDataNear, guessEndOfHole, indexOfHole, SCAN_SIZE} from '../disk/holes.ts';
import {statDescriptor} from '../disk/stat.ts';
import type {Generation} from './generation.ts';

type Hole = {readonly start: number; readonly end: number};

/** A larger hole is skipped, and is not expected to be filled. */
export const LARGE_HOLE = 1024 * 1024;
/** How long the lines after a new hole wait for it to be filled. */
const FILL_TIME = 2000;
const MOST_REMEMBERED = 16;
const BLOCKS_PER_TURN = 64;
const DISK_BLOCK = 4096;
// Less than this is read through in a moment.
const SPARSE = 64 * 1024 * 1024;
const PROBES = 16;

/**
 * Deals with the runs of NULs inside a generation. A network mount shows them for data that has yet to arrive, and a
 * writer leaves them when its file is truncated under it.
 */
export class HoleTracker {
	readonly #generation: Generation;
	/** Holes before `end` are waited for until this time, all together. */
	#wait = {end: 0, until: 0};
	#unfilled: Hole[] = [];
	/** The file's time when they were last checked. */
	#checkedAt = 0;
	#skippedBytes = 0;

	constructor(generation: Generation) {
		this.#generation = generation;
	}

	get isWaiting(): boolean {
		return this.#generation.offset < this.#wait.end && performance.now() < this.#wait.until;
	}

	get mayBeFilled(): boolean {
		return this.#unfilled.length > 0 && this.#generation.modified !== this.#checkedAt;
	}

	/** Whether a hole that is worth skipping lies after the offset. */
	get hasLargeHoleAhead(): boolean {
		const {delivered: offset, size} = this.#generation;
		const isInHole = (fd: number, probe: number): boolean =>
			firstDataNear(fd, offset + Math.floor(((size - offset) * probe) / PROBES)) === undefined;
		// Compression by the file system also makes a file take less room, so that alone shows nothing.
		const hasHole = (fd: number): boolean =>
			size - statDescriptor(fd).allocated > SPARSE &&
			Array.from({length: PROBES}).some((_, probe) => isInHole(fd, probe));
		return size - offset > SPARSE && this.#generation.inspect(hasHole) === true;
	}

	/** Whether to wait for the hole at the offset to be filled. */
	waitsFor(): boolean {
		const {offset, size, modified} = this.#generation;
		if (offset >= this.#wait.end) {
			const age = Math.abs(Date.now() - modified);
			this.#wait = {end: size, until: performance.now() + FILL_TIME - age};
		}

		return this.isWaiting;
	}

	/** Where data follows the hole at the offset. */
	async findEnd(signal: AbortSignal): Promise<number> {
		const generation = this.#generation;
		const {offset: start, size} = generation;
		for (let at = start, blocks = 1; at < size && !signal.aborted; at += SCAN_SIZE, blocks++) {
			const isTimeToGuess = blocks === BLOCKS_PER_TURN;
			const end = generation.inspect(fd => firstDataNear(fd, at) ?? (isTimeToGuess ? this.#provenEnd(fd) : undefined));
			if (end !== undefined || generation.isLost) {
				return Math.min(end ?? at, size);
			}

			if (blocks % BLOCKS_PER_TURN === 0) {
				await setImmediate();
			}
		}

		return signal.aborted ? start : size;
	}

	noteSkipped({start, end}: Hole): void {
		this.#skippedBytes += Math.floor(end / DISK_BLOCK) * DISK_BLOCK - Math.ceil(start / DISK_BLOCK) * DISK_BLOCK;
	}

	/** Notes a hole that was passed, but may still be filled. */
	remember(hole: Hole): void {
		this.#unfilled = [...this.#unfilled, hole].slice(-MOST_REMEMBERED);
	}

	/** What has been written into the holes that were passed. Each is given once. */
	takeFillings(): Buffer[] {
		if (!this.mayBeFilled) {
			return [];
		}

		const fillings: Buffer[] = [];
		this.#checkedAt = this.#generation.modified;
		this.#unfilled = this.#unfilled.filter(({start, end}) => {
			const bytes = Buffer.allocUnsafe(end - start);
			const isFilled = this.#generation.read(bytes, start) === bytes.length && indexOfHole(bytes) < 0;
			if (isFilled) {
				fillings.push(bytes);
			}

			return !isFilled;
		});
		return fillings;
	}

	/** Halving could pass over data between two holes, so its answer counts only if it explains the file's room on the disk. */
	#provenEnd(fd: number): number | undefined {
		const {size, allocated} = statDescriptor(fd);
		const start = this.#generation.offset;
		const end = guessEndOfHole(fd, start, size);
		if (end === undefined) {
			return undefined;
		}

		const blocks = Math.ceil(start / DISK_BLOCK) + Math.ceil(size / DISK_BLOCK) - Math.floor(end / DISK_BLOCK);
		const explained = blocks * DISK_BLOCK - this.#skippedBytes;
		// The index of a large file takes some room too.
		return Math.abs(allocated - explained) <= explained / 1000 ? end : undefined;
	}
}
