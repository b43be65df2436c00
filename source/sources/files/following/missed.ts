import {extendsMark} from '../disk/fingerprints.ts';
import {rotationsOf} from '../disk/listing.ts';
import {hasMark, type Peek, peek} from '../disk/peek.ts';
import {compareAge, isCompressedName} from '../disk/rotated-names.ts';
import {attempt} from '../disk/stat.ts';
import type {FollowContext} from './context.ts';
import {Generation} from './generation.ts';
import {contentOf} from './generation-reader.ts';
import {type Found, peekAll, statFiles, watchNames} from './search.ts';

// The newest rotations are told apart by their bytes, and the rest by their time.
const MOST_COMPARED = 8;
// Compression may give an old file a new time, so more of those that are still to be compressed are remembered.
const MOST_UNPACKED = 64;
// Some directories never keep still.
const MOST_DOUBTS = 5;
const LISTING_AGE = 1000;

/** Finds the generations of a log that came and went between two looks at its path, or while nothing was running. */
export class MissedRotations {
	/** Rotations last written at or before this time are dealt with. */
	since: number;
	/** Files were being renamed during the last search, so it may have overlooked one. */
	isInDoubt = false;
	#doubts = 0;
	readonly #context: FollowContext;

	constructor(context: FollowContext) {
		this.#context = context;
		this.since = context.history.horizon;
	}

	/** Takes the rotations that were last written before this time as old. */
	skipExisting(origin: string, before: number): void {
		const {history} = this.#context;
		const files = newestFirst(rotationsOf(origin, LISTING_AGE)).filter(file => file.modified < before);
		const isKept = (file: Found, index: number): boolean =>
			index < (isCompressedName(file.path) ? MOST_COMPARED : MOST_UNPACKED);
		this.since = Math.max(this.since, files.find((file, index) => !isKept(file, index))?.modified ?? this.since);
		for (const file of peekAll(files.filter(isKept)).reverse()) {
			if (!history.recognise(file)) {
				history.skip(file);
			}
		}
	}

	/** Oldest first. `measure` must bring the generations that are being read up to date. */
	find(origin: string, measure: () => void): Generation[] {
		const {history, options} = this.#context;
		const isUnchanged = watchNames(origin);
		const files = newestFirst(rotationsOf(origin)).filter(file => file.modified > this.since);
		const isNew = (file: Peek): boolean => !history.recognise(file)?.owner && !history.accountsFor(file);
		const unknown = peekAll(files).filter(file => this.#isText(file) && isNew(file) && !options.isOwnFile(file.path));
		this.isInDoubt = !isUnchanged() && ++this.#doubts < MOST_DOUBTS;
		if (!this.isInDoubt) {
			this.#doubts = 0;
			// Less a moment, as those that follow may be of the same tick.
			this.since = (files[MOST_COMPARED]?.modified ?? this.since + 1) - 1;
		}

		if (unknown.length === 0) {
			return [];
		}

		// In this order, a copy of the current file shows as one whether its truncation comes before, between or after.
		const gone = unknown.filter(file => !isStillAt(origin, file));
		measure();
		const missed: Generation[] = [];
		// A file that is being compressed is there twice, and only the plain one is whole.
		for (const file of gone.sort((a, b) => Number(a.isGzip) - Number(b.isGzip) || compareAge(a, b))) {
			if (isNew(file)) {
				missed.push(new Generation(origin, file));
				history.add(missed.at(-1)!);
			}
		}

		return missed.sort(compareAge);
	}

	#isText(file: Peek): boolean {
		return file.content.length > 0 && contentOf(file.content, this.#context)?.kind !== 'unreadable';
	}
}

function newestFirst(paths: readonly string[]): Found[] {
	return statFiles(paths).sort((a, b) => b.modified - a.modified);
}

function isStillAt(origin: string, copy: Peek): boolean {
	const file = attempt(() => peek(origin));
	return file !== undefined && extendsMark(file.head, copy.content) && (copy.isGzip || hasMark(file, copy.tail));
}
