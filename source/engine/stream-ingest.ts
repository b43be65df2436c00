import {createReader} from '../formats/reader.ts';
import type {Batch} from '../records/batch.ts';
import type {Reader, ReaderOptions} from '../records/types.ts';
import type {Checkpoint, Stream, StreamInfo} from '../sources/types.ts';
import type {Run} from '../store/run.ts';
import {FLOOD_LULL} from '../support/flood-pace.ts';
import {inTurn} from '../support/turns.ts';
import {type Backlog, feed, lostBacklog, recordStartBefore} from './backlog.ts';
import type {ChannelInfo} from './channel.ts';
import type {Engine} from './engine.ts';
import type {MergeInput} from './merge.ts';
import {RecordSplitter, type SplitterTarget} from './record-splitter.ts';

const SLICE_SIZE = 64 * 1024;
const SAMPLE_SIZE = 16 * 1024;
const TAIL_SIZE = 64 * 1024;
const RANGE_SIZE = 2 * 1024 * 1024;
// In a flood, the next look finishes the last line.
const SHOW_UNFINISHED_MS = FLOOD_LULL;
const SETTLE_MS = 500;

/** Takes one stream's bytes into the engine. */
export class StreamIngest implements Stream {
	readonly from: number;
	readonly channel: ChannelInfo;
	live: boolean;
	/** Whether it is still reading what it had to offer when it was opened, and can tell when that is over. */
	behind: boolean;
	/** Bytes before `from` that are still to be read. */
	backlogLeft = 0;
	readonly #engine: Engine;
	readonly #info: StreamInfo;
	readonly #run: Run | undefined;
	readonly #merge: MergeInput | undefined;
	#readerOptions: ReaderOptions;
	#cutter: RecordSplitter | undefined;

	#timers: NodeJS.Timeout[] = [];
	#writing = false;

	constructor(engine: Engine, channel: ChannelInfo, info: StreamInfo) {
		this.#engine = engine;
		this.channel = channel;
		this.#info = info;
		this.live = info.live;
		this.#readerOptions = {...engine.options.reader, modified: info.modified};
		this.#run = engine.options.store?.open(channel.name, info);
		this.#merge = engine.merge?.input();
		this.from = info.offset ?? 0;
		this.behind = info.checkpoint !== undefined;
		if (info.live && engine.options.follow && (engine.merge?.started || !this.behind)) {
			this.#merge?.release();
		}

		const {file} = info;
		if (file && file.size > 0) {
			const sample = Buffer.allocUnsafe(Math.min(SAMPLE_SIZE, file.size));
			const reader = this.#firstReader(sample.subarray(0, Math.max(0, file.read(sample, 0))));
			const start = this.from;
			if (!info.live && engine.options.backlog !== 'ordered') {
				this.from = recordStartBefore(file, reader, start, file.size, TAIL_SIZE);
			}

			this.#startCutter(reader);
			if (this.from > start) {
				this.backlogLeft = this.from - start;
				const backlog = {channel, file, reader, readerOptions: this.#readerOptions, start, end: this.from};
				engine.addBacklog(this, () => this.#readBacklog(backlog), file.hold());
			}
		}
	}

	async write(bytes: Buffer): Promise<void> {
		if (bytes.length === 0) {
			return;
		}

		const cutter = this.#cutter ?? this.#startCutter(this.#firstReader(Buffer.from(bytes.subarray(0, SAMPLE_SIZE))));
		if (this.live && this.#readerOptions.modified !== undefined && cutter.position >= this.#fileEnd) {
			// Times without a year are placed by the clock from here on: the file may be followed for months.
			this.#readerOptions = {...this.#readerOptions, modified: undefined};
			cutter.reader = createReader(this.#readerOptions);
		}

		this.#writing = true;
		for (let start = 0; start < bytes.length && !this.#engine.stopped; start += SLICE_SIZE) {
			await inTurn(() => cutter.write(bytes.subarray(start, start + SLICE_SIZE)));
			await this.#drained();
		}

		this.#writing = false;
		this.#restartTimers(cutter);
	}

	caughtUp(): void {
		if (!this.live && this.#cutter) {
			this.#cutter.liveFrom = this.#cutter.position;
			this.#cutter.countUnfinished();
		}

		this.live = true;
		this.behind = false;
		if (this.#engine.options.follow) {
			this.#cutter?.settleOpen(false);
			this.#merge?.release();
		}
	}

	async flush(): Promise<void> {
		this.#cutter?.flush();
		await this.#drained();
	}

	async end(): Promise<void> {
		for (const timer of this.#timers) {
			clearTimeout(timer);
		}

		// A stop is no end of the file: the rest of a half-written line is for the next run to read.
		if (this.#engine.stopped && this.#info.checkpoint && !this.#engine.options.settleUnfinishedAfter) {
			this.#cutter?.settleOpen(false);
		} else {
			this.#cutter?.flush();
		}

		this.#merge?.release();
		this.#run?.end();
		await this.#drained();
		this.#engine.closeIntake(this);
	}

	checkpoint(): Checkpoint | undefined {
		return this.#info.checkpoint?.(this.#merge?.heldFrom() ?? this.#cutter?.settledTo ?? this.from);
	}

	get #fileEnd(): number {
		return this.#info.file?.size ?? Number.POSITIVE_INFINITY;
	}

	#firstReader(sample: Buffer): Reader {
		this.#readerOptions = {...this.#readerOptions, sample};
		return createReader(this.#readerOptions);
	}

	#startCutter(reader: Reader): RecordSplitter {
		this.#cutter = new RecordSplitter(this.channel.name, reader, this.from, this.#target(false));
		this.#cutter.liveFrom = this.live ? this.from : Number.POSITIVE_INFINITY;
		return this.#cutter;
	}

	#target(staged: boolean): SplitterTarget {
		const engine = this.#engine;
		const run = this.#run;
		return {
			count:
				run &&
				((batch, weight) => {
					this.#tally(batch, weight);
					run.count(batch, weight, staged);
				}),
			settle: batch => {
				if (!run) {
					this.#tally(batch, 1);
				}

				if (this.#merge) {
					this.#merge.push(batch);
				} else {
					engine.publish(batch);
				}
			},
			extend: (batch, from) => engine.options.onExtended?.(batch, from),
			cut: () => engine.noteCut(this.channel, 1),
		};
	}

	#tally(batch: Batch, weight: number): void {
		this.channel.liveRecords += batch.live ? batch.count * weight : 0;
		this.#engine.noteRecords(this.channel, batch.reader, batch.count * weight);
	}

	async #drained(): Promise<void> {
		await this.#merge?.drained();
		await this.#engine.drained();
	}

	#restartTimers(cutter: RecordSplitter): void {
		const {follow, settleAfter, settleUnfinishedAfter} = this.#engine.options;
		// A pipe or a listener may never end, with or without following.
		const prompt = follow || (this.live && settleAfter !== undefined);
		if (this.#timers.length > 0) {
			for (const timer of this.#timers) {
				timer.refresh();
			}
		} else if (prompt && !this.#engine.stopped) {
			this.#whenQuiet(SHOW_UNFINISHED_MS, () => cutter.countUnfinished());
			this.#whenQuiet(settleAfter ?? SETTLE_MS, () => cutter.settleOpen(false));
			if (settleUnfinishedAfter !== undefined) {
				this.#whenQuiet(settleUnfinishedAfter, () => cutter.settleOpen(true));
			}
		}
	}

	#whenQuiet(delay: number, action: () => void): void {
		const timer = setTimeout(() => {
			if (!this.#writing) {
				action();
			}
		}, delay);
		this.#timers.push(timer.unref());
	}

	/** Newest first, a range at a time, so that scrolling up from the tail never meets a gap. */
	async #readBacklog(backlog: Backlog): Promise<void> {
		const engine = this.#engine;
		const {file, reader, start} = backlog;
		const counted = typeof engine.options.backlog === 'function' && (await engine.options.backlog(backlog, engine));
		for (let end = counted ? start : backlog.end; end > start && !engine.stopped; ) {
			const from = recordStartBefore(file, reader, start, end, RANGE_SIZE);
			const cutter = new RecordSplitter(this.channel.name, reader, from, this.#target(true));
			let readable = true;
			while (readable && cutter.position < end && !engine.stopped) {
				readable = await inTurn(() => feed(cutter, file, end, SLICE_SIZE));
				this.backlogLeft = from - start + end - cutter.position;
				await engine.drained();
			}

			this.#run?.prependStaged();
			if (!readable) {
				engine.notice(lostBacklog(this.channel, this.backlogLeft));
				break;
			}

			end = from;
		}

		this.backlogLeft = 0;
	}
}
