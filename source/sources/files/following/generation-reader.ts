import {setImmediate} from 'node:timers/promises';
import {Failure} from '../../../support/errors.ts';
import {whenCodecsLoaded} from '../../decoding/codecs/lazy.ts';
import {SniffingDecoder} from '../../decoding/decoder.ts';
import type {Stream} from '../../types.ts';
import {TAIL_SIZE} from '../disk/fingerprints.ts';
import {indexOfHole} from '../disk/holes.ts';
import {RECENT_SIZE} from '../rewrites/recent-text.ts';
import {describeVerdict, type Verdict} from '../rewrites/verdict.ts';
import {returnBuffer, takeBuffer} from './buffers.ts';
import {CheckpointMaker} from './checkpoint.ts';
import {contentOf, type FileContent} from './content.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import {Generation} from './generation.ts';
import {HoleTracker, LARGE_HOLE} from './hole-tracker.ts';
import {PlainText} from './plain-text.ts';
import {RewriteCheck} from './rewrite-check.ts';

export type ReaderStart = {
	/** Bytes from this offset of the file on are live. */
	readonly backlog: number;
	/** `restored` comes from a checkpoint. `new` may be a rewrite of an earlier one. `older` is a rotation that was asked for. */
	readonly reason?: 'restored' | 'new' | 'older' | undefined;
};

const READS_PER_TURN = 4;

/** Delivers one generation to a stream of its own. */
export class GenerationReader {
	readonly generation: Generation;
	readonly reason: ReaderStart['reason'];
	/** Whether its file has turned out to go on from an earlier generation's lines. */
	readonly isRewrite: Promise<boolean>;
	/** When it last had bytes, or left its path. */
	activeAt = performance.now();
	readonly #status: FileStatus;
	readonly #context: FollowContext;
	readonly #plain: PlainText;
	readonly #holes: HoleTracker;
	readonly #checkpoints: CheckpointMaker;
	/** What is read: the generation's file, or the compressed file that it was packed into. */
	#input: Generation;
	#backlog: number;
	#hasCaughtUp = false;
	/** Undefined until there are bytes to go by. */
	#content: FileContent | undefined;
	#stream: Stream;
	/** Resolves when the streams before this one have ended. */
	#earlierStreams: Promise<unknown> = Promise.resolve();
	#decoder: SniffingDecoder | undefined;
	/** Decoding always starts over, so this many bytes have been delivered already. */
	#toSkip = 0;
	/** Nothing is delivered until this has told how much of the file is new. */
	#rewrite: RewriteCheck | undefined;

	constructor(generation: Generation, status: FileStatus, context: FollowContext, {backlog, reason}: ReaderStart) {
		this.generation = generation;
		this.reason = reason;
		this.#input = generation;
		this.#status = status;
		this.#context = context;
		this.#backlog = backlog;
		this.#plain = new PlainText(generation);
		this.#holes = new HoleTracker(generation);
		this.#checkpoints = new CheckpointMaker(generation, status.path, context);
		this.#content = this.#sniff();
		this.#rewrite = reason === 'new' ? RewriteCheck.of(generation, this.#plain, context) : undefined;
		this.isRewrite = this.#rewrite?.isRewrite ?? Promise.resolve(false);
		this.#stream = this.#open();
	}

	/** Bytes known to be there and not yet read. The first few may be too few to be read yet. */
	get lag(): number {
		const isReadable = this.#content ?? this.#sniff();
		return isReadable ? Math.max(0, this.#input.size - this.#input.offset) : 0;
	}

	/** Whether the rest is nowhere to be found, not even compressed. */
	get isLost(): boolean {
		return this.#input.isLost && (this.isPacked || !this.generation.archive);
	}

	get isPacked(): boolean {
		return this.#content?.kind === 'compressed' || this.#input !== this.generation;
	}

	/** Whether it holds something back for a moment, and must be drained again even if the file does not change. */
	get isWaiting(): boolean {
		return this.#holes.isWaiting || this.#rewrite?.isWaiting === true || this.generation.state.kind === 'shrunk';
	}

	get hasWork(): boolean {
		const hasUnread = this.lag > 0 && (this.#rewrite?.isDue ?? true);
		return hasUnread || this.#input.isLost || !this.#hasCaughtUp || this.#holes.mayBeFilled;
	}

	/** Reads as far as the file was last seen to reach. Content that cannot be read rejects with a `Failure`. */
	async drain(): Promise<void> {
		if (this.#input.isLost) {
			await this.#turnToArchive();
		}

		this.#learnContent();
		if (this.#content && (await this.#settleRewrite())) {
			await this.#readToEnd();
			await this.#deliverFillings();
		}

		if (!this.#context.signal.aborted) {
			await this.#decoder?.settle();
			await this.#catchUp();
		}
	}

	/** Rejects with a `Failure` when compressed data is cut off. The stream is ended all the same. */
	async end(): Promise<void> {
		try {
			await this.#rewrite?.end();
			await this.#decoder?.end();
		} finally {
			this.#input.close();
			await Promise.all([this.#earlierStreams, this.#stream.end()]);
		}
	}

	get #isDecoded(): boolean {
		return this.#content !== undefined && this.#content.kind !== 'plain';
	}

	#sniff(): FileContent | undefined {
		const content = contentOf(this.generation.head, this.#context.options);
		return content?.kind === 'document' && this.generation.keepsFraming ? {kind: 'plain'} : content;
	}

	#open(): Stream {
		const {generation} = this;
		const isDecoded = this.#isDecoded;
		const live = this.#context.options.follow && this.#backlog <= (isDecoded ? 0 : generation.delivered);
		const checkpoint = (offset: number) =>
			this.#checkpoints.at(offset, {isDecoded, backlog: this.#backlog, replaced: this.#rewrite?.replaced});
		const stream = this.#status.channel.open({
			live,
			offset: generation.delivered,
			modified: generation.modified,
			...(this.reason !== 'older' && {checkpoint}),
			...(isDecoded || generation.isLost ? {spool: true} : {file: this.#plain.asStreamFile(this.#sizeOnOffer(live))}),
		});
		if (isDecoded) {
			this.#startDecoding(generation);
		} else {
			this.#startPlainAt(stream.from);
		}

		return stream;
	}

	/** The engine may read what lies within this size by itself, and counts it as old. */
	#sizeOnOffer(isLive: boolean): number {
		const {size, offset} = this.generation;
		if (isLive) {
			return size;
		}

		// The engine would read all of a hole.
		return this.#holes.hasLargeHoleAhead ? offset : Math.min(size, this.#backlog);
	}

	#startPlainAt(offset: number): void {
		const {generation} = this;
		if (offset !== generation.offset) {
			generation.seek(offset);
			generation.delivered = offset;
		}

		if (offset > 0 && this.#context.options.follow && this.reason !== 'older' && !generation.isLost) {
			const last = this.#plain.readBefore(offset, RECENT_SIZE);
			generation.recent.add(last, offset - last.length);
			generation.recent.start = this.#plain.withLineFeeds(Buffer.from(generation.head.bytes ?? []));
		}
	}

	/** Goes on in a new stream, since a stream can neither jump nor change its kind. */
	#reopen(offset: number): void {
		const previous = this.#stream;
		this.generation.delivered = offset;
		this.#stream = this.#open();
		this.#hasCaughtUp = false;
		// Not awaited here: a merge by time ends a stream only once the next has something to offer.
		this.#earlierStreams = Promise.all([this.#earlierStreams, previous.end()]).catch(this.#context.fail);
	}

	#learnContent(): void {
		this.#plain.learnLineEnds();
		if (!this.#content) {
			this.#content = this.#sniff();
			// It was empty, and so taken for plain text.
			if (this.#isDecoded) {
				this.#reopen(this.generation.delivered);
			}
		}
	}

	/** False while it is not yet known how much of the file is new. */
	async #settleRewrite(): Promise<boolean> {
		const verdict = await this.#rewrite?.run(this.#content!);
		if (verdict === 'undecided') {
			return false;
		}

		await this.#rewrite?.end();
		this.#rewrite = undefined;
		if (verdict && verdict !== 'new') {
			this.#passOver(verdict);
		}

		return true;
	}

	#passOver(verdict: Verdict): void {
		const {kind, end} = verdict;
		if (kind === 'doubtful') {
			this.#backlog = this.#isDecoded ? this.generation.size : end;
		}

		// A JSON array is rewritten for every record that is added to it.
		if (kind === 'doubtful' || this.#content?.kind !== 'document') {
			this.#context.losses.tell(`${this.#status.name}: ${describeVerdict(verdict)}`);
		}

		this.#reopen(kind === 'read' ? end : 0);
	}

	async #readToEnd(): Promise<void> {
		const {signal} = this.#context;
		// What arrives meanwhile waits for the next round, so that a flood here cannot hold up the next generation.
		let end = this.#input.size;
		for (let reads = 1; this.#input.offset < Math.min(end, this.#input.size) && !signal.aborted; reads++) {
			if (this.#backlog > 0 && this.#input.offset >= this.#backlog) {
				await this.#catchUp();
			}

			const outcome = await this.#readOnce(Math.min(end, this.#backlog || end));
			if (outcome === 'lost' && (await this.#turnToArchive())) {
				end = this.#input.size;
			} else if (outcome !== 'read') {
				break;
			}

			if (reads % READS_PER_TURN === 0) {
				await setImmediate();
			}
		}
	}

	async #readOnce(end: number): Promise<'read' | 'lost' | 'waiting'> {
		const start = this.#input.offset;
		const buffer = takeBuffer(end - start + TAIL_SIZE);
		try {
			const bytes = this.#input.next(buffer, end);
			if (!bytes) {
				return 'lost';
			}

			const hole = this.#decoder ? -1 : indexOfHole(bytes);
			if (hole >= 0) {
				this.generation.seek(start + hole);
			}

			if (bytes.length > 0 && hole !== 0) {
				this.activeAt = performance.now();
				const data = hole > 0 ? bytes.subarray(0, hole) : bytes;
				await (this.#decoder ? this.#decoder.write(data) : this.#deliver(this.#plain.withLineFeeds(data)));
				this.#status.channel.lag(this.lag, 'bytes');
			}

			return hole === 0 ? await this.#passHole() : 'read';
		} finally {
			returnBuffer(buffer);
		}
	}

	async #passHole(): Promise<'read' | 'waiting'> {
		const {generation} = this;
		const {signal, options} = this.#context;
		const hole = {start: generation.offset, end: await this.#holes.findEnd(signal)};
		if (hole.end - hole.start >= LARGE_HOLE) {
			this.#holes.noteSkipped(hole);
			this.#reopen(hole.end);
			return 'read';
		}

		const mayBeFilled = options.follow && this.#backlog <= hole.start && !generation.isFinal;
		if (mayBeFilled && this.#holes.waitsFor()) {
			return 'waiting';
		}

		if (mayBeFilled && hole.end > hole.start) {
			this.#holes.remember(hole);
		}

		// The engine drops NULs before a line, and they keep the stream at the file's offsets.
		generation.seek(hole.end);
		await this.#deliver(this.#plain.withLineFeeds(Buffer.alloc(hole.end - hole.start)));
		return 'read';
	}

	async #deliverFillings(): Promise<void> {
		for (const text of this.#holes.mayBeFilled ? this.#holes.takeFillings() : []) {
			const stream = this.#status.channel.open({live: true});
			await stream.write(this.#plain.withLineFeeds(text));
			await stream.end();
		}
	}

	async #deliver(bytes: Buffer): Promise<void> {
		const {generation} = this;
		const {signal, options} = this.#context;
		if (signal.aborted && this.#decoder) {
			// The only way out of a compressed chunk, which may have hundreds of megabytes still to give.
			throw new Failure('stopped');
		}

		if (options.follow && this.reason !== 'older') {
			generation.recent.add(bytes, generation.delivered - this.#toSkip);
		}

		const skipped = Math.min(this.#toSkip, bytes.length);
		this.#toSkip -= skipped;
		if (skipped < bytes.length) {
			generation.delivered += bytes.length - skipped;
			await this.#stream.write(skipped > 0 ? bytes.subarray(skipped) : bytes);
		}
	}

	async #catchUp(): Promise<void> {
		if (!this.#hasCaughtUp && this.reason !== 'older') {
			await this.#decoder?.settle();
			this.#hasCaughtUp = true;
			this.#backlog = 0;
			this.#stream.caughtUp();
		}
	}

	async #turnToArchive(): Promise<boolean> {
		const {generation} = this;
		if (this.isPacked) {
			return false;
		}

		// The first search may have met a compression whose codec was not loaded yet.
		if (!generation.archive) {
			await whenCodecsLoaded();
		}

		if (generation.isLost && !generation.archive) {
			generation.findArchive();
		}

		const {archive} = generation;
		if (archive) {
			this.#content ??= {kind: 'plain'};
			this.#backlog = this.#backlog === 0 ? 0 : archive.size;
			this.#startDecoding(Generation.inFile(archive));
		}

		return archive !== undefined;
	}

	#startDecoding(input: Generation): void {
		const {delivered, keepsFraming} = this.generation;
		const {encoding} = this.#context.options;
		input.seek(0);
		this.#input = input;
		this.#toSkip = delivered;
		this.#decoder = new SniffingDecoder(bytes => this.#deliver(bytes), {encoding, keepsFraming});
	}
}
