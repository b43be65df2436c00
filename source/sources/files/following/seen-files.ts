import type {Peek} from '../disk/peek.ts';
import {Generation} from './generation.ts';
import {carriesOn, isAccountedFor, isItself} from './locate.ts';
import {namesOf} from './search.ts';

const MOST_PER_LOG = 256;
const MOST_REMEMBERED = 20_000;

/** The generations seen so far, so that none is read again under another name. */
export class SeenFiles {
	/** Content last written before this time is old, even if nothing here accounts for it. */
	horizon: number;
	readonly #byId = new Map<string, Generation>();
	readonly #byLog = new Map<string, Generation[]>();
	/** Oldest first, each with the id it had when it was added. */
	readonly #all = new Map<Generation, string>();

	constructor(horizon: number) {
		this.horizon = horizon;
	}

	/** Remembers a generation, as one of the log at `origin`. */
	add(generation: Generation, origin = generation.origin): void {
		this.#forget(generation);
		generation.origin = origin;
		this.#byId.set(generation.id, generation);
		const relatives = this.relativesOf(generation.origin);
		relatives.push(generation);
		this.#byLog.set(logOf(generation.origin), relatives);
		this.#all.set(generation, generation.id);
		if (relatives.length > MOST_PER_LOG) {
			this.#forgetOldest(relatives);
		}

		if (this.#all.size > MOST_REMEMBERED) {
			this.#forgetOldest(this.#all.keys());
		}
	}

	/** Remembers an old rotation as read to its end. */
	skip(file: Peek): void {
		if (file.content.length > 0) {
			const end = {offset: file.size, delivered: file.size, tail: file.tail, isSkipped: true};
			this.add(Object.assign(new Generation(file.path, file), end));
		}
	}

	/** The generations of the same log, oldest first. */
	relativesOf(path: string): Generation[] {
		return this.#byLog.get(logOf(path)) ?? [];
	}

	/** The known generation that this file is, or carries on. */
	recognise(file: Peek): Generation | undefined {
		const relatives = this.relativesOf(file.path);
		const known = this.#byId.get(file.id);
		// Whoever is reading an empty file will see its first bytes too.
		if (known?.owner && known.id === file.id && known.head.length === 0 && !known.isLost && !known.isDeleted) {
			return known;
		}

		return (
			[...(known ? [known] : []), ...relatives].find(generation => isItself(generation, file)) ??
			relatives.findLast(
				generation =>
					generation.origin === file.path && (generation.isLost || generation.isDeleted) && carriesOn(generation, file),
			)
		);
	}

	accountsFor(file: Peek): boolean {
		return this.relativesOf(file.path).some(generation => isAccountedFor(generation, file));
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
			this.#byLog.delete(logOf(generation.origin));
		}

		this.#all.delete(generation);
		if (this.#byId.get(id) === generation) {
			this.#byId.delete(id);
		}
	}
}

function logOf(path: string): string {
	return namesOf(path).at(-1)!;
}
