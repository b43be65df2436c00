import fs from 'node:fs';
import {basename, dirname, join} from 'node:path';
import {attempt, codeOf} from '../../../support/errors.ts';

export type FileStat = {
	/** Device and inode. */
	readonly id: string;
	readonly kind: 'file' | 'directory' | 'other';
	readonly size: number;
	/** The room that it takes on the disk, which leaves out the holes of a sparse file. */
	readonly allocated: number;
	readonly modified: number;
	/** The modification time where the file system keeps no time of creation. */
	readonly born: number;
	readonly isDeleted: boolean;
};

/** File times lag behind the clock by up to this many milliseconds. */
export const TICK = 25;

/** Follows symlinks. Undefined when nothing is there; any other fault throws. */
export function statPath(path: string): FileStat | undefined {
	try {
		const stats = fs.statSync(path, {throwIfNoEntry: false});
		return stats && summary(stats, () => fs.statSync(path, {bigint: true}));
	} catch (error) {
		if (isMissing(error)) {
			return undefined;
		}

		throw error;
	}
}

export function statDescriptor(fd: number): FileStat {
	return summary(fs.fstatSync(fd), () => fs.fstatSync(fd, {bigint: true}));
}

export function isSameStat(a: FileStat | undefined, b: FileStat | undefined): boolean {
	return a?.id === b?.id && a?.size === b?.size && a?.modified === b?.modified;
}

/**
 * Whether a change from now on is sure to give a file another time than this. File times move in ticks: a few
 * milliseconds, or two seconds where they have no fraction.
 */
export function hasTickPassed(time: number): boolean {
	return Math.abs(Date.now() - time) > (time % 1000 === 0 ? 2100 : TICK);
}

/** Whether nothing has this name, not even a symlink that leads nowhere. */
export function isNameFree(path: string): boolean {
	try {
		return fs.lstatSync(path, {throwIfNoEntry: false}) === undefined;
	} catch (error) {
		return isMissing(error);
	}
}

/** The path with its symlinks resolved, as far as they lead anywhere. */
export function realPath(path: string): string {
	const parent = dirname(path);
	return (
		attempt(() => fs.realpathSync.native(path)) ?? (parent === path ? path : join(realPath(parent), basename(path)))
	);
}

export function isMissing(error: unknown): boolean {
	return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

function summary(stats: fs.Stats, exact: () => fs.BigIntStats): FileStat {
	// Network and overlay file systems hand out inode numbers that a double would round to their neighbours'.
	const inode = Number.isSafeInteger(stats.ino) ? stats.ino : exact().ino;
	return {
		id: `${stats.dev}:${inode}`,
		kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other',
		size: stats.size,
		allocated: stats.blocks * 512,
		modified: stats.mtimeMs,
		born: stats.birthtimeMs || stats.mtimeMs,
		isDeleted: stats.nlink === 0,
	};
}
