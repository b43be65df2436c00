import {sleep} from '../../support/backoff.ts';
import {debug} from '../../support/debug.ts';
import type {Attempts} from '../retry.ts';
import type {StreamOptions} from '../stream-kinds.ts';
import {Generation} from './generation.ts';
import type {RemoteFile, Sighting} from './remote-file.ts';
import {tailStart} from './tail.ts';

/** How long a rotated file is read after its last line, for a writer that has not yet reopened its log. */
const LINGER_MS = 10_000;
const PAUSE_MS = 50;
const BACKLOG_BLOCKS = 16;
const KNOWN_HEADS = 16;
/** All that a POSIX shell promises. */
const DESCRIPTORS = [3, 4, 5, 6, 7, 8, 9];

/** Follows one remote path through rotation, and from one connection to the next. */
export class Follower {
	readonly #name: string;
	readonly #context: Attempts;
	readonly #options: StreamOptions;
	/** The oldest first. The last is the one at the path, or the latest known to have been there. */
	#generations: Generation[];
	/** The heads of rotated files that are not to be read (again). */
	#known: Buffer[] = [];
	#wasMissing = false;

	constructor(name: string, context: Attempts, options: StreamOptions) {
		this.#name = name;
		this.#context = context;
		this.#options = options;
		const saved = options.resume?.channels[name] ?? [];
		this.#generations = saved.flatMap(place => Generation.resume(context.channel, place, options) ?? []);
	}

	/** Reads over one connection: to the end of the file, or while following until the connection fails. */
	async read(remote: RemoteFile): Promise<void> {
		const {sink, channel, signal, follow} = this.#context;
		for (const generation of this.#generations) {
			generation.fd = undefined;
		}

		for (let isIdle = false; !signal.aborted; ) {
			const found = await remote.probe(isIdle);
			const file = typeof found === 'string' ? undefined : found;
			if (typeof found !== 'string') {
				channel.status('reading');
			} else if (follow) {
				this.#wasMissing ||= found.startsWith('no such file');
				channel.status(found.startsWith('no such file') ? 'waiting' : 'retrying', found);
			} else {
				throw new Error(found);
			}

			const isSettled = await this.#locate(remote, file);
			sink.ready();
			await this.#readAll(remote);
			if (!follow && isSettled) {
				return;
			}

			const held = this.#generations.filter(({fd}) => fd !== undefined);
			isIdle = isSettled && held.length <= 1;
			if (!held.some(({limit}) => Number.isFinite(limit))) {
				await sleep(PAUSE_MS * (isSettled ? Math.max(1, held.length) : 1), signal);
			}
		}
	}

	async end(): Promise<void> {
		await Promise.all(this.#generations.map(generation => generation.end()));
	}

	/** Finds out where each generation is now, and opens the next if there is one. False when more is to be found. */
	async #locate(remote: RemoteFile, file: Sighting | undefined): Promise<boolean> {
		const current = this.#generations.at(-1);
		if (!current) {
			return !file || this.#begin(remote, file);
		}

		const hasMoved = file !== undefined && !current.is(file);
		if (!hasMoved && this.#generations.every(({fd}) => fd !== undefined)) {
			if (file) {
				current.see(file);
			}

			return true;
		}

		const places = [...(file ? [file] : []), ...(await remote.siblings())];
		const placeOf = (generation: Generation): number => {
			const same = places.findIndex(place => generation.is(place));
			return same >= 0 ? same : places.findIndex(place => place !== file && generation.isCopiedIn(place));
		};

		const index = placeOf(current);
		const lost: Generation[] = [];
		for (const generation of this.#generations) {
			// After a truncation the descriptor is on the wrong text, and the rest of the right one is in the copy.
			if (generation.fd === undefined || (hasMoved && generation.inode === file.inode)) {
				const place = places[placeOf(generation)];
				if (!place) {
					lost.push(generation);
				} else if (!(await this.#hold(remote, generation, place))) {
					return false;
				}
			}
		}

		// With nothing at the path, what cannot be found may yet come back.
		if (!file) {
			return true;
		}

		const missed = places.slice(1, Math.max(1, index)).filter(place => this.#isNew(place));
		if (hasMoved && !(await this.#open(remote, missed.at(-1) ?? file, {live: true, offset: 0}))) {
			// Looked for again next time, and not read meanwhile.
			for (const generation of lost) {
				generation.fd = undefined;
			}

			return false;
		}

		for (const generation of lost) {
			if (generation.fd === undefined || generation.offset < generation.size) {
				this.#context.sink.notice(
					`${this.#name}: lines may be missing: the file was replaced or truncated, and what came after byte ${generation.offset} of the old one is gone`,
				);
			}

			await this.#finish(remote, generation);
		}

		debug('ssh', `${this.#name}: ${hasMoved ? `rotated, ${missed.length} more to catch up on` : 'resumed'}`);
		current.activeAt = performance.now();
		return missed.length === 0;
	}

	async #begin(remote: RemoteFile, file: Sighting): Promise<boolean> {
		const {follow, tailFirst, encoding} = this.#options;
		const live = this.#wasMissing;
		const offset = tailFirst && !live && encoding === undefined ? await tailStart(remote, file) : 0;
		this.#known = follow ? (await remote.siblings(3)).map(({head}) => head) : [];
		// A modification time would go stale while following, and put later lines in the wrong year.
		const modified = follow ? undefined : await remote.modified();
		if (!(await this.#open(remote, file, {live, offset, modified, spool: offset > 0}))) {
			return false;
		}

		if (offset > 0) {
			const start = {live, offset: 0, limit: offset, spool: true};
			const backlog = new Generation(this.#context.channel, start, this.#options);
			backlog.see(file);
			this.#generations.unshift(backlog);
			await this.#hold(remote, backlog, file);
		}

		return true;
	}

	async #open(
		remote: RemoteFile,
		file: Sighting,
		start: ConstructorParameters<typeof Generation>[1],
	): Promise<boolean> {
		const fd = await this.#freeDescriptor(remote);
		if (!(await remote.hold(fd, file, start.offset))) {
			return false;
		}

		const generation = new Generation(this.#context.channel, start, this.#options);
		generation.see(file);
		generation.fd = fd;
		this.#generations.push(generation);
		return true;
	}

	async #hold(remote: RemoteFile, generation: Generation, place: Sighting): Promise<boolean> {
		const fd = generation.fd ?? (await this.#freeDescriptor(remote));
		generation.fd = undefined;
		if (await remote.hold(fd, place, generation.offset)) {
			generation.see(place);
			generation.fd = fd;
		}

		return generation.fd !== undefined;
	}

	async #freeDescriptor(remote: RemoteFile): Promise<number> {
		const free = DESCRIPTORS.find(fd => !this.#generations.some(generation => generation.fd === fd));
		if (free !== undefined) {
			return free;
		}

		const oldest = this.#generations.find(({fd, limit}) => fd !== undefined && !Number.isFinite(limit))!;
		await this.#readOn(remote, oldest);
		await this.#finish(remote, oldest);
		return this.#freeDescriptor(remote);
	}

	#isNew(place: Sighting): boolean {
		return (
			!this.#known.some(head => head.equals(place.head)) &&
			!this.#generations.some(generation => generation.is(place) || generation.head.equals(place.head))
		);
	}

	async #readAll(remote: RemoteFile): Promise<void> {
		const held = this.#generations.filter(({fd}) => fd !== undefined);
		// The backlog comes last, a piece at a time, so that new lines never wait long.
		for (const generation of held.sort((a, b) => Number(Number.isFinite(a.limit)) - Number(Number.isFinite(b.limit)))) {
			const before = generation.offset;
			await this.#readOn(remote, generation);
			const isDone = Number.isFinite(generation.limit)
				? generation.offset >= generation.limit || generation.offset === before
				: performance.now() - generation.activeAt > LINGER_MS;
			if (isDone && generation !== this.#generations.at(-1)) {
				await this.#finish(remote, generation);
			}
		}
	}

	async #readOn(remote: RemoteFile, generation: Generation): Promise<void> {
		const blocks = Number.isFinite(generation.limit) ? BACKLOG_BLOCKS : undefined;
		const unpackFrom = generation.isPacked ? generation.offset : undefined;
		await remote.read(generation.fd!, {blocks, unpackFrom}, async bytes => {
			await generation.take(bytes);
			const behind = this.#generations.reduce((sum, {size, offset}) => sum + Math.max(0, size - offset), 0);
			this.#context.channel.lag(behind, 'bytes');
		});
		if (blocks === undefined) {
			generation.catchUp();
		}
	}

	async #finish(remote: RemoteFile, generation: Generation): Promise<void> {
		this.#generations = this.#generations.filter(other => other !== generation);
		this.#known = [generation.head, ...this.#known].slice(0, KNOWN_HEADS);
		await generation.end();
		if (generation.fd !== undefined) {
			await remote.release(generation.fd);
		}
	}
}
