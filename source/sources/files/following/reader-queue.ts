import {debug} from '../../../support/debug.ts';
import {attempt, causeOf, Failure, rethrowBug} from '../../../support/errors.ts';
import {formatBytes} from '../../../support/numbers.ts';
import {statPath} from '../disk/stat.ts';
import type {SavedPosition} from './checkpoint.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import type {Generation} from './generation.ts';
import {GenerationReader, type ReaderStart} from './generation-reader.ts';

export type QueueListener = {
	/** A reader has ended. `mayRetry` after a fault of the system. */
	onEnded(mayRetry: boolean): void;
	/** A reader holds something back, and needs another check soon. */
	onWaiting(): void;
};

/** How long a file that has left its path stays open after its last write. */
const LINGER = 5000;
const MOST_READERS = 64;
const MOST_RETIRED = 2;
const NEWLINE = 10;

/** The generations of one path that are being read: in order, oldest first, so that its lines keep their order. */
export class ReaderQueue {
	/** The reader of the file that is at the path now. */
	current: GenerationReader | undefined;
	readonly #status: FileStatus;
	readonly #context: FollowContext;
	readonly #listener: QueueListener;
	readonly #all: GenerationReader[] = [];
	/** Renamed files that have been closed. A writer that never reopened its log may yet add to them. */
	#retired: Generation[] = [];
	#pumping: Promise<void> | undefined;
	#isWoken = false;

	constructor(status: FileStatus, context: FollowContext, listener: QueueListener) {
		this.#status = status;
		this.#context = context;
		this.#listener = listener;
	}

	get isEmpty(): boolean {
		return this.#all.length === 0;
	}

	/** The output has stalled through many rotations. The files wait on the disk meanwhile. */
	get isFull(): boolean {
		return this.#all.length >= MOST_READERS;
	}

	/** Whether any reader is due to end after a quiet time, or holds something back for a moment. */
	get isLingering(): boolean {
		return this.#all.some(reader => reader !== this.current || reader.isPacked || reader.isWaiting);
	}

	get hasWork(): boolean {
		return this.isLingering || this.#all.some(reader => reader.hasWork);
	}

	/** Adds a generation that is older than the current one. */
	add(generation: Generation, start: ReaderStart): GenerationReader {
		generation.takeOwnership(this.#status.name);
		const reader = new GenerationReader(generation, this.#status, this.#context, start);
		this.#all.splice(this.current ? this.#all.indexOf(this.current) : this.#all.length, 0, reader);
		return reader;
	}

	/** Goes on from where an earlier run stopped. */
	restore(positions: readonly SavedPosition[]): void {
		const {seen} = this.#context;
		for (const other of positions.flatMap(({others}) => others)) {
			seen.add(other);
		}

		for (const {generation, backlog} of positions) {
			seen.add(generation);
			// An empty file is no better known than a new one, and is found in the same way.
			if (generation.head.length > 0 && !generation.isDeleted) {
				generation.find();
				seen.add(generation);
				this.add(generation, {backlog, reason: 'restored'});
			}
		}
	}

	of(generation: Generation): GenerationReader | undefined {
		return this.#all.find(reader => reader.generation === generation);
	}

	/** A fault is left for the read to meet and report. */
	measure(): void {
		for (const {generation} of this.#all) {
			attempt(() => generation.measure());
		}
	}

	/** A codec may have loaded since the last search, and a compressed rotation would then pass for one that was missed. */
	findArchives(): void {
		for (const {generation, isPacked} of this.#all) {
			if (generation.isLost && !generation.archive && !isPacked) {
				generation.findArchive();
			}
		}
	}

	/** Takes up again the closed files that have grown. */
	revive(): void {
		this.#retired = this.#retired.filter(generation => {
			const stat = attempt(() => statPath(generation.path));
			if (generation.owner || (stat?.id === generation.id && stat.size <= generation.offset)) {
				return !generation.owner;
			}

			generation.find();
			const isAlive = !generation.isFinal;
			if (isAlive && generation.size > generation.offset) {
				this.add(generation, {backlog: 0});
			}

			return isAlive && !generation.owner;
		});
	}

	/** Reads what was last measured, and ends those that are over. Resolves when there is nothing left to do. */
	async pump(): Promise<void> {
		this.#isWoken = true;
		this.#pumping ??= this.#run().catch(this.#context.fail);
		return this.#pumping;
	}

	async #run(): Promise<void> {
		// The caller may still be putting the generations in order.
		await undefined;
		if (!this.#context.hasStarted) {
			// A merge by time waits for every stream that is there from the start, so these must not wait for each other.
			await Promise.all(this.#all.map(reader => this.#advance(reader)));
		}

		while (this.#isWoken) {
			this.#isWoken = false;
			for (const reader of [...this.#all]) {
				await this.#advance(reader);
			}
		}

		this.#pumping = undefined;
	}

	#advance(reader: GenerationReader): Promise<void> {
		const work = (): Promise<void> => this.#readOrEnd(reader);
		// Live lines never wait behind the old files of other logs.
		const isOldAndPacked =
			reader.isPacked && reader.hasWork && !this.#context.hasStarted && reader.reason === undefined;
		return isOldAndPacked ? this.#context.unpacking.run(work) : work();
	}

	async #readOrEnd(reader: GenerationReader): Promise<void> {
		try {
			if (reader.hasWork && !this.#context.signal.aborted) {
				await reader.drain();
			}
		} catch (error) {
			this.#report(error);
			await this.#end(reader);
			this.#listener.onEnded(!(error instanceof Failure));
			return;
		}

		if (this.#isOver(reader)) {
			await this.#end(reader);
			this.#listener.onEnded(false);
		} else if (reader.isWaiting) {
			this.#listener.onWaiting();
		}
	}

	#isOver(reader: GenerationReader): boolean {
		const {generation} = reader;
		if (this.#context.signal.aborted || !this.#context.options.follow) {
			return true;
		}

		if (generation.isFinal) {
			return reader.isLost || !reader.hasWork;
		}

		const mayEnd = this.#mayEnd(reader);
		if (mayEnd) {
			attempt(() => generation.measure());
			this.#isWoken ||= reader.hasWork;
		}

		return mayEnd && !reader.hasWork;
	}

	#mayEnd(reader: GenerationReader): boolean {
		const {generation} = reader;
		const isQuiet = performance.now() - reader.activeAt > LINGER;
		if (reader.isPacked) {
			return isQuiet || Date.now() - generation.modified > LINGER;
		}

		const isBetweenLines = (generation.tail.bytes?.at(-1) ?? NEWLINE) === NEWLINE;
		return reader !== this.current && (isQuiet || (generation.isAwaited && isBetweenLines));
	}

	async #end(reader: GenerationReader): Promise<void> {
		const {generation} = reader;
		const {name} = this.#status;
		this.#all.splice(this.#all.indexOf(reader), 1);
		if (reader === this.current) {
			this.current = undefined;
		} else if (!generation.isFinal && !reader.isPacked && !generation.isDeleted) {
			this.#retired = [...this.#retired, generation].slice(-MOST_RETIRED);
			debug('rotation', `${name}: closed the old file after ${generation.offset} bytes`);
		}

		if (reader.isLost) {
			void this.#tellOfLoss(reader);
		}

		const ending = reader.end().catch((error: unknown) => this.#report(error));
		if (this.#context.hasStarted) {
			generation.release();
		} else {
			// Another name of the same file must find it taken, however quickly it was read.
			this.#context.afterStart.push(() => generation.release());
		}

		await ending;
	}

	async #tellOfLoss({lag, reason}: GenerationReader): Promise<void> {
		const {losses, signal} = this.#context;
		const {name} = this.#status;
		if (lag > 0) {
			losses.tell(`${name}: ${formatBytes(lag)} were truncated or removed before they could be read`);
		} else if (reason === 'restored' && !(await this.current?.isRewrite) && !signal.aborted) {
			losses.tell(`${name}: the file that the last run was reading is gone; any lines added to it since are missed`);
		}
	}

	#report(error: unknown): void {
		if (!(error instanceof Failure)) {
			rethrowBug(error);
			this.#status.faulty(causeOf(error));
		} else if (!this.#context.signal.aborted) {
			this.#status.refused(error.message);
		}
	}
}
