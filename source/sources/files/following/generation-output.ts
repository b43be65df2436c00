import {Failure} from '../../../support/errors.ts';
import type {Checkpoint, Stream} from '../../types.ts';
import type {Landmarks} from '../rewrites/landmarks.ts';
import {RECENT_SIZE} from '../rewrites/recent-text.ts';
import {CheckpointMaker} from './checkpoint.ts';
import type {FollowContext} from './context.ts';
import type {FileStatus} from './file-status.ts';
import type {Generation} from './generation.ts';
import type {HoleTracker} from './hole-tracker.ts';
import type {PlainText} from './plain-text.ts';

type Parts = {
	readonly generation: Generation;
	readonly status: FileStatus;
	readonly context: FollowContext;
	readonly plain: PlainText;
	readonly holes: HoleTracker;
	/** An older rotation never turns live, and has no position to store. */
	readonly isOlder: boolean;
	/** The landmarks of the generation that this one may yet turn out to be a rewrite of. */
	replaced(): Landmarks | undefined;
};

/** The stream that a generation's text is written to. A stream can neither jump nor change its kind, so it may be several. */
export class GenerationOutput {
	/** Bytes from this offset of the file on are live. */
	backlog: number;
	readonly #parts: Parts;
	readonly #checkpoints: CheckpointMaker;
	#stream: Stream | undefined;
	#hasCaughtUp = false;
	/** Resolves when the streams before this one have ended. */
	#earlierStreams: Promise<unknown> = Promise.resolve();
	/** Set while decoding. That always starts over, so this many bytes have been delivered already. */
	#toSkip: number | undefined;

	constructor(parts: Parts, backlog: number) {
		this.#parts = parts;
		this.backlog = backlog;
		this.#checkpoints = new CheckpointMaker(parts.generation, parts.status.path, parts.context);
	}

	get isBehind(): boolean {
		return !this.#hasCaughtUp && !this.#parts.isOlder;
	}

	/** Opens a stream at `generation.delivered`, and ends the one before. */
	open(isDecoded: boolean): void {
		const {generation, status, context, plain, isOlder, replaced} = this.#parts;
		const previous = this.#stream;
		const live = context.options.follow && this.backlog <= (isDecoded ? 0 : generation.delivered);
		const checkpoint = (offset: number): Checkpoint =>
			this.#checkpoints.at(offset, {isDecoded, backlog: this.backlog, replaced: replaced()});
		this.#stream = status.channel.open({
			live,
			offset: generation.delivered,
			modified: generation.modified,
			...(!isOlder && {checkpoint}),
			...(isDecoded || generation.isLost ? {spool: true} : {file: plain.asStreamFile(this.#sizeOnOffer(live))}),
		});
		this.#hasCaughtUp = false;
		if (!isDecoded) {
			this.#startPlainAt(this.#stream.from);
		}

		// Not awaited here: a merge by time ends a stream only once the next has something to offer.
		this.#earlierStreams = Promise.all([this.#earlierStreams, previous?.end()]).catch(context.fail);
	}

	/** The next write is the first of the decoded text. */
	startOver(): void {
		this.#toSkip = this.#parts.generation.delivered;
	}

	async write(text: Buffer): Promise<void> {
		const {generation, context} = this.#parts;
		if (context.signal.aborted && this.#toSkip !== undefined) {
			// The only way out of a compressed chunk, which may have hundreds of megabytes still to give.
			throw new Failure('stopped');
		}

		const toSkip = this.#toSkip ?? 0;
		if (this.#keepsRecentText) {
			generation.recent.add(text, generation.delivered - toSkip);
		}

		const skipped = Math.min(toSkip, text.length);
		this.#toSkip &&= toSkip - skipped;
		if (skipped < text.length) {
			generation.delivered += text.length - skipped;
			await this.#stream!.write(skipped > 0 ? text.subarray(skipped) : text);
		}
	}

	/** For live text that lies behind the stream's offset. */
	async writeApart(text: Buffer): Promise<void> {
		const stream = this.#parts.status.channel.open({live: true});
		await stream.write(text);
		await stream.end();
	}

	catchUp(): void {
		if (this.isBehind) {
			this.#hasCaughtUp = true;
			this.backlog = 0;
			this.#stream!.caughtUp();
		}
	}

	async end(): Promise<void> {
		await Promise.all([this.#earlierStreams, this.#stream!.end()]);
	}

	get #keepsRecentText(): boolean {
		return this.#parts.context.options.follow && !this.#parts.isOlder;
	}

	/** The engine may read what lies within this size by itself, and counts it as old. */
	#sizeOnOffer(isLive: boolean): number {
		const {generation, holes} = this.#parts;
		if (isLive) {
			return generation.size;
		}

		// The engine would read all of a hole.
		return holes.hasLargeHoleAhead ? generation.delivered : Math.min(generation.size, this.backlog);
	}

	#startPlainAt(offset: number): void {
		const {generation, plain} = this.#parts;
		if (offset !== generation.offset) {
			generation.seek(offset);
			generation.delivered = offset;
		}

		if (offset > 0 && this.#keepsRecentText && !generation.isLost) {
			const last = plain.readBefore(offset, RECENT_SIZE);
			generation.recent.add(last, offset - last.length);
			generation.recent.start = plain.withLineFeeds(Buffer.from(generation.head.bytes ?? []));
		}
	}
}
