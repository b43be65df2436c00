import {posix} from 'node:path';
import {sleep} from '../../support/backoff.ts';
import {debug} from '../../support/debug.ts';
import {formatCount} from '../../support/numbers.ts';
import {describeVerdict} from '../files/rewrites/verdict.ts';
import type {SourceContext} from '../retry.ts';
import type {StreamOptions} from '../stream-options.ts';
import type {RemoteGeneration} from './generation.ts';
import {Lineage} from './lineage.ts';
import {RemoteRotations} from './older-rotations.ts';
import type {RemoteFile, RemoteStat} from './remote-file.ts';
import {compareWithReplaced} from './rewrite.ts';
import {survey} from './survey.ts';
import {tailStart} from './tail.ts';

type Options = StreamOptions & {readonly rotated?: boolean};

const PAUSE_MS = 50;
const MOST_MISSES = 10;

/** `missed` is a file that was renamed between being seen and being opened. `behind` has more rotations to come. */
type Outcome = 'settled' | 'behind' | 'missed';

/** Follows one remote path through rotation, and from one connection to the next. */
export class RemoteFollower {
	readonly #context: SourceContext;
	readonly #options: Options;
	readonly #lineage: Lineage;
	readonly #older: RemoteRotations;
	/** The inodes of the rotations that could not be unpacked, and have been reported. */
	readonly #faulty = new Set<string>();
	#wasMissing = false;

	constructor(context: SourceContext, options: Options) {
		this.#context = context;
		this.#options = options;
		this.#lineage = new Lineage(context, options);
		this.#older = new RemoteRotations(context, options);
	}

	/** Reads over one connection: to the end of the file, or while following until the connection fails. */
	async read(remote: RemoteFile): Promise<void> {
		const {sink, signal, follow} = this.#context;
		const lineage = this.#lineage;
		lineage.attach(remote);
		for (let isIdle = false, misses = 0; !signal.aborted; ) {
			const file = this.#report(await remote.probe(isIdle));
			const outcome = await (lineage.current ? this.#locate(remote, lineage.current, file) : this.#begin(remote, file));
			misses = outcome === 'missed' ? misses + 1 : 0;
			if (misses > MOST_MISSES) {
				throw new Error('cannot be opened');
			}

			sink.ready();
			const hasUnread = await lineage.readAll();
			await this.#older.serve(remote);
			const hasMore = hasUnread || outcome === 'behind' || this.#older.hasRequests;
			if (!follow && outcome === 'settled' && !this.#older.hasRequests) {
				return;
			}

			// The remote shell waits only for the path to change, so a rotated file has to be asked about.
			const isAlone = lineage.all.filter(({fd}) => fd !== undefined).length <= 1;
			isIdle = !hasMore && outcome === 'settled' && isAlone;
			await (hasMore ? undefined : sleep(isAlone ? PAUSE_MS : 3 * PAUSE_MS, signal));
		}
	}

	async end(): Promise<void> {
		await Promise.all([...this.#lineage.all.map(generation => generation.end()), this.#older.end()]);
	}

	#report(found: RemoteStat | string): RemoteStat | undefined {
		const {channel, follow} = this.#context;
		if (typeof found !== 'string') {
			channel.status('reading');
			return found;
		}

		if (!follow) {
			throw new Error(found);
		}

		const isMissing = found.startsWith('no such file');
		this.#wasMissing ||= isMissing;
		channel.status(isMissing ? 'waiting' : 'retrying', found);
		return undefined;
	}

	async #begin(remote: RemoteFile, file: RemoteStat | undefined): Promise<Outcome> {
		if (!file) {
			return 'settled';
		}

		const {follow, tailFirst, encoding} = this.#options;
		await this.#attendToOlder(remote);
		const live = this.#wasMissing;
		const offset = tailFirst && !live && encoding === undefined ? await tailStart(remote, file) : 0;
		// A modification time would go stale while following, and put later lines in the wrong year.
		const modified = follow ? undefined : await remote.modified();
		for (const older of follow ? (await remote.siblings()).reverse() : []) {
			this.#lineage.known.add(older);
		}

		if (!(await this.#lineage.open(file, {live, offset, modified, spool: offset > 0}))) {
			return 'missed';
		}

		this.#older.endLast();
		if (offset > 0) {
			await this.#lineage.openBacklog(file, offset);
		}

		return 'settled';
	}

	/** Reads the rotations from before the start, offers them, or says which `--since` misses. */
	async #attendToOlder(remote: RemoteFile): Promise<void> {
		const {rotated, ordered, tailFirst, earliest, resume} = this.#options;
		const older = this.#older;
		if (resume || !(rotated || tailFirst || earliest !== undefined)) {
			return;
		}

		await older.list(remote);
		if (!rotated) {
			older.offer();
			older.mentionSince(earliest);
		} else if (ordered === false) {
			void older.load(Number.NEGATIVE_INFINITY);
		} else {
			await older.readInOrder(remote);
		}
	}

	/** Finds out where each generation is now, and opens the next if there is one. */
	async #locate(remote: RemoteFile, current: RemoteGeneration, file: RemoteStat | undefined): Promise<Outcome> {
		const lineage = this.#lineage;
		const isAtPath = file !== undefined && current.is(file);
		if (isAtPath && current.fd !== undefined) {
			current.see(file);
		}

		if ((isAtPath || !file) && lineage.all.every(({fd}) => fd !== undefined)) {
			return 'settled';
		}

		const siblings = await remote.siblings();
		const {placed, lost, unread, gaps, isReplaced} = survey(lineage, current, file, siblings);
		for (const [generation, place] of placed) {
			if (!(await lineage.hold(generation, place))) {
				return 'missed';
			}
		}

		// With nothing at the path, what cannot be found may yet come back.
		if (!file) {
			return 'settled';
		}

		const next = unread.at(-1) ?? (isAtPath ? undefined : file);
		const opened = next && (await this.#openNext(remote, next, next === file && isReplaced ? current : undefined));
		if (opened === 'missed') {
			return 'missed';
		}

		await this.#tellOfFaults(remote, [...placed.values(), ...(next ? [next] : []), ...newestUnpackable(siblings)]);
		for (const generation of gaps) {
			if (!(opened === 'rewritten' && generation === current)) {
				this.#tellOfGap(generation);
			}
		}

		for (const generation of lost) {
			await lineage.finish(generation);
		}

		debug('ssh', `${this.#context.name}: ${next ? `rotated; reading ${next.path}` : 'resumed'}`);
		return unread.length > 0 ? 'behind' : 'settled';
	}

	/** `replaced` is the generation that the file may be a rewrite of. */
	async #openNext(
		remote: RemoteFile,
		next: RemoteStat,
		replaced?: RemoteGeneration,
	): Promise<'new' | 'rewritten' | 'missed'> {
		const {name, sink, signal} = this.#context;
		const lineage = this.#lineage;
		if (!replaced) {
			return (await lineage.open(next, {live: true, offset: 0})) ? 'new' : 'missed';
		}

		await lineage.readToEnd(replaced);
		const compared = await compareWithReplaced(remote, replaced, next, {options: this.#options, signal});
		const verdict = compared?.verdict;
		const start = {live: verdict?.kind !== 'doubtful', offset: verdict?.kind === 'read' ? verdict.end : 0};
		if (!compared || !(await lineage.open(compared.file, start))) {
			return 'missed';
		}

		if (!verdict) {
			return 'new';
		}

		lineage.current!.inherit(replaced.landmarksBefore(replaced.offset));
		sink.notice(`${name}: ${describeVerdict(verdict)}`);
		return 'rewritten';
	}

	async #tellOfFaults(remote: RemoteFile, files: readonly RemoteStat[]): Promise<void> {
		const {name, sink} = this.#context;
		for (const file of files) {
			const fault = this.#faulty.has(file.inode) ? undefined : await remote.faultOf(file);
			if (fault) {
				this.#faulty.add(file.inode);
				sink.notice(`${name}: lines may be missing: ${posix.basename(file.path)}: ${fault}`);
			}
		}
	}

	#tellOfGap({offset}: RemoteGeneration): void {
		const {name, sink} = this.#context;
		const what = `what came after byte ${formatCount(offset)} of the old one cannot be found`;
		sink.notice(`${name}: lines may be missing: the file was replaced or truncated, and ${what}`);
	}
}

/** The newest rotation, if it is compressed and gave no head. It may hold lines that were never read. */
function newestUnpackable(siblings: readonly RemoteStat[]): RemoteStat[] {
	return siblings.slice(0, 1).filter(({compression, head}) => compression && head.length === 0);
}
