import {homedir} from 'node:os';
import path from 'node:path';
import {attempt} from '../../../support/errors.ts';
import {isNameFree, statPath} from '../disk/stat.ts';
import type {FileOptions} from '../options.ts';
import {compileGlob, type Matcher, type PathFilter} from './filter.ts';

/** A directory or a glob that the user named, and what under it is meant. */
export type Root = {
	/** As it was written. */
	readonly name: string;
	/** The directory to start from, spelled as in the name. */
	readonly base: string;
	readonly isGlob: boolean;
	/** Whether the glob and `--include` ask for this file. */
	readonly selects: Matcher;
	readonly excludes: Matcher;
	/** Whether to go into this directory. */
	readonly enters: Matcher;
	/** Whether to do so even when it is a symlink. */
	readonly followsLink: Matcher;
};

/** Undefined for the name of a single file, whether or not that exists. */
export async function rootOf(name: string, filter: PathFilter, options: FileOptions): Promise<Root | undefined> {
	const stat = attempt(() => statPath(name));
	if (stat?.kind === 'directory') {
		return directoryRoot(name, filter, options);
	}

	// A file that exists is never a pattern, whatever is in its name.
	if (isGlob(name) && isNameFree(name)) {
		const root = await globRoot(withHome(name), filter, options, file => !isNameFree(file));
		return {...root, name};
	}

	return name.endsWith('/') && isNameFree(path.resolve(name)) ? directoryRoot(name, filter, options) : undefined;
}

export function directoryRoot(name: string, {includes, excludes}: PathFilter, options: FileOptions): Root {
	return {
		name,
		base: name,
		isGlob: false,
		selects: includes ?? (relative => !isHidden(relative)),
		excludes,
		enters: relative => !isHidden(relative) && isWithinDepth(relative, options),
		followsLink: () => false,
	};
}

export function isGlob(name: string): boolean {
	return /[*?]|\[.+]|{.*(?:,|\.\.).*}|[@+!]\(.*\)/s.test(name);
}

/** A leading part that `exists` is taken as it is, even if it looks like a pattern. */
export async function globRoot(
	name: string,
	{includes, excludes}: PathFilter,
	options: FileOptions,
	exists: (path: string) => boolean,
): Promise<Root> {
	const nocase = options.ignoreCase ?? false;
	// Slashes inside braces do not end a part. A glob that ends in a slash means the files of its directories.
	const parts = name.replace(/\/+$/, '/**').split(/\/+(?![^{]*})/);
	let fixed = 0;
	while (
		fixed < parts.length - 1 &&
		(!/[*?[{(\\]/.test(parts[fixed]!) || exists(parts.slice(0, fixed + 1).join('/')))
	) {
		fixed++;
	}

	const rest = parts.slice(fixed);
	const matches = await compileGlob(rest.join('/'), {nocase});
	const open = rest.findIndex(part => part.includes('**') || part.includes('/'));
	const steps = await Promise.all(rest.slice(0, open).map(part => compileGlob(part, {nocase})));
	const isSpelledOut: Matcher = relative => relative.split('/').every((part, index) => steps[index]?.(part));
	const isUnderOpenPart: Matcher = relative => open >= 0 && relative.split('/').length > open && !isHidden(relative);
	return {
		name,
		base: fixed === 0 ? '.' : parts.slice(0, fixed).join('/') || '/',
		isGlob: true,
		selects: relative => matches(relative) && (includes?.(relative) ?? true),
		excludes,
		enters: relative => (isSpelledOut(relative) || isUnderOpenPart(relative)) && isWithinDepth(relative, options),
		followsLink: isSpelledOut,
	};
}

// The quotes that keep a glob from the shell keep its tilde from it too.
function withHome(name: string): string {
	return name.startsWith('~/') && isNameFree('~') ? homedir() + name.slice(1) : name;
}

function isHidden(relative: string): boolean {
	return path.posix.basename(relative).startsWith('.');
}

function isWithinDepth(relative: string, {depth}: FileOptions): boolean {
	return depth === undefined || relative.split('/').length <= depth;
}
