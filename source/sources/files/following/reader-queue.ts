import {debug} from '../../../support/debug.ts';
import {causeOf, Failure} from '../../../support/errors.ts';
import {formatBytes} from '../../../support/numbers.ts';
import {attempt, rethrowBug, statPath} from '../disk/stat.ts';
import type {Restored} from './checkpoint.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import type {Generation} from './generation.ts';
import {GenerationReader} from './generation-reader.ts';

/** How long a file that has left its path stays open after its last write. */
const LINGER = 5000;
const MOST_READINGS = 64;
const MOST_RETIRED = 2;
const NEWLINE = 10;

/** The generations of one path that are being read: in order, oldest first, so that its lines keep their order. */
export class ReaderQueue {
	/** That of the file at the path. */
	current: GenerationReader | undefined;
	readonly #outlet: FileStatus;
	readonly #context: FollowContext;
	readonly #onEnded: (mayRetry: boolean) => void;
	readonly #all: GenerationReader[] = [];
	/** Renamed files that have been closed. A writer that never reopened its log may yet add to them. */
	#retired: Generation[] = [];
	#pumping: Promise<void> | undefined;
	#isWoken = false;

	constructor(outlet: FileStatus, context: FollowContext, onEnded: (mayRetry: boolean) => void) {
		this.#outlet = outlet;
		this.#context = context;
		this.#onEnded = onEnded;
	}

	get isEmpty(): boolean {
		return this.#all.length === 0;
	}

	/** The output has stalled through many rotations. The files wait on the disk meanwhile. */
	get isFull(): boolean {
		return this.#all.length >= MOST_READINGS;
	}

	/** Whether any is to end after a quiet time. */
	get isLingering(): boolean {
		return this.#all.some(reading => reading !== this.current || reading.isPacked);
	}

	get hasWork(): boolean {
		return this.isLingering || this.#all.some(reading => reading.hasWork);
	}

	/** Adds a generation that is older than the current one. Bytes from `backlog` on are live. */
	add(generation: Generation, backlog: number): GenerationReader {
		generation.owner = this.#outlet.name;
		generation.heir = undefined;
		const reading = new GenerationReader(generation, this.#outlet.channel, this.#context, backlog);
		this.#all.splice(this.current ? this.#all.indexOf(this.current) : this.#all.length, 0, reading);
		return reading;
	}

	/** Goes on from where an earlier run stopped. */
	restore(positions: readonly Restored[]): void {
		const {history} = this.#context;
		for (const other of positions.flatMap(({others}) => others)) {
			history.add(other);
		}

		// An empty file is no better known than a new one, and is found in the same way.
		for (const {generation, backlog} of positions.filter(({generation}) => generation.head.length > 0)) {
			generation.find();
			history.add(generation);
			this.add(generation, backlog).isRestored = true;
		}
	}

	of(generation: Generation): GenerationReader | undefined {
		return this.#all.find(reading => reading.generation === generation);
	}

	/** A fault is left for the read to meet and report. */
	measure(): void {
		for (const {generation} of this.#all) {
			attempt(() => generation.measure());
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
			const isAlive = !generation.isLost && !generation.isCopy;
			if (isAlive && generation.size > generation.offset) {
				this.add(generation, 0);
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
			await Promise.all(this.#all.map(reading => this.#advance(reading)));
		}

		while (this.#isWoken) {
			this.#isWoken = false;
			for (const reading of [...this.#all]) {
				await this.#advance(reading);
			}
		}

		this.#pumping = undefined;
	}

	async #advance(reading: GenerationReader): Promise<void> {
		try {
			if (reading.hasWork && !this.#context.signal.aborted) {
				await reading.drain();
			}
		} catch (error) {
			this.#report(error);
			await this.#end(reading);
			this.#onEnded(!(error instanceof Failure));
			return;
		}

		if (this.#isOver(reading)) {
			await this.#end(reading);
			this.#onEnded(false);
		}
	}

	#isOver(reading: GenerationReader): boolean {
		const {generation} = reading;
		if (this.#context.signal.aborted || !this.#context.options.follow) {
			return true;
		}

		if (reading.isFinal) {
			return reading.isLost || !reading.hasWork;
		}

		const isQuiet = performance.now() - reading.activeAt > LINGER;
		const mayEnd = reading.isPacked
			? isQuiet || Date.now() - generation.modified > LINGER
			: reading !== this.current &&
				(isQuiet || (generation.heir && (generation.tail.bytes?.at(-1) ?? NEWLINE) === NEWLINE));
		if (mayEnd) {
			attempt(() => generation.measure());
			this.#isWoken ||= reading.hasWork;
		}

		return Boolean(mayEnd) && !reading.hasWork;
	}

	async #end(reading: GenerationReader): Promise<void> {
		const {generation} = reading;
		const {name} = this.#outlet;
		this.#all.splice(this.#all.indexOf(reading), 1);
		if (reading === this.current) {
			this.current = undefined;
		} else if (!reading.isFinal && !reading.isPacked && !generation.isDeleted) {
			this.#retired = [...this.#retired, generation].slice(-MOST_RETIRED);
			debug('rotation', `${name}: closed the old file after ${generation.offset} bytes`);
		}

		if (reading.isLost && reading.lag > 0) {
			this.#context.losses.tell(
				`${name}: ${formatBytes(reading.lag)} were truncated or removed before they could be read`,
			);
		} else if (reading.isLost && reading.isRestored) {
			this.#context.losses.tell(
				`${name}: the file that the last run was reading is gone; any lines added to it since are missed`,
			);
		}

		const ending = reading.end().catch((error: unknown) => this.#report(error));
		generation.owner = undefined;
		generation.heir?.();
		await ending;
	}

	#report(error: unknown): void {
		if (!(error instanceof Failure)) {
			rethrowBug(error);
			this.#outlet.faulty(causeOf(error));
		} else if (!this.#context.signal.aborted) {
			this.#outlet.refused(error.message);
		}
	}
}
