import {setImmediate} from 'node:timers/promises';
import {whenCodecsLoaded} from '../../decoding/codecs/lazy.ts';
import {SniffingDecoder} from '../../decoding/decoder.ts';
import {TAIL_SIZE} from '../disk/fingerprints.ts';
import {indexOfHole} from '../disk/holes.ts';
import {describeVerdict, type Verdict} from '../rewrites/verdict.ts';
import {returnBuffer, takeBuffer} from './buffers.ts';
import {contentOf, type FileContent} from './content.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import {Generation} from './generation.ts';
import {GenerationOutput} from './generation-output.ts';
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
	readonly #output: GenerationOutput;
	/** What is read: the generation's file, or the compressed file that it was packed into. */
	#input: Generation;
	/** Undefined until there are bytes to go by. */
	#content: FileContent | undefined;
	#decoder: SniffingDecoder | undefined;
	/** Nothing is delivered until this has told how much of the file is new. */
	#rewrite: RewriteCheck | undefined;

	constructor(generation: Generation, status: FileStatus, context: FollowContext, {backlog, reason}: ReaderStart) {
		this.generation = generation;
		this.reason = reason;
		this.#input = generation;
		this.#status = status;
		this.#context = context;
		this.#plain = new PlainText(generation);
		this.#holes = new HoleTracker(generation);
		this.#content = this.#sniff();
		this.#rewrite = reason === 'new' ? RewriteCheck.of(generation, this.#plain, context) : undefined;
		this.isRewrite = this.#rewrite?.isRewrite ?? Promise.resolve(false);
		const parts = {generation, status, context, plain: this.#plain, holes: this.#holes, isOlder: reason === 'older'};
		this.#output = new GenerationOutput({...parts, replaced: () => this.#rewrite?.replaced}, backlog);
		this.#openAt(generation.delivered);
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
		return hasUnread || this.#input.isLost || this.#output.isBehind || this.#holes.mayBeFilled;
	}

	/** Reads as far as the file was last seen to reach. Content that cannot be read rejects with a `Failure`. */
	async drain(): Promise<void> {
		if (this.#input.isLost) {
			await this.#turnToArchive();
		}

		this.#learnContent();
		if (this.#content && (await this.#settleRewrite())) {
			await this.#readToEnd();
			for (const text of this.#holes.takeFillings()) {
				await this.#output.writeApart(this.#plain.withLineFeeds(text));
			}
		}

		if (!this.#context.signal.aborted) {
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
			await this.#output.end();
		}
	}

	get #isDecoded(): boolean {
		return this.#content !== undefined && this.#content.kind !== 'plain';
	}

	#sniff(): FileContent | undefined {
		const content = contentOf(this.generation.head, this.#context.options);
		return content?.kind === 'document' && this.generation.keepsFraming ? {kind: 'plain'} : content;
	}

	/** Starts a new stream at this offset of the text. */
	#openAt(offset: number): void {
		this.generation.delivered = offset;
		this.#output.open(this.#isDecoded);
		if (this.#isDecoded) {
			this.#startDecoding(this.generation);
		}
	}

	#learnContent(): void {
		this.#plain.learnLineEnds();
		if (!this.#content) {
			this.#content = this.#sniff();
			// It was empty, and so taken for plain text.
			if (this.#isDecoded) {
				this.#openAt(this.generation.delivered);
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
			this.#output.backlog = this.#isDecoded ? this.generation.size : end;
		}

		// A JSON array is rewritten for every record that is added to it.
		if (kind === 'doubtful' || this.#content?.kind !== 'document') {
			this.#context.losses.tell(`${this.#status.name}: ${describeVerdict(verdict)}`);
		}

		this.#openAt(kind === 'read' ? end : 0);
	}

	async #readToEnd(): Promise<void> {
		const {signal} = this.#context;
		// What arrives meanwhile waits for the next round, so that a flood here cannot hold up the next generation.
		let end = this.#input.size;
		for (let reads = 1; this.#input.offset < Math.min(end, this.#input.size) && !signal.aborted; reads++) {
			if (this.#output.backlog > 0 && this.#input.offset >= this.#output.backlog) {
				await this.#catchUp();
			}

			const outcome = await this.#readOnce(Math.min(end, this.#output.backlog || end));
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
				await (this.#decoder ? this.#decoder.write(data) : this.#output.write(this.#plain.withLineFeeds(data)));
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
			this.#openAt(hole.end);
			return 'read';
		}

		const mayBeFilled = options.follow && this.#output.backlog <= hole.start && !generation.isFinal;
		// A hole at the start is what a writer leaves when its file is truncated under it.
		if (mayBeFilled && hole.start > 0 && this.#holes.waitsFor()) {
			return 'waiting';
		}

		if (mayBeFilled && hole.end > hole.start) {
			this.#holes.remember(hole);
		}

		// The engine drops NULs before a line, and they keep the stream at the file's offsets.
		generation.seek(hole.end);
		await this.#output.write(this.#plain.withLineFeeds(Buffer.alloc(hole.end - hole.start)));
		return 'read';
	}

	async #catchUp(): Promise<void> {
		await this.#decoder?.settle();
		this.#output.catchUp();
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
			this.#output.backlog = this.#output.backlog === 0 ? 0 : archive.size;
			this.#startDecoding(Generation.inFile(archive));
		}

		return archive !== undefined;
	}

	#startDecoding(input: Generation): void {
		const {keepsFraming, keepsExports} = this.generation;
		const {encoding} = this.#context.options;
		input.seek(0);
		this.#input = input;
		this.#output.startOver();
		const notice = (text: string): void => this.#status.channel.notice?.(text);
		const options = {encoding, keepsFraming, keepsExports, notice};
		this.#decoder = new SniffingDecoder(bytes => this.#output.write(bytes), options);
	}
}
