import {setImmediate} from 'node:timers/promises';
import {Failure} from '../../../support/errors.ts';
import {SniffingDecoder} from '../../decoding/decoder.ts';
import {type Content, isTooShort, sniff} from '../../decoding/sniff.ts';
import type {Channel, Checkpoint, Stream} from '../../types.ts';
import {type Fingerprint, NO_MARK, TAIL_SIZE} from '../disk/fingerprints.ts';
import {returnBuffer, takeBuffer} from './buffers.ts';
import {checkpointOf} from './checkpoint.ts';
import type {FollowContext} from './context.ts';
import {Generation} from './generation.ts';

const READS_PER_TURN = 4;

/** Delivers one generation to a stream of its own. */
export class GenerationReader {
	readonly generation: Generation;
	/** When it last had bytes, or left its path. */
	activeAt = performance.now();
	/** It comes from a checkpoint, so the file has gone unwatched for a while. */
	isRestored = false;
	readonly #channel: Channel;
	readonly #context: FollowContext;
	/** What is read: the generation's file, or the gzip file it was packed into. */
	#input: Generation;
	#backlog: number;
	#hasCaughtUp = false;
	/** Undefined until there are bytes to go by. */
	#content: Content | undefined;
	#stream: Stream;
	#decoder: SniffingDecoder | undefined;
	/** Decoding always starts over, so this many bytes have been delivered already. */
	#toSkip = 0;
	#checkpointTail: Fingerprint = NO_MARK;

	/** Bytes from `backlog` on are live. */
	constructor(generation: Generation, channel: Channel, context: FollowContext, backlog: number) {
		this.generation = generation;
		this.#input = generation;
		this.#channel = channel;
		this.#context = context;
		this.#backlog = backlog;
		this.#content = contentOf(generation.head, context);
		this.#stream = this.#open();
	}

	/** Bytes known to be there and not yet read. The first one or two may be too few to be read yet. */
	get lag(): number {
		const isReadable = this.#content ?? contentOf(this.generation.head, this.#context);
		return isReadable ? Math.max(0, this.#input.size - this.#input.offset) : 0;
	}

	/** Whether the rest is nowhere to be found, not even compressed. */
	get isLost(): boolean {
		return this.#input.isLost && (this.isPacked || !this.generation.archive);
	}

	get isPacked(): boolean {
		return this.#content?.kind === 'gzip' || this.#input !== this.generation;
	}

	/** Whether nothing can be added to what it reads. */
	get isFinal(): boolean {
		return this.generation.isLost || this.generation.isCopy;
	}

	get hasWork(): boolean {
		return this.lag > 0 || this.#input.isLost || !this.#hasCaughtUp;
	}

	/** Reads as far as the file was last seen to reach. Content that cannot be read rejects with a `Failure`. */
	async drain(): Promise<void> {
		const {signal} = this.#context;
		if (this.#input.isLost) {
			this.#turnToArchive();
		}

		await this.#learnContent();
		// What arrives meanwhile waits for the next round, so that a flood here cannot hold up the next generation.
		let end = this.#content ? this.#input.size : 0;
		for (let reads = 1; this.#input.offset < Math.min(end, this.#input.size) && !signal.aborted; reads++) {
			if (this.#backlog > 0 && this.#input.offset >= this.#backlog) {
				await this.#catchUp();
			}

			if (!(await this.#readOnce(Math.min(end, this.#backlog || end)))) {
				if (!this.#turnToArchive()) {
					break;
				}

				end = this.#input.size;
			}

			if (reads % READS_PER_TURN === 0) {
				await setImmediate();
			}
		}

		if (!signal.aborted) {
			await this.#decoder?.settle();
			await this.#catchUp();
		}
	}

	/** Rejects with a `Failure` when gzip data is cut off. The stream is ended all the same. */
	async end(): Promise<void> {
		try {
			await this.#decoder?.end();
		} finally {
			this.#input.close();
			await this.#stream.end();
		}
	}

	#open(): Stream {
		const {generation} = this;
		const isDecoded = this.#isDecoded;
		const read = generation.read.bind(generation);
		const live = this.#context.options.follow && this.#backlog <= (isDecoded ? 0 : generation.delivered);
		// The engine counts what lies within `size` as old, so that must not reach into live bytes.
		const size = live ? generation.size : Math.min(generation.size, this.#backlog);
		const stream = this.#channel.open({
			live,
			offset: generation.delivered,
			modified: generation.modified,
			checkpoint: offset => this.#checkpoint(offset),
			...(isDecoded || generation.isLost ? {spool: true} : {file: {size, read, hold: () => generation.hold()}}),
		});
		if (isDecoded) {
			this.#startDecoding(generation);
		} else if (stream.from !== generation.offset) {
			generation.seek(stream.from);
			generation.delivered = stream.from;
		}

		return stream;
	}

	get #isDecoded(): boolean {
		return this.#content !== undefined && this.#content.kind !== 'plain';
	}

	async #learnContent(): Promise<void> {
		if (!this.#content) {
			this.#content = contentOf(this.generation.head, this.#context);
			// It was empty, and so taken for plain text.
			if (this.#isDecoded) {
				const previous = this.#stream;
				this.#stream = this.#open();
				this.#hasCaughtUp = false;
				await previous.end();
			}
		}
	}

	async #readOnce(end: number): Promise<boolean> {
		const buffer = takeBuffer(end - this.#input.offset + TAIL_SIZE);
		try {
			const bytes = this.#input.next(buffer, end);
			if (bytes?.length) {
				this.activeAt = performance.now();
				await (this.#decoder ? this.#decoder.write(bytes) : this.#deliver(bytes));
				this.#channel.lag(this.lag, 'bytes');
			}

			return bytes !== undefined;
		} finally {
			returnBuffer(buffer);
		}
	}

	async #deliver(bytes: Buffer): Promise<void> {
		if (this.#context.signal.aborted && this.#decoder) {
			// The only way out of a gzip chunk, which may have hundreds of megabytes still to give.
			throw new Failure('stopped');
		}

		const skipped = Math.min(this.#toSkip, bytes.length);
		this.#toSkip -= skipped;
		if (skipped < bytes.length) {
			this.generation.delivered += bytes.length - skipped;
			await this.#stream.write(skipped > 0 ? bytes.subarray(skipped) : bytes);
		}
	}

	async #catchUp(): Promise<void> {
		if (!this.#hasCaughtUp) {
			await this.#decoder?.settle();
			this.#hasCaughtUp = true;
			this.#backlog = 0;
			this.#stream.caughtUp();
		}
	}

	#turnToArchive(): boolean {
		const archive = this.isPacked ? undefined : this.generation.archive;
		if (archive) {
			this.#content ??= {kind: 'plain'};
			this.#backlog = this.#backlog === 0 ? 0 : archive.size;
			this.#startDecoding(new Generation(archive.path, archive));
		}

		return archive !== undefined;
	}

	#startDecoding(input: Generation): void {
		input.seek(0);
		this.#input = input;
		this.#toSkip = this.generation.delivered;
		this.#decoder = new SniffingDecoder(bytes => this.#deliver(bytes), this.#context.options.encoding);
	}

	#checkpoint(offset: number): Checkpoint {
		const {generation} = this;
		const endsThere = (mark: Fingerprint): boolean => mark.at + mark.length === offset;
		if (!this.#isDecoded) {
			const kept = [generation.tail, this.#checkpointTail].find(endsThere);
			this.#checkpointTail = kept ?? generation.tailAt(offset) ?? NO_MARK;
		}

		const tail = this.#isDecoded ? undefined : this.#checkpointTail;
		const relatives = this.#context.history.relativesOf(generation.origin);
		return checkpointOf(generation, {offset, tail, backlog: this.#backlog, relatives});
	}
}

/** What a file with this head holds, or undefined while it has too few bytes to say. */
export function contentOf(head: Fingerprint, {options}: FollowContext): Content | undefined {
	const isUnknown = !head.bytes || head.length === 0 || (options.follow && isTooShort(head.bytes));
	return isUnknown ? undefined : sniff(head.bytes, options.encoding);
}
