import type {Dirent} from 'node:fs';
import path from 'node:path';
import {attempt, causeOf, rethrowBug} from '../../../support/errors.ts';
import {withoutCompression} from '../../decoding/compressions.ts';
import {type Listing, list} from '../disk/listing.ts';
import {isPlainlyOld, isScratchName, rotatedFromAny} from '../disk/rotated-names.ts';
import {isMissing, isNameFree, realPath, statPath} from '../disk/stat.ts';
import type {FileRole} from '../following/claim.ts';
import type {FollowContext} from '../following/context.ts';
import {FileStatus} from '../following/file-status.ts';
import type {Observer} from '../watching/observer.ts';
import {isContainerMetadata} from './container-names.ts';
import {isJournalFile, isNoLog} from './not-logs.ts';
import type {Root} from './root.ts';

export type FoundFile = FileRole & {
	readonly name: string;
	readonly path: string;
	readonly isLink: boolean;
	readonly excludes?: (path: string) => boolean;
};

export type DirectoryContext = {
	readonly context: FollowContext;
	/** Whether the file at this path has been taken up. */
	has(path: string): boolean;
	addFile(file: FoundFile): void;
	/** The new branch needs its first check. */
	addBranch(branch: Branch): void;
};

/** One directory under a root: finds the files and subdirectories that are in it, and those that appear later. */
export class Branch implements Observer {
	/** Why it cannot be listed. */
	fault: unknown;
	readonly #root: Root;
	readonly #relative: string;
	readonly #path: string;
	readonly #finder: DirectoryContext;
	#children = new Map<string, Branch>();
	#passedOver = new Set<string>();
	#listing: Listing | undefined;
	/** In discovery, a directory that cannot be listed has a channel that says so. */
	#unreadable: FileStatus | undefined;
	#hasMentionedJournal = false;

	constructor(root: Root, relative: string, finder: DirectoryContext) {
		this.#root = root;
		this.#relative = relative;
		this.#path = path.resolve(root.base, relative);
		this.#finder = finder;
		finder.context.watcher?.observeEntries(this, this.#path);
	}

	check(): boolean {
		const listing = this.#list();
		if (listing === this.#listing) {
			return false;
		}

		const hasChanged = listing?.stamp !== this.#listing?.stamp;
		const [children, passedOver] = [this.#children, this.#passedOver];
		this.#listing = listing;
		this.#children = new Map();
		this.#passedOver = new Set();
		const names = new Set(listing?.entries.map(entry => entry.name));
		for (const entry of listing?.entries ?? []) {
			// A file is judged once, which keeps a change cheap in a directory of thousands. The rest may have changed its kind.
			const key = entry.isFile() ? entry.name : `${entry.name}/`;
			const isNew = !passedOver.has(key);
			const isJudged = entry.isFile() && !isNew;
			const isKnown = (): boolean => !entry.isDirectory() && this.#finder.has(path.join(this.#path, entry.name));
			const isTaken = !isJudged && (isKnown() || this.#take(entry, names, children, isNew));
			if (!isTaken) {
				this.#passedOver.add(key);
			}
		}

		for (const [name, child] of children) {
			if (!this.#children.has(name)) {
				child.#close();
			}
		}

		return hasChanged;
	}

	#list(): Listing | undefined {
		try {
			const listing = list(this.#path);
			this.fault = undefined;
			this.#unreadable?.close();
			this.#unreadable = undefined;
			return listing;
		} catch (error) {
			rethrowBug(error);
			if (this.#relative !== '' && !isMissing(error) && !this.fault) {
				const directory = {name: path.join(this.#root.base, this.#relative), path: this.#path, isNamed: false};
				this.#unreadable = new FileStatus(directory, this.#finder.context);
				this.#unreadable.faulty(causeOf(error));
			}

			this.fault = error;
			return undefined;
		}
	}

	/** False when the entry is passed over. That is said only while it is `isNew`. */
	#take(entry: Dirent, names: ReadonlySet<string>, children: Map<string, Branch>, isNew: boolean): boolean {
		const root = this.#root;
		const relative = path.posix.join(this.#relative, entry.name);
		const absolute = path.join(this.#path, entry.name);
		const isLink = entry.isSymbolicLink();
		const isDirectory = entry.isDirectory() || (isLink && attempt(() => statPath(absolute))?.kind === 'directory');
		if (root.excludes(relative) || !(isDirectory ? root.enters(relative) : root.selects(relative))) {
			return false;
		}

		if (this.#isLeftOutByName(entry.name, names, isDirectory)) {
			return false;
		}

		const obstacle = this.#obstacleTo(entry, relative, isDirectory);
		if (obstacle) {
			if (isNew) {
				this.#skip(relative, obstacle);
			}

			return false;
		}

		if (!isDirectory) {
			return this.#takeFile(relative, names, isLink);
		}

		const child = children.get(entry.name) ?? new Branch(root, relative, this.#finder);
		this.#children.set(entry.name, child);
		if (!children.has(entry.name)) {
			this.#finder.addBranch(child);
		}

		return true;
	}

	#isLeftOutByName(name: string, names: ReadonlySet<string>, isDirectory: boolean): boolean {
		const {discovering = false} = this.#finder.context.options;
		if (isDirectory) {
			return isContainerMetadata(path.join(this.#path, name)) || (discovering && name === 'journal');
		}

		if (isJournalFile(name)) {
			if (!this.#hasMentionedJournal) {
				this.#skip(this.#relative, 'its .journal files; name this directory or `journal:` to read them');
			}

			this.#hasMentionedJournal = true;
			return true;
		}

		const exists = (other: string): boolean => names.has(other) || this.#finder.has(path.join(this.#path, other));
		return (
			isScratchName(name, exists) || isContainerMetadata(path.join(this.#path, name)) || (discovering && isNoLog(name))
		);
	}

	#obstacleTo(entry: Dirent, relative: string, isDirectory: boolean): string | undefined {
		if (entry.name.includes('\ufffd') && isNameFree(path.join(this.#path, entry.name))) {
			return 'its name is not valid UTF-8';
		}

		if (entry.isSymbolicLink()) {
			return isDirectory && !this.#root.followsLink(relative)
				? 'a symlink to a directory; name it to read it'
				: undefined;
		}

		return isDirectory || entry.isFile() ? undefined : 'not a regular file';
	}

	#takeFile(relative: string, names: ReadonlySet<string>, isLink: boolean): boolean {
		const root = this.#root;
		const {options} = this.#finder.context;
		const name = path.posix.basename(relative);
		const absolute = path.join(this.#path, name);
		const beside = (other: string): string => path.posix.join(this.#relative, other);
		const logs = rotatedFromAny(name).filter(
			log => isPlainlyOld(name) || names.has(log) || this.#finder.has(path.join(this.#path, log)),
		);
		if (logs.some(log => root.excludes(beside(log))) || options.isOwnFile(absolute)) {
			return false;
		}

		// A pattern that takes a rotation and not its log, as `*.gz` does, asks for old files.
		const isAskedFor = options.rotated || !logs.some(log => !isPlainlyOld(log) && root.selects(beside(log)));
		// While a file is being compressed, it is there twice.
		const plain = withoutCompression(name);
		const readsOld = isAskedFor && !(plain !== name && names.has(plain) && root.selects(beside(plain)));
		const role = {isNamed: false, isRotation: logs.length > 0, readsOld};
		this.#finder.addFile({
			...role,
			name: path.join(root.base, relative),
			path: absolute,
			isLink,
			excludes: this.#excludes,
		});
		return this.#finder.has(absolute);
	}

	readonly #excludes = (file: string): boolean =>
		this.#root.excludes(path.posix.join(this.#relative, path.relative(realPath(this.#path), file)));

	#skip(relative: string, cause: string): void {
		const {options, skips} = this.#finder.context;
		if (!options.discovering) {
			skips.tell(`${path.join(this.#root.base, relative)}: skipped: ${cause}`);
		}
	}

	#close(): void {
		this.#finder.context.watcher?.forget(this);
		this.#unreadable?.close();
		for (const child of this.#children.values()) {
			child.#close();
		}
	}
}
