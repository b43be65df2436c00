import {relative} from 'node:path';
import {debug} from '../../../support/debug.ts';
import {causeOf} from '../../../support/errors.ts';
import {HEAD_SIZE} from '../disk/fingerprints.ts';
import {
	attempt,
	type FileStat,
	hasTickPassed,
	isMissing,
	isNameFree,
	isSameStat,
	realPath,
	rethrowBug,
	statPath,
	TICK,
} from '../disk/stat.ts';
import type {Observer} from '../watching/observer.ts';
import {Adopter} from './adopter.ts';
import type {Restored} from './checkpoint.ts';
import type {FileRole} from './claim.ts';
import type {FollowContext} from './context.ts';
import {FileStatus} from './file-status.ts';
import {MissedRotations} from './missed.ts';
import {ReaderQueue} from './reader-queue.ts';

export type Followed = FileRole & {
	/** As the user sees it. */
	readonly name: string;
	readonly path: string;
	/** A file that was only found is gone and read, or a named path has turned out to be a directory. */
	onGone(): void;
};

const LINGER_PACE = 100;
// The moment between the rename and the create is not worth a message.
const MISSING_GRACE = 500;
/** A file this much older than the last run's last save may still have gone unseen by it. */
const SAVE_SLACK = 2000;

/** Follows one path through every file that has it in turn. */
export class Follower implements Observer {
	readonly #followed: Followed;
	readonly #context: FollowContext;
	readonly #outlet: FileStatus;
	readonly #readings: ReaderQueue;
	readonly #adopter: Adopter;
	readonly #missed: MissedRotations;
	/** The path with its symlinks resolved. */
	#origin: string;
	#stat: FileStat | undefined;
	/** Whether the next look must go on even when it finds the same stat. */
	#isInDoubt = true;
	#lookedAt = Date.now();
	#missingSince = Number.NEGATIVE_INFINITY;
	#timer: NodeJS.Timeout | undefined;

	constructor(followed: Followed, context: FollowContext) {
		this.#followed = followed;
		this.#context = context;
		this.#outlet = new FileStatus(followed.name, followed.isNamed, context);
		this.#readings = new ReaderQueue(this.#outlet, context, mayRetry => this.#afterReading(mayRetry));
		this.#adopter = new Adopter(followed, this.#readings, this.#outlet, context, () => {
			this.#isInDoubt = true;
			this.#checkSoon();
		});
		this.#missed = new MissedRotations(context);
		this.#origin = realPath(followed.path);
		context.watcher?.observe(this, [followed.path, this.#origin]);
	}

	/** For a path that is there from the start: sets what is old. Comes before the first `check`. */
	begin(positions: readonly Restored[] = []): void {
		const {history, options} = this.#context;
		if (positions.length > 0) {
			this.#missed.since = Math.max(...positions.map(({generation}) => generation.modified)) - 1;
			this.#readings.restore(positions);
			return;
		}

		const stat = attempt(() => statPath(this.#followed.path));
		const isAdded = options.resume?.added?.some(name => isWithin(this.#followed.name, name));
		const startedAt = options.resume && !isAdded ? history.horizon - SAVE_SLACK : Number.POSITIVE_INFINITY;
		this.#adopter.old = stat && stat.born < startedAt ? stat : undefined;
		if (options.follow && !this.#followed.isRotation) {
			this.#missed.since = Math.min(startedAt, history.horizon, (stat?.modified ?? Number.POSITIVE_INFINITY) - 1);
			if (this.#followed.isNamed || !options.rotated) {
				this.#missed.skipExisting(this.#origin, startedAt);
			}
		}
	}

	check(): boolean {
		if (this.#context.signal.aborted) {
			return false;
		}

		let hasChanged = false;
		try {
			hasChanged = this.#look();
		} catch (error) {
			rethrowBug(error);
			this.#isInDoubt = true;
			if (!isMissing(error)) {
				this.#outlet.faulty(causeOf(error));
			} else if (!this.#context.options.follow) {
				this.#outlet.missing();
			}
		}

		this.#readings.revive();
		if (this.#readings.hasWork) {
			void this.#readings.pump();
		}

		if (this.#readings.isLingering || this.#missed.isInDoubt) {
			this.#checkSoon();
		}

		return hasChanged;
	}

	/** Resolves once it has read to the end, or after a stop, once its streams have ended. */
	async finish(): Promise<void> {
		clearTimeout(this.#timer);
		await this.#readings.pump();
	}

	#look(): boolean {
		const readings = this.#readings;
		const stat = statPath(this.#followed.path);
		const hasChanged = !isSameStat(stat, this.#stat);
		const mayHaveChanged = hasChanged || this.#isInDoubt || this.#missed.isInDoubt;
		if (mayHaveChanged || readings.isLingering) {
			this.#missingSince = this.#stat && !stat ? performance.now() : this.#missingSince;
			this.#stat = stat;
			this.#isInDoubt = readings.isFull || (stat !== undefined && !hasTickPassed(stat.modified));
			// Under a short head, a truncation can pass for growth.
			const isWeaklyKnown = (readings.current?.generation.head.length ?? 0) < HEAD_SIZE;
			readings.measure();
			const hasLeft = this.#retireUnlessAt(stat);
			if ((hasLeft || this.#missed.isInDoubt || (mayHaveChanged && isWeaklyKnown)) && !readings.isFull) {
				this.#takeUp(stat);
			}

			if (!stat) {
				this.#whileMissing();
			}
		}

		this.#lookedAt = Date.now();
		return hasChanged;
	}

	#retireUnlessAt(stat: FileStat | undefined): boolean {
		const {current} = this.#readings;
		if (!current || (current.generation.id === stat?.id && !current.isFinal)) {
			return false;
		}

		const how = current.isFinal ? 'truncated or replaced' : current.generation.isDeleted ? 'deleted' : 'renamed';
		debug('rotation', `${this.#followed.name}: ${how} after ${current.generation.offset} bytes`);
		current.activeAt = performance.now();
		this.#readings.current = undefined;
		return true;
	}

	/** Takes up the file at the path, and any that have had the path since the last look. */
	#takeUp(stat: FileStat | undefined): void {
		const {path, isNamed} = this.#followed;
		const origin = stat && !this.#readings.current ? realPath(path) : this.#origin;
		if (origin !== this.#origin) {
			this.#readMissed();
			this.#origin = origin;
			this.#missed.since = this.#lookedAt - TICK;
			this.#missed.skipExisting(origin, this.#missed.since);
			this.#context.watcher?.observe(this, [path, origin]);
		}

		if (stat?.kind === 'directory' && isNamed) {
			this.#leave();
		} else if (stat && !this.#readings.current) {
			this.#adopter.adopt(origin, stat);
		}

		this.#readMissed();
	}

	#readMissed(): void {
		const {options, hasStarted} = this.#context;
		if (this.#followed.isRotation || !(hasStarted || options.resume)) {
			return;
		}

		for (const generation of this.#missed.find(this.#origin, () => this.#readings.measure())) {
			debug('rotation', `${this.#followed.name}: reading ${generation.path}, which was rotated unseen`);
			this.#readings.add(generation, 0);
		}
	}

	#whileMissing(): void {
		if (performance.now() - this.#missingSince > MISSING_GRACE) {
			this.#outlet.missing();
		} else {
			this.#isInDoubt = true;
			this.#checkSoon();
		}

		if (!this.#followed.isNamed && this.#readings.isEmpty && isNameFree(this.#followed.path)) {
			this.#leave();
		}
	}

	#afterReading(mayRetry: boolean): void {
		if (this.#readings.isEmpty) {
			this.#outlet.ended();
		}

		if (mayRetry) {
			// Left to the next poll, so that a fault that lasts costs little.
			this.#isInDoubt = true;
		} else if (!this.#readings.current) {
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
		this.#outlet.close();
		this.#followed.onGone();
	}
}

function isWithin(file: string, source: string): boolean {
	return !relative(source, file).startsWith('..');
}
