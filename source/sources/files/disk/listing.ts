import fs from 'node:fs';
import path from 'node:path';
import {attempt} from '../../../support/errors.ts';
import {RecentMap} from '../../../support/recent-map.ts';
import {rotatedFromAny} from './rotated-names.ts';
import {hasTickPassed} from './stat.ts';

export type Listing = {
	readonly entries: readonly fs.Dirent[];
	readonly stamp: string;
	readonly listedAt: number;
	/** Whether a later change is sure to give the directory another time. */
	readonly isSettled: boolean;
	checkedAt: number;
	/** These two are worked out on first use. */
	rotations?: Map<string, string[]>;
	subdirectories?: string[];
};

const MOST_LISTINGS = 10_000;
// Some file systems never change a directory's time.
const LONGEST_TRUST = 30_000;
const listings = new RecentMap<string, Listing>(MOST_LISTINGS);

/** A directory's entries: the same object for as long as it is unchanged. It may be `maxAge` milliseconds old. */
export function list(directory: string, maxAge = 0): Listing {
	const known = listings.get(directory);
	const now = performance.now();
	if (known && now - known.checkedAt < maxAge) {
		return known;
	}

	const {ino, ctimeMs} = fs.statSync(directory);
	const stamp = `${ino}:${ctimeMs}`;
	const isSettled = hasTickPassed(ctimeMs);
	const listing =
		known?.isSettled && known.stamp === stamp && now - known.listedAt < LONGEST_TRUST
			? known
			: {entries: fs.readdirSync(directory, {withFileTypes: true}), stamp, listedAt: now, isSettled, checkedAt: now};
	listing.checkedAt = now;
	listings.set(directory, listing);

	return listing;
}

/** The paths beside a file whose names are those of its rotations. */
export function rotationsOf(file: string, maxAge = 0): readonly string[] {
	const directory = path.dirname(file);
	const listing = attempt(() => list(directory, maxAge));
	if (listing && !listing.rotations) {
		listing.rotations = new Map();
		for (const {name} of listing.entries) {
			for (const base of rotatedFromAny(name)) {
				const paths = listing.rotations.get(base) ?? [];
				listing.rotations.set(base, paths);
				paths.push(path.join(directory, name));
			}
		}
	}

	return listing?.rotations?.get(path.basename(file)) ?? [];
}
