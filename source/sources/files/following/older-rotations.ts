import {basename} from 'node:path';
import {attempt, causeOf, Failure, rethrowBug} from '../../../support/errors.ts';
import {whenCodecsLoaded} from '../../decoding/codecs/lazy.ts';
import {withoutCompression} from '../../decoding/compressions.ts';
import {lineEndsOf, replaceLineEnds} from '../../decoding/framing/line-ends.ts';
import {rotationsOf} from '../disk/listing.ts';
import {type Peek, peek} from '../disk/peek.ts';
import {compareAge} from '../disk/rotated-names.ts';
import {isMissing} from '../disk/stat.ts';
import {describeRange} from '../notices.ts';
import {firstTimeAmong, linesOf, timeReader} from '../rewrites/landmarks.ts';
import {contentOf} from './content.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import {Generation} from './generation.ts';
import {GenerationReader} from './generation-reader.ts';
import {isAccountedFor} from './locate.ts';
import {findRotationsBelow, type ListedFile, statFiles} from './search.ts';

type Log = {readonly origin: string; readonly excludes: ((path: string) => boolean) | undefined};

/** A rotation, and the time from which the next newer file has the log's lines. */
type Rotation = {readonly file: ListedFile; readonly until: number};

const LISTING_AGE = 1000;

/** The rotations that a log had before the start. They are read only when they are asked for, and are never live. */
export class OlderRotations {
	readonly #origin: string;
	readonly #excludes: Log['excludes'];
	readonly #status: FileStatus;
	readonly #context: FollowContext;
	/** The ids of the rotations that were read, or could not be. */
	readonly #done = new Set<string>();
	#loading: Promise<void> = Promise.resolve();

	constructor({origin, excludes}: Log, status: FileStatus, context: FollowContext) {
		this.#origin = origin;
		this.#excludes = excludes;
		this.#status = status;
		this.#context = context;
	}

	/** Resolves when no rotation is being read. */
	get idle(): Promise<void> {
		return this.#loading;
	}

	/** With `--rotated`, starts to read them oldest first, and calls `openNext` after the last. False when it does not. */
	async startReadingFirst(openNext: () => void): Promise<boolean> {
		if (!this.#wantsAll || this.#context.options.ordered === false) {
			return false;
		}

		const generations: Generation[] = [];
		for (const file of this.#list()) {
			generations.push(...(await this.#claim(file)));
		}

		if (generations.length > 0) {
			this.#status.reading();
			this.#loading = this.#readInOrder(generations, openNext).catch(this.#context.fail);
		}

		return generations.length > 0;
	}

	/** Once the log itself is open: reads them behind it, or offers them and says which of them `--since` misses. */
	async attend(): Promise<void> {
		const {follow, rotated, ordered, discovering, earliest, latest = Number.POSITIVE_INFINITY} = this.#context.options;
		if (this.#wantsAll && ordered === false) {
			void this.#queueLoad(this.#context.options.rotatedSince ?? Number.NEGATIVE_INFINITY);
		}

		if (!rotated && follow) {
			this.#offer();
		}

		if (!rotated && !discovering && earliest !== undefined) {
			await this.#mentionRange(earliest, latest);
		}
	}

	/** Whether `--rotated` asks for all rotations. After a restart they have been read already. */
	get #wantsAll(): boolean {
		const {rotated = false, resume} = this.#context.options;
		return rotated && !resume;
	}

	/** Tells the channel whether there are unread rotations. It opens none of them, since this runs for every log at the start. */
	#offer(): void {
		const newest = this.#list(LISTING_AGE).findLast(file => !this.#done.has(file.id));
		this.#status.offerOlder(newest && {newest: newest.modified, load: time => this.#queueLoad(time)});
	}

	/** Reads the newest that is unread, or all that reach past `time`, newest first. */
	#queueLoad(time?: number): Promise<void> {
		this.#loading = this.#loading.then(() => this.#load(time)).catch(this.#context.fail);
		return this.#loading;
	}

	/**
	 * Reads one at a time, so that memory does not grow with their number. Each stream opens before the last one ends,
	 * and so does whatever `openNext` opens: a merge by time then never runs ahead of this log.
	 */
	async #readInOrder(generations: readonly Generation[], openNext: () => void): Promise<void> {
		const endings: Promise<void>[] = [];
		let previous: GenerationReader | undefined;
		for (const generation of generations) {
			const reader = this.#readerOf(generation);
			endings.push(this.#end(previous));
			previous = reader;
			await this.#drain(reader);
		}

		openNext();
		await Promise.all([...endings, this.#end(previous)]);
	}

	/** Says which rotations hold records of this time range. */
	async #mentionRange(earliest: number, latest: number): Promise<void> {
		const names: string[] = [];
		for await (const {file, until} of this.#newestFirst()) {
			if (until < earliest) {
				break;
			}

			const found = await this.#peek(file.path);
			if (found?.size !== 0 && !(found && this.#startOf(found) > latest)) {
				names.unshift(basename(file.path));
			}
		}

		if (names.length > 0) {
			this.#context.skips.tell(`${this.#status.name}: ${describeRange(names)}`);
		}
	}

	async #load(time: number | undefined): Promise<void> {
		for await (const {file, until} of this.#newestFirst()) {
			if (this.#context.signal.aborted || (time !== undefined && until < time)) {
				break;
			}

			const [generation] = await this.#claim(file);
			if (generation) {
				const reader = this.#readerOf(generation);
				await this.#context.unpacking.run(async () => {
					await this.#drain(reader);
					await this.#end(reader);
				});
			}

			if (generation && time === undefined) {
				break;
			}
		}

		this.#offer();
	}

	/** Oldest first. */
	#list(listingAge = 0): ListedFile[] {
		const {options, isReadApart} = this.#context;
		const beside = statFiles(rotationsOf(this.#origin, listingAge));
		const files = beside.length > 0 ? beside : findRotationsBelow(this.#origin, listingAge);
		const paths = new Set(files.map(({path}) => path));
		// While a file is being compressed it is there twice, and only the plain one is whole.
		const hasPlainTwin = (path: string): boolean =>
			withoutCompression(path) !== path && paths.has(withoutCompression(path));
		const isWanted = ({path}: ListedFile): boolean =>
			!hasPlainTwin(path) && !isReadApart(path) && !this.#excludes?.(path) && !options.isOwnFile(path);
		return files.filter(isWanted).sort(compareAge);
	}

	/** Goes by the times of the lines where they have any, since copying or compressing a file can change its own. */
	async *#newestFirst(): AsyncIterable<Rotation> {
		let newer = this.#origin;
		for (const file of this.#list().reverse()) {
			const next = await this.#peek(newer);
			const start = next ? this.#startOf(next) : Number.NaN;
			yield {file, until: Number.isNaN(start) ? file.modified : start};
			newer = file.path;
		}
	}

	#startOf({content, modified}: Peek): number {
		const text = replaceLineEnds(Buffer.from(content.bytes), lineEndsOf(content.bytes).byte);
		return firstTimeAmong(linesOf(text), timeReader(this.#context.options, modified));
	}

	async #peek(path: string): Promise<Peek | undefined> {
		return peekWithCodec(path).catch((error: unknown) => void rethrowBug(error));
	}

	/** The file's generation, unless it has been read already or holds no log. */
	async #claim({path, id}: ListedFile): Promise<Generation[]> {
		const {seen, options} = this.#context;
		if (this.#done.has(id)) {
			return [];
		}

		const file = await peekWithCodec(path).catch((error: unknown) => this.#report(path, error));
		this.#done.add(file?.id ?? id);
		const content = file && contentOf(file.content, options);
		if (content?.kind === 'unreadable') {
			this.#report(path, new Failure(content.cause));
			return [];
		}

		const wasRead = (other: Generation): boolean =>
			other.state.kind !== 'skipped' &&
			(other.owner !== undefined || other.delivered > 0) &&
			isAccountedFor(other, file!);
		// An archive whose start cannot be decompressed would match any generation. Reading it names the cause.
		if (!file || file.size === 0 || (file.content.length > 0 && seen.relativesOf(this.#origin).some(wasRead))) {
			return [];
		}

		const generation = Generation.inFile(file, this.#origin);
		generation.takeOwnership(this.#status.name);
		seen.add(generation);
		return [generation];
	}

	#readerOf(generation: Generation): GenerationReader {
		const start = {backlog: Number.MAX_SAFE_INTEGER, reason: 'older'} as const;
		return new GenerationReader(generation, this.#status, this.#context, start);
	}

	async #drain(reader: GenerationReader): Promise<void> {
		const {generation} = reader;
		await reader.drain().catch((error: unknown) => this.#report(generation.path, error));
		if (reader.isLost) {
			this.#report(generation.path, new Failure('it was removed before all of it was read'));
		}
	}

	async #end(reader: GenerationReader | undefined): Promise<void> {
		await reader?.end().catch((error: unknown) => this.#report(reader.generation.path, error));
		reader?.generation.release();
	}

	#report(path: string, error: unknown): undefined {
		const {options, signal, losses} = this.#context;
		if (!(error instanceof Failure)) {
			rethrowBug(error);
		}

		if (signal.aborted || isMissing(error)) {
			return;
		}

		const cause = `${basename(path)}: ${causeOf(error)}`;
		if (options.follow) {
			losses.tell(`${this.#status.name}: ${cause}`);
		} else {
			this.#status.refused(cause);
		}
	}
}

async function peekWithCodec(path: string): Promise<Peek> {
	const file = peek(path);
	if (!file.awaitsCodec) {
		return file;
	}

	await whenCodecsLoaded();
	return attempt(() => peek(path)) ?? file;
}
