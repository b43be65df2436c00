import {basename, dirname} from 'node:path';
import {attempt} from '../../../support/errors.ts';
import {compressionOfName} from '../../decoding/compressions.ts';
import {extendsMark} from '../disk/fingerprints.ts';
import {rotationsOf} from '../disk/listing.ts';
import {hasMark, type Peek, peek} from '../disk/peek.ts';
import {compareAge, isCompressedName} from '../disk/rotated-names.ts';
import {statPath} from '../disk/stat.ts';
import {contentOf} from './content.ts';
import type {FollowContext} from './context.ts';
import {Generation} from './generation.ts';
import {
	findMovedRotations,
	findRotations,
	findRotationsBelow,
	type ListedFile,
	peekAll,
	statFiles,
	watchNames,
} from './search.ts';

/** A generation as it was last seen at the path. */
type LastAtPath = Pick<Generation, 'id' | 'modified'> & {readonly generation: Generation; readonly wasEmpty: boolean};

// The newest rotations are told apart by their bytes, and the rest by their time.
const MOST_COMPARED = 8;
// Compression may give an old file a new time, so more of those that are still to be compressed are remembered.
const MOST_UNPACKED = 64;
// Some directories never keep still.
const MOST_DOUBTS = 5;
const LISTING_AGE = 1000;

/** Finds the generations of a log that came and went between two checks of its path, or while nothing was running. */
export class MissedRotations {
	/** Rotations last written at or before this time are dealt with. */
	#since: number;
	#isInDoubt = false;
	/** The generation that was last at the path, until the directories nearby have been searched for what followed it. */
	#left: LastAtPath | undefined;
	#doubts = 0;
	readonly #context: FollowContext;

	constructor(context: FollowContext) {
		this.#context = context;
		this.#since = context.seen.horizon;
	}

	/** The last search may have overlooked one: files were being renamed, or a codec was loading. */
	get isInDoubt(): boolean {
		return this.#isInDoubt;
	}

	/** Only rotations that were last written after this time can have been missed. */
	startAfter(time: number): void {
		this.#since = time;
	}

	/** This generation may have been rotated into another directory, and more after it. */
	noteLeaving(generation: Generation): void {
		const {id, modified, head} = generation;
		this.#left = {generation, id, modified, wasEmpty: head.length === 0};
	}

	/** Takes the rotations that were last written before this time as old. */
	skipExisting(origin: string, before: number, isOld: (path: string) => boolean = () => true): void {
		const {seen} = this.#context;
		const files = newestFirst(origin, LISTING_AGE).filter(file => file.modified < before && isOld(file.path));
		// To compare the other compressions would load their codecs at every start.
		const mostOf = (name: string): number => (compressionOfName(name)?.name === 'gzip' ? MOST_COMPARED : 0);
		const isKept = ({path}: ListedFile, index: number): boolean =>
			index < (isCompressedName(path) ? mostOf(path) : MOST_UNPACKED);
		this.#since = Math.max(this.#since, files.find((file, index) => !isKept(file, index))?.modified ?? this.#since);
		for (const file of peekAll(files.filter(isKept)).reverse()) {
			if (!seen.recognise(file)) {
				seen.skip(file, origin);
			}
		}
	}

	/** Oldest first. `update` must bring the generations that are being read up to date. */
	find(origin: string, update: () => void): Generation[] {
		const {seen, options} = this.#context;
		const isUnchanged = watchNames(origin);
		const files = newestFirst(origin, 0).filter(file => file.modified > this.#since);
		const isNew = (file: Peek): boolean => !seen.recognise(file)?.owner && !seen.accountsFor(file);
		const peeked = peekAll([...files, ...this.#findMoved(origin)]);
		const unknown = peeked.filter(file => this.#isText(file) && isNew(file) && !options.isOwnFile(file.path));
		this.#isInDoubt = peeked.some(file => file.awaitsCodec) || (!isUnchanged() && ++this.#doubts < MOST_DOUBTS);
		if (!this.#isInDoubt) {
			this.#left = undefined;
			this.#doubts = 0;
			// Less a moment, as those that follow may be of the same tick.
			this.#since = (files[MOST_COMPARED]?.modified ?? this.#since + 1) - 1;
		}

		if (unknown.length === 0) {
			return [];
		}

		// In this order, a copy of the current file shows as one whether its truncation comes before, between or after.
		const gone = unknown.filter(file => !isStillAt(origin, file));
		update();
		const missed: Generation[] = [];
		// A file that is being compressed is there twice, and only the plain one is whole.
		for (const file of gone.sort(
			(a, b) => Number(Boolean(a.compression)) - Number(Boolean(b.compression)) || compareAge(a, b),
		)) {
			if (isNew(file)) {
				missed.push(Generation.inFile(file, origin));
				seen.add(missed.at(-1)!);
			}
		}

		return missed.sort(compareAge);
	}

	/** The rotations in logrotate's `olddir` that are newer than the generation that left. */
	#findMoved(origin: string): ListedFile[] {
		const left = this.#left;
		const place = left?.generation.archive ?? left?.generation;
		if (!left || findRotations(origin).some(({id}) => id === place!.id) || !mayHaveMoved(left, origin)) {
			return [];
		}

		const moved = findMovedRotations(origin).filter(({path}) => basename(path) !== basename(origin));
		// Where it has turned up, that directory is the one. Other logs of the same name have theirs.
		const home = moved.find(({id}) => id === place!.id);
		const isCandidate = ({path}: ListedFile): boolean => !home || dirname(path) === dirname(home.path);
		return moved.filter(
			file => isCandidate(file) && file.modified > Math.max(left.modified, this.#context.seen.startedAt),
		);
	}

	#isText(file: Peek): boolean {
		return file.content.length > 0 && contentOf(file.content, this.#context.options)?.kind !== 'unreadable';
	}
}

/** One that is still at its path can only have been copied, and that would have changed its time. */
function mayHaveMoved({generation, id, modified, wasEmpty}: LastAtPath, origin: string): boolean {
	const stat = attempt(() => statPath(origin));
	return stat?.id !== id || (wasEmpty ? stat.modified !== modified : generation.isFinal);
}

function newestFirst(origin: string, listingAge: number): ListedFile[] {
	const files = [...statFiles(rotationsOf(origin, listingAge)), ...findRotationsBelow(origin, listingAge)];
	return files.sort((a, b) => b.modified - a.modified);
}

function isStillAt(origin: string, copy: Peek): boolean {
	const file = attempt(() => peek(origin));
	return (
		file !== undefined &&
		extendsMark(file.head, copy.content) &&
		(copy.compression !== undefined || hasMark(file, copy.tail))
	);
}
