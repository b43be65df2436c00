import {relative} from 'node:path';
import {debug} from '../../../support/debug.ts';
import {attempt, causeOf, rethrowBug} from '../../../support/errors.ts';
import {HEAD_SIZE} from '../disk/fingerprints.ts';
import {
	type FileStat,
	hasTickPassed,
	isMissing,
	isNameFree,
	isSameStat,
	realPath,
	statPath,
	TICK,
} from '../disk/stat.ts';
import type {Observer} from '../watching/observer.ts';
import {Adopter} from './adopter.ts';
import type {SavedPosition} from './checkpoint.ts';
import type {FileRole} from './claim.ts';
import type {FollowContext} from './context.ts';
import {FileStatus} from './file-status.ts';
import {MissedRotations} from './missed.ts';
import {OlderRotations} from './older-rotations.ts';
import {ReaderQueue} from './reader-queue.ts';

export type FollowedPath = FileRole & {
	/** As the user sees it. */
	readonly name: string;
	readonly path: string;
	/** Whether `--exclude` leaves out the rotation at this path. */
	readonly excludes?: ((path: string) => boolean) | undefined;
	/** A file that was only found is gone and read, or a named path has turned out to be a directory. */
	onGone(): void;
};

const LINGER_PACE = 100;
// The moment between the rename and the create is not worth a message.
const MISSING_GRACE = 500;

/** Follows one path through every file that has it in turn. */
export class Follower implements Observer {
	readonly #followed: FollowedPath;
	readonly #context: FollowContext;
	readonly #status: FileStatus;
	readonly #readers: ReaderQueue;
	readonly #adopter: Adopter;
	readonly #missed: MissedRotations;
	/** The log's old rotations. Undefined for a log that appeared after the start. */
	readonly #older: OlderRotations | undefined;
	/** Set while the rotations that come before the file are being read. */
	#isHeldBack = false;
	/** The path with its symlinks resolved. */
	#origin: string;
	#stat: FileStat | undefined;
	/** Whether the next check must go on even when it finds the same stat. */
	#isInDoubt = true;
	#checkedAt = Date.now();
	#missingSince = Number.NEGATIVE_INFINITY;
	#timer: NodeJS.Timeout | undefined;

	constructor(followed: FollowedPath, context: FollowContext) {
		this.#followed = followed;
		this.#context = context;
		this.#status = new FileStatus(followed, context);
		this.#readers = new ReaderQueue(this.#status, context, {
			onEnded: mayRetry => this.#afterReading(mayRetry),
			onWaiting: () => this.#checkSoon(),
		});
		this.#adopter = new Adopter(followed, this.#readers, this.#status, context, () => {
			this.#isInDoubt = true;
			this.#checkSoon();
		});
		this.#missed = new MissedRotations(context);
		this.#origin = realPath(followed.path);
		if (!followed.isRotation && !context.hasStarted) {
			this.#older = new OlderRotations({origin: this.#origin, excludes: followed.excludes}, this.#status, context);
		}

		context.watcher?.observe(this, [followed.path, this.#origin]);
	}

	/** For a path that is there from the start: sets what is old. Comes before the first `check`. */
	begin(positions: readonly SavedPosition[]): void {
		const {seen, options} = this.#context;
		if (positions.length > 0) {
			const latest = positions
				.map(({generation}) => generation)
				.sort((a, b) => a.modified - b.modified)
				.at(-1)!;
			this.#missed.startAfter(latest.modified - 1);
			this.#missed.noteLeaving(latest);
			this.#readers.restore(positions);
			return;
		}

		const stat = attempt(() => statPath(this.#followed.path));
		const isAdded = options.resume?.added?.some(
			source => isWithin(this.#followed.path, source) || isWithin(this.#origin, source),
		);
		const startedAt = options.resume && !isAdded ? seen.startedAt : Number.POSITIVE_INFINITY;
		if (stat && stat.born < startedAt) {
			this.#adopter.takeAsOld(stat);
		}

		if (options.follow && !this.#followed.isRotation) {
			this.#missed.startAfter(Math.min(startedAt, seen.horizon, (stat?.modified ?? Number.POSITIVE_INFINITY) - 1));
			// With `--rotated`, those of a log that was only found are read as files of their own, unless they are excluded.
			const {isNamed, excludes} = this.#followed;
			this.#missed.skipExisting(this.#origin, startedAt, file => isNamed || !options.rotated || !!excludes?.(file));
		}
	}

	/** With `--rotated`, the rotations come first where the order matters. Comes before the first `check`. */
	async readOlderFirst(): Promise<void> {
		const openOwnFile = (): void => {
			this.#isHeldBack = false;
			this.check();
		};

		this.#isHeldBack = true;
		if (!(await this.#older?.startReadingFirst(openOwnFile))) {
			this.#isHeldBack = false;
		}
	}

	/** Comes after the first `check`. */
	async attendToOlder(): Promise<void> {
		await this.#older?.attend();
	}

	check(): boolean {
		if (this.#context.signal.aborted || this.#isHeldBack) {
			return false;
		}

		let hasChanged = false;
		try {
			hasChanged = this.#inspect();
		} catch (error) {
			rethrowBug(error);
			this.#isInDoubt = true;
			if (!isMissing(error)) {
				this.#status.faulty(causeOf(error));
			} else if (!this.#context.options.follow) {
				this.#status.missing();
			}
		}

		this.#readers.revive();
		if (this.#readers.hasWork) {
			void this.#readers.pump();
		}

		if (this.#readers.isLingering || this.#missed.isInDoubt) {
			this.#checkSoon();
		}

		return hasChanged;
	}

	/** Resolves once it has read to the end, or after a stop, once its streams have ended. */
	async finish(): Promise<void> {
		clearTimeout(this.#timer);
		await this.#older?.idle;
		await this.#readers.pump();
	}

	/** Says whether the file had changed. */
	#inspect(): boolean {
		const stat = statPath(this.#followed.path);
		const sizeBefore = this.#readers.current?.generation.size;
		const hasChanged = !isSameStat(stat, this.#stat);
		const mayHaveChanged = hasChanged || this.#isInDoubt || this.#missed.isInDoubt;
		if (mayHaveChanged || this.#readers.isLingering) {
			this.#catchUpWith(stat, mayHaveChanged);
		}

		this.#checkedAt = Date.now();
		return hasChanged || this.#readers.current?.generation.size !== sizeBefore;
	}

	#catchUpWith(stat: FileStat | undefined, mayHaveChanged: boolean): void {
		const readers = this.#readers;
		if (this.#stat && !stat) {
			this.#missingSince = performance.now();
		}

		this.#stat = stat;
		this.#isInDoubt = readers.isFull || (stat !== undefined && !hasTickPassed(stat.modified));
		// Under a short head, a truncation can pass for growth.
		const isWeaklyKnown = (readers.current?.generation.head.length ?? 0) < HEAD_SIZE;
		readers.measure();
		const hasLeft = this.#retireUnlessAt(stat);
		const mayHaveNewFile = hasLeft || this.#missed.isInDoubt || (mayHaveChanged && isWeaklyKnown);
		if (mayHaveNewFile && !readers.isFull) {
			this.#takeUp(stat);
		}

		// A writer that has mapped its file into memory fills it with no change of size or time.
		this.#isInDoubt ||= readers.current?.generation.isPadded === true;
		if (!stat) {
			this.#whileMissing();
		}
	}

	#retireUnlessAt(stat: FileStat | undefined): boolean {
		const {current} = this.#readers;
		if (!current || (current.generation.id === stat?.id && !current.generation.isFinal)) {
			return false;
		}

		const {generation} = current;
		const how = generation.isDeleted ? 'deleted' : 'renamed';
		const change = generation.isFinal ? 'truncated or replaced' : how;
		debug('rotation', `${this.#followed.name}: ${change} after ${generation.offset} bytes`);
		this.#missed.noteLeaving(generation);
		current.activeAt = performance.now();
		this.#readers.current = undefined;
		return true;
	}

	/** Takes up the file at the path, and any that have had the path since the last check. */
	#takeUp(stat: FileStat | undefined): void {
		const {path, isNamed} = this.#followed;
		const origin = stat && !this.#readers.current ? realPath(path) : this.#origin;
		if (origin !== this.#origin) {
			this.#readMissed();
			this.#origin = origin;
			this.#missed.startAfter(this.#checkedAt - TICK);
			this.#missed.skipExisting(origin, this.#checkedAt - TICK);
			this.#context.watcher?.observe(this, [path, origin]);
		}

		if (stat?.kind === 'directory' && isNamed) {
			this.#leave();
		} else if (stat && !this.#readers.current) {
			this.#adopter.adopt(origin, stat);
		}

		this.#readMissed();
	}

	#readMissed(): void {
		const {options, hasStarted} = this.#context;
		if (this.#followed.isRotation || !((hasStarted && options.follow) || options.resume)) {
			return;
		}

		const update = (): void => {
			this.#readers.measure();
			this.#readers.findArchives();
		};

		for (const generation of this.#missed.find(this.#origin, update)) {
			debug('rotation', `${this.#followed.name}: reading ${generation.path}, which was rotated unseen`);
			this.#readers.add(generation, {backlog: 0, reason: 'new'});
		}
	}

	#whileMissing(): void {
		if (performance.now() - this.#missingSince > MISSING_GRACE) {
			this.#status.missing();
		} else {
			this.#isInDoubt = true;
			this.#checkSoon();
		}

		const isWaitedFor = this.#followed.isNamed && !this.#context.options.discovering;
		if (!isWaitedFor && this.#readers.isEmpty && isNameFree(this.#followed.path)) {
			this.#leave();
		}
	}

	#afterReading(mayRetry: boolean): void {
		if (this.#readers.isEmpty) {
			this.#status.ended();
		}

		if (mayRetry) {
			// Left to the next poll, so that a fault that lasts costs little.
			this.#isInDoubt = true;
		} else if (!this.#readers.current) {
			this.#isInDoubt ||= !this.#stat;
			this.#checkSoon();
		}
	}

	#checkSoon(): void {
		if (this.#context.options.follow && !this.#context.signal.aborted) {
			this.#timer ??= setTimeout(() => {
				this.#timer = undefined;
				this.#context.watcher?.hint(this);
			}, LINGER_PACE);
		}
	}

	#leave(): void {
		this.#context.watcher?.forget(this);
		this.#status.close();
		this.#followed.onGone();
	}
}

function isWithin(file: string, source: string): boolean {
	return !relative(source, file).startsWith('..');
}
