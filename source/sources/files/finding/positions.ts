import path from 'node:path';
import {attempt} from '../../../support/errors.ts';
import type {Checkpoint} from '../../types.ts';
import {peek} from '../disk/peek.ts';
import {isCompressedName, isPlainlyOld} from '../disk/rotated-names.ts';
import {isNameFree, realPath, statPath} from '../disk/stat.ts';
import {restore, type SavedPosition} from '../following/checkpoint.ts';
import {isItself} from '../following/locate.ts';
import type {FoundFile} from './branch.ts';
import type {Tree} from './tree.ts';

type Channels = Readonly<Record<string, readonly Checkpoint[]>>;

/** Finds the file that each position of the last run belongs to, however its path is spelled this time. */
export class Positions {
	readonly #saved: ReadonlyArray<{readonly position: SavedPosition; readonly followed: string}>;
	/** By absolute path. */
	readonly #found: Map<string, FoundFile>;
	readonly #byPath = new Map<string, SavedPosition[]>();
	#byRealPath: Map<string, FoundFile> | undefined;
	#byId: Map<string | undefined, FoundFile> | undefined;

	constructor(channels: Channels, found: Map<string, FoundFile>) {
		this.#found = found;
		this.#saved = Object.entries(channels).flatMap(([name, checkpoints]) =>
			checkpoints
				.flatMap(checkpoint => restore(checkpoint) ?? [])
				// Older checkpoints have only the channel's name, which may be relative to another working directory.
				.map(position => ({position, followed: position.followed ?? path.resolve(name)})),
		);
	}

	/**
	 * Adds the files that a search of this tree would not take up, though they have a position: one that is gone may have
	 * left rotations or come back, and a compressed one may be half read.
	 */
	addUnlistedFiles(tree: Tree): void {
		const base = path.resolve(tree.root.base);
		const realBase = realPath(base);
		for (const {position, followed} of this.#saved) {
			const respelled = path.join(base, path.relative(realBase, position.generation.origin));
			const absolute = [followed, respelled].find(candidate => tree.covers(candidate));
			if (absolute && !this.#found.has(absolute) && (isCompressedName(absolute) || isNameFree(absolute))) {
				const name = path.join(tree.root.base, path.relative(base, absolute));
				const role = {isNamed: false, isRotation: isPlainlyOld(absolute), readsOld: true};
				this.#found.set(absolute, {...role, name, path: absolute, isLink: false});
			}
		}
	}

	/** Once all files have been found. Gives the positions that belong to none of them. */
	assign(): SavedPosition[] {
		const unassigned: SavedPosition[] = [];
		for (const {position, followed} of this.#saved) {
			const file = this.#fileOf(position, followed);
			if (file) {
				this.#place(position, file);
			} else {
				unassigned.push(position);
			}
		}

		return unassigned;
	}

	of(file: FoundFile): readonly SavedPosition[] {
		return this.#byPath.get(file.path) ?? [];
	}

	/** A run that was killed early can leave the same generation under two spellings. The one that got further wins. */
	#place(position: SavedPosition, file: FoundFile): void {
		const {id, born, delivered, head} = position.generation;
		const placed = this.of(file);
		const twin = placed.findIndex(
			({generation}) => generation.id === id && generation.born === born && generation.head.hash === head.hash,
		);
		if (twin < 0) {
			this.#byPath.set(file.path, [...placed, position]);
		} else if (placed[twin]!.generation.delivered < delivered) {
			this.#byPath.set(file.path, placed.with(twin, position));
		}
	}

	#fileOf(position: SavedPosition, followed: string): FoundFile | undefined {
		const {origin} = position.generation;
		const atSamePath = this.#found.get(followed);
		if (atSamePath && (position.followed !== undefined || realPath(followed) === origin)) {
			return atSamePath;
		}

		return this.#withRealPath(origin) ?? atSamePath ?? this.#withSameInode(position);
	}

	#withRealPath(origin: string): FoundFile | undefined {
		// Where two names lead to one file, the one that is no symlink reads it.
		this.#byRealPath ??= new Map(
			[...this.#found.values()]
				.sort((a, b) => Number(b.isLink) - Number(a.isLink))
				.map(file => [realPath(file.path), file]),
		);
		return this.#byRealPath.get(origin);
	}

	/** A hard link, a bind mount, or a directory that was renamed. */
	#withSameInode({generation}: SavedPosition): FoundFile | undefined {
		this.#byId ??= new Map([...this.#found.values()].map(file => [attempt(() => statPath(file.path))?.id, file]));
		const file = this.#byId.get(generation.id);
		const peeked = file && attempt(() => peek(file.path));
		if (!peeked || !isItself(generation, peeked)) {
			return undefined;
		}

		generation.origin = realPath(peeked.path);
		generation.path = generation.origin;
		return file;
	}
}
