import {basename, dirname, join} from 'node:path';
import type {Peek} from '../disk/peek.ts';
import {isNameFree} from '../disk/stat.ts';
import {Generation} from './generation.ts';
import {carriesOn, isAccountedFor, isItself} from './locate.ts';
import {isNear, namesOf} from './search.ts';

const MOST_PER_LOG = 256;
// Each new file of a directory is compared with them.
const MOST_NEIGHBOURS = 200;
const MOST_REMEMBERED = 20_000;

/** The generations seen so far, so that none is read again under another name. */
export class SeenFiles {
	/** Content last written before this time is old, even if nothing here accounts for it. */
	horizon: number;
	/** A file that was created before this time did not come into being unseen: it is not new. */
	readonly startedAt: number;
	readonly #byId = new Map<string, Generation>();
	readonly #byLog = new Map<string, Generation[]>();
	/** The keys of `#byLog` by their last part, and by their directory. */
	readonly #logsByName = new SetMap();
	readonly #logsByDirectory = new SetMap();
	/** Oldest first, each with the id it had when it was added. */
	readonly #all = new Map<Generation, string>();

	constructor(horizon: number, startedAt: number) {
		this.horizon = horizon;
		this.startedAt = startedAt;
	}

	/** Remembers a generation, as one of the log at `origin`. */
	add(generation: Generation, origin = generation.origin): void {
		this.#forget(generation);
		generation.origin = origin;
		this.#byId.set(generation.id, generation);
		const relatives = this.relativesOf(generation.origin);
		relatives.push(generation);
		const log = logOf(origin);
		this.#byLog.set(log, relatives);
		this.#logsByName.add(basename(log), log);
		this.#logsByDirectory.add(dirname(log), log);
		this.#all.set(generation, generation.id);
		if (relatives.length > MOST_PER_LOG) {
			this.#forgetOldest(relatives);
		}

		if (this.#all.size > MOST_REMEMBERED) {
			this.#forgetOldest(this.#all.keys());
		}
	}

	/** Remembers an old rotation as read to its end. */
	skip(file: Peek, log = file.path): void {
		if (file.content.length > 0) {
			// Under the name that it would have beside its log, so that an `olddir` makes no difference.
			this.add(Generation.skipped(file), join(dirname(log), basename(file.path)));
		}
	}

	/** The generations of the same log, oldest first. */
	relativesOf(path: string): Generation[] {
		return this.#byLog.get(logOf(path)) ?? [];
	}

	/** The logs in other directories that this file may be a rotation of, when none of that name is beside it. */
	logsNear(path: string): string[] {
		const own = logOf(path);
		const logs = own === path ? [] : this.#logsByName.get(basename(own));
		const near = logs.filter(log => log !== own && isNear(dirname(path), log));
		return near.length > 0 && isNameFree(own) ? near : [];
	}

	/** The newest generation of each log in a directory. */
	inDirectory(directory: string): Generation[] {
		return this.#logsByDirectory
			.get(directory)
			.slice(-MOST_NEIGHBOURS)
			.flatMap(log => this.#byLog.get(log)?.findLast(({origin}) => origin === log) ?? []);
	}

	knowsInode({id}: Peek): boolean {
		return this.#byId.has(id);
	}

	/** The known generation that this file is, or carries on. */
	recognise(file: Peek): Generation | undefined {
		const relatives = this.relativesOf(file.path);
		const known = this.#byId.get(file.id);
		// Whoever is reading an empty file will see its first bytes too.
		const isOpenAndEmpty = known?.owner && known.head.length === 0 && known.state.kind === 'present';
		if (isOpenAndEmpty && known.id === file.id) {
			return known;
		}

		const wasAtPath = ({origin, isLost, isDeleted}: Generation): boolean =>
			origin === file.path && (isLost || isDeleted);
		return (
			[...(known ? [known] : []), ...relatives].find(generation => isItself(generation, file)) ??
			relatives.findLast(generation => wasAtPath(generation) && carriesOn(generation, file))
		);
	}

	accountsFor(file: Peek): boolean {
		const relatives = [file.path, ...this.logsNear(file.path)].flatMap(path => this.relativesOf(path));
		return relatives.some(generation => isAccountedFor(generation, file));
	}

	#forgetOldest(generations: Iterable<Generation>): void {
		for (const generation of generations) {
			if (!generation.owner) {
				this.horizon = Math.max(this.horizon, Math.min(generation.modified, Date.now()));
				this.#forget(generation);
				return;
			}
		}
	}

	#forget(generation: Generation): void {
		const id = this.#all.get(generation);
		if (id === undefined) {
			return;
		}

		const relatives = this.relativesOf(generation.origin);
		relatives.splice(relatives.indexOf(generation), 1);
		if (relatives.length === 0) {
			const log = logOf(generation.origin);
			this.#byLog.delete(log);
			this.#logsByName.delete(basename(log), log);
			this.#logsByDirectory.delete(dirname(log), log);
		}

		this.#all.delete(generation);
		if (this.#byId.get(id) === generation) {
			this.#byId.delete(id);
		}
	}
}

class SetMap {
	readonly #sets = new Map<string, Set<string>>();

	get(key: string): string[] {
		return [...(this.#sets.get(key) ?? [])];
	}

	add(key: string, value: string): void {
		this.#sets.set(key, (this.#sets.get(key) ?? new Set()).add(value));
	}

	delete(key: string, value: string): void {
		const set = this.#sets.get(key);
		if (set?.delete(value) && set.size === 0) {
			this.#sets.delete(key);
		}
	}
}

function logOf(path: string): string {
	return namesOf(path).at(-1)!;
}
