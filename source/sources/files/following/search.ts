import path from 'node:path';
import {attempt} from '../../../support/errors.ts';
import {type Listing, list, rotationsOf} from '../disk/listing.ts';
import {type Peek, peek} from '../disk/peek.ts';
import {rotatedFromAny} from '../disk/rotated-names.ts';
import {type FileStat, isNameFree, statPath} from '../disk/stat.ts';

export type ListedFile = FileStat & {readonly path: string};

const MOST_SEARCHES = 3;
const MOST_SUBDIRECTORIES = 32;

/** Searches again while the directory is changing: a file that is renamed during a search can slip through it. */
export function searchThoroughly(origin: string, search: () => Peek | undefined): Peek | undefined {
	for (let tries = 1; ; tries++) {
		const isUnchanged = watchNames(origin);
		const found = search();
		if (found || isUnchanged() || tries >= MOST_SEARCHES) {
			return found;
		}
	}
}

/** Gives a function that says whether the names beside a file are sure to be as they are now. */
export function watchNames(file: string): () => boolean {
	const listing = (): Listing | undefined => attempt(() => list(path.dirname(file)));
	const before = listing();
	return () => listing() === before;
}

/** The files named as rotations of the same log, beside it. */
export function findRotations(origin: string): ListedFile[] {
	return statFiles(namesOf(origin).flatMap(name => rotationsOf(name)));
}

/** The same in the directories near it, where logrotate's `olddir` tends to point: up to two levels below its parent or itself. */
export function findMovedRotations(origin: string): ListedFile[] {
	const directory = path.dirname(origin);
	const nearest = [directory, path.dirname(directory)].flatMap(parent => subdirectoriesOf(parent));
	const further = nearest.filter(isNamedAsArchive).flatMap(parent => subdirectoriesOf(parent));
	return statFiles(
		[...nearest, ...further]
			.filter(other => other !== directory)
			.map(other => path.join(other, path.basename(origin)))
			// Where there is a log of the same name, the rotations are that one's.
			.flatMap(other => (isNameFree(other) ? rotationsOf(other) : [other])),
	);
}

/** The rotations in an `olddir` directly under it. With no bytes to compare, only the directory's name shows whose they are. */
export function findRotationsBelow(origin: string, listingAge: number): ListedFile[] {
	const logs = subdirectoriesOf(path.dirname(origin), listingAge)
		.filter(isNamedAsArchive)
		.map(directory => path.join(directory, path.basename(origin)));
	return statFiles(logs.filter(isNameFree).flatMap(log => rotationsOf(log, listingAge)));
}

/** Whether `findMovedRotations` searches this directory for the log. */
export function isNear(directory: string, log: string): boolean {
	const parents = [path.dirname(log), path.dirname(path.dirname(log))];
	const parent = path.dirname(directory);
	return parents.includes(parent) || (isNamedAsArchive(parent) && parents.includes(path.dirname(parent)));
}

/** Every file beside it, whatever its name. */
export function findNeighbours(origin: string): ListedFile[] {
	const directory = path.dirname(origin);
	const entries = attempt(() => list(directory).entries) ?? [];
	return statFiles(entries.filter(entry => !entry.isDirectory()).map(({name}) => path.join(directory, name)));
}

export function peekAll(files: readonly ListedFile[]): Peek[] {
	return files.flatMap(file => attempt(() => peek(file.path)) ?? []);
}

export function statFiles(paths: readonly string[]): ListedFile[] {
	return [...new Set(paths)].flatMap(file => {
		const stat = attempt(() => statPath(file));
		return stat?.kind === 'file' ? [{...stat, path: file}] : [];
	});
}

/** The path, then those it may be a rotation of; the last is the log's own. */
export function namesOf(file: string): string[] {
	return [file, ...rotatedFromAny(path.basename(file)).map(name => path.join(path.dirname(file), name))];
}

function subdirectoriesOf(directory: string, listingAge = 0): string[] {
	const listing = attempt(() => list(directory, listingAge));
	if (listing && !listing.subdirectories) {
		const all = listing.entries.filter(entry => entry.isDirectory()).map(({name}) => path.join(directory, name));
		const likeliestFirst = all.sort((a, b) => Number(isNamedAsArchive(b)) - Number(isNamedAsArchive(a)));
		listing.subdirectories = likeliestFirst.slice(0, MOST_SUBDIRECTORIES);
	}

	return listing?.subdirectories ?? [];
}

function isNamedAsArchive(directory: string): boolean {
	return /(?<![a-z])(?:old|arch|rotat|backup|hist|prev)/i.test(path.basename(directory));
}
