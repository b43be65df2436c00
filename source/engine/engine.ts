import {setMaxListeners} from 'node:events';
import type {FieldExtractor} from '../query/extract/regex.ts';
import {FieldCheck} from '../query/field-check.ts';
import type {Query} from '../query/index.ts';
import {compileScope} from '../query/scope.ts';
import type {Batch} from '../records/batch.ts';
import {Rows} from '../records/rows.ts';
import {RECORD_LIMIT, type Reader} from '../records/types.ts';
import type {Channel, Checkpoint, Sink, Source, Stream, StreamInfo} from '../sources/types.ts';
import {Miner} from '../stats/groups/miner.ts';
import {debug} from '../support/debug.ts';
import {Limiter} from '../support/limiter.ts';
import {redact} from '../support/secrets.ts';
import {ChannelInfo} from './channel.ts';
import {beforeGrowth} from './growth.ts';
import type {IngestHost, IngestOptions} from './host.ts';
import {Merge} from './merge.ts';
import {OlderLogs} from './older-logs.ts';
import {StreamIngest} from './stream-ingest.ts';

export type EngineOptions = IngestOptions & {
	readonly sources: readonly Source[];
	/** Fields that the command names besides those of the filter: see `fieldCheck`. */
	readonly fields?: readonly string[] | undefined;
};

type BatchListener = (batch: Batch) => void | Promise<void>;
/** Both batches hold one record. Its new part starts at `grown.bytes[from]`. */
type GrowthListener = (grown: Batch, before: Batch, from: number) => void;
type StreamEndListener = (channel: string, checkpoint: Checkpoint) => void;

const MOST_NOTICES_REMEMBERED = 1000;
const BACKLOGS_AT_ONCE = 4;

/** Runs the sources, and turns their bytes into records for whoever listens. Every command is built on it. */
export class Engine implements IngestHost {
	readonly options: EngineOptions;
	readonly miner = new Miner();
	readonly filter: Query | undefined;
	/** Finds the named fields that no record has. */
	readonly fieldCheck: FieldCheck;
	readonly merge: Merge | undefined;
	/** What sources have left unread for now, such as older rotations. */
	readonly older = new OlderLogs(() => this.channels);
	/** Every record read, whether or not it passed the filter. */
	records = 0;
	backlogBytes = 0;
	backlogBytesRead = 0;
	stopped = false;
	/** Every stream's reader shares this list. */
	readonly #extractors: FieldExtractor[];
	readonly #channels = new Map<string, ChannelInfo>();
	readonly #streams = new Set<StreamIngest>();
	readonly #listeners: BatchListener[] = [];
	readonly #growthListeners: GrowthListener[] = [];
	readonly #noticeListeners: ((text: string) => void)[] = [];
	readonly #statusListeners: ((channel: ChannelInfo) => void)[] = [];
	readonly #endListeners: StreamEndListener[] = [];
	readonly #noticed = new Set<string>();
	readonly #matches = new Rows();
	readonly #pending = new Set<Promise<void>>();
	/** The streams whose backlogs are still to be read. */
	readonly #backlogs = new Map<StreamIngest, Promise<void>>();
	readonly #backlogLimiter: Limiter;
	#unready: number;

	constructor(options: EngineOptions) {
		this.#extractors = [...(options.reader.extract ?? [])];
		this.options = {...options, reader: {...options.reader, extract: this.#extractors}};
		if (options.store) {
			options.store.notice = text => this.notice(text);
		}

		this.filter = compileScope(options.scope ?? {});
		this.fieldCheck = new FieldCheck(
			[...(this.filter?.fields ?? []), ...(options.fields ?? [])],
			this.filter?.unitless,
			this.filter?.timed,
		);
		this.#unready = options.sources.length;
		// A merge needs the next record of every file.
		this.#backlogLimiter = new Limiter(options.backlog === 'ordered' ? Number.POSITIVE_INFINITY : BACKLOGS_AT_ONCE);
		if (options.job) {
			const {job} = options.job;
			this.onSettled(batch => job.add(batch, 1));
		}

		if (options.backlog === 'ordered') {
			this.merge = new Merge(
				batch => this.publish(batch),
				() => this.#pending.size > 0,
			);
		}
	}

	get channels(): readonly ChannelInfo[] {
		return [...this.#channels.values()];
	}

	get channelCount(): number {
		return this.#channels.size;
	}

	get extractors(): readonly FieldExtractor[] {
		return [...this.#extractors];
	}

	/** Changes the extracted fields of all records, old and new. What has been counted from them is not counted again. */
	setExtractors(extractors: readonly FieldExtractor[]): void {
		this.#extractors.splice(0, this.#extractors.length, ...extractors);
	}

	/** Whether all that was there before the start has been read. */
	get backlogDone(): boolean {
		return this.#unready === 0 && this.#backlogs.size === 0 && [...this.#streams].every(stream => stream.live);
	}

	/** Whether listeners have had all that the streams with positions held when they were opened, live or not. */
	get caughtUp(): boolean {
		return this.#unready === 0 && (this.merge?.empty ?? true) && ![...this.#streams].some(stream => stream.behind);
	}

	/** How much of the files' backlog has been counted, from 0 to 1. */
	get progress(): number {
		return this.backlogBytes === 0 ? 1 : this.backlogBytesRead / this.backlogBytes;
	}

	/** Whether all that was there before the start has been read as far back as this time. */
	hasReadBackTo(time: number): boolean {
		const unread = [...this.#backlogs.keys(), ...[...this.#streams].filter(stream => !stream.live)];
		return this.#unready === 0 && unread.every(stream => stream.readBackTo < time);
	}

	/** Every record, once, with its stack. A listener that returns a promise holds the sources back until it resolves. */
	onSettled(listener: BatchListener): void {
		this.#listeners.push(listener);
	}

	/**
	 * A record grew after `onSettled` had it, as when the rest of a half-written line arrives. It is not settled again, so
	 * a listener that counts matches adds it only if `grown` matches and `before` did not. The scope is not applied.
	 */
	onGrown(listener: GrowthListener): void {
		this.#growthListeners.push(listener);
	}

	onNotice(listener: (text: string) => void): void {
		this.#noticeListeners.push(listener);
	}

	/** A channel's state or its cause has changed. */
	onStatus(listener: (channel: ChannelInfo) => void): void {
		this.#statusListeners.push(listener);
	}

	/** A stream that has a position has ended before the stop. */
	onStreamEnd(listener: StreamEndListener): void {
		this.#endListeners.push(listener);
	}

	/** Resolves when every source has ended, or has stopped after the signal. */
	async run(signal: AbortSignal): Promise<void> {
		setMaxListeners(0, signal);
		this.stopped = signal.aborted;
		signal.addEventListener('abort', () => {
			this.stopped = true;
		});
		await Promise.all(
			this.options.sources.map(async source => {
				const sink = this.#sink();
				await source.run(sink, signal);
				sink.ready();
			}),
		);
		await Promise.all(this.#backlogs.values());
		await this.options.job?.collect(this.fieldCheck);
		await this.drained();
	}

	/** The places just past the last settled records. After a stop, the places where it stopped. */
	checkpoints(): Record<string, Checkpoint[]> {
		const places = new Map<string, Checkpoint[]>();
		for (const stream of this.#streams) {
			const place = stream.checkpoint();
			if (place) {
				places.set(stream.channel.name, [...(places.get(stream.channel.name) ?? []), place]);
			}
		}

		return Object.fromEntries(places);
	}

	notice(text: string): void {
		debug('notice', text);
		for (const listener of this.#noticeListeners) {
			listener(redact(text));
		}
	}

	#noticeOnce(text: string): void {
		if (!this.#noticed.has(text) && this.#noticed.size < MOST_NOTICES_REMEMBERED) {
			this.#noticed.add(text);
			this.notice(text);
		}
	}

	noteRecords(channel: ChannelInfo, reader: Reader, records: number): void {
		if (!channel.reader) {
			debug('format', `${channel.name}: ${reader.format}`);
		}

		channel.reader = reader;
		channel.records += records;
		this.records += records;
		for (const assumption of reader.assumptions) {
			this.#noticeOnce(`${channel.name}: ${assumption}`);
		}
	}

	noteCut(channel: ChannelInfo, records: number): void {
		channel.cut += records;
		this.#noticeOnce(`${channel.name}: a record was cut at the limit of ${RECORD_LIMIT / 1024 ** 2} MiB`);
	}

	publish(all: Batch): void {
		this.fieldCheck.add(all);
		const batch = this.filter ? all.where(this.filter.select(all), this.#matches) : all;
		if (batch.count === 0) {
			return;
		}

		for (const listener of this.#listeners) {
			const wait = listener(batch);
			if (wait && !this.#pending.has(wait)) {
				this.#pending.add(wait);
				void wait.finally(() => this.#pending.delete(wait));
			}
		}
	}

	publishGrowth(batch: Batch, from: number): void {
		for (const listener of this.#growthListeners) {
			listener(batch, beforeGrowth(batch, from), from);
		}
	}

	/** Resolves when the listeners are ready for more. */
	async drained(): Promise<void> {
		if (this.#pending.size > 0) {
			await Promise.all(this.#pending);
		}
	}

	#open(channel: ChannelInfo, info: StreamInfo): Stream {
		const stream: StreamIngest = new StreamIngest(this, channel, info, () => this.#close(stream));
		this.#streams.add(stream);
		this.#queueBacklog(stream);
		return stream;
	}

	#close(stream: StreamIngest): void {
		// After a stop, the streams stay for their checkpoints.
		if (this.stopped) {
			return;
		}

		this.#streams.delete(stream);
		const checkpoint = this.#endListeners.length > 0 ? stream.checkpoint() : undefined;
		if (checkpoint) {
			for (const listener of this.#endListeners) {
				listener(stream.channel.name, checkpoint);
			}
		}
	}

	#queueBacklog(stream: StreamIngest): void {
		const {backlog} = stream;
		if (!backlog) {
			return;
		}

		const held = backlog.file.hold();
		const reading = this.#backlogLimiter.run(() => stream.readBacklog(backlog));
		this.#backlogs.set(
			stream,
			reading.finally(() => {
				held?.release();
				this.#backlogs.delete(stream);
			}),
		);
	}

	#sink(): Sink {
		let ready = false;
		return {
			channel: name => this.#channel(name),
			notice: text => this.notice(text),
			ready: () => {
				if (!ready && --this.#unready === 0) {
					this.merge?.start();
				}

				ready = true;
			},
		};
	}

	#channel(name: string): Channel {
		const info = this.#channels.get(name) ?? new ChannelInfo(name);
		this.#channels.set(name, info);
		return {
			status: (state, rawCause) => {
				const cause = rawCause && redact(rawCause);
				if (state === info.state && cause === info.cause) {
					return;
				}

				debug('status', `${name}: ${state}${cause ? `: ${cause}` : ''}`);
				info.state = state;
				info.cause = cause;
				if (cause && state !== 'reading') {
					info.lastFault = {cause, time: Date.now()};
				}

				for (const listener of this.#statusListeners) {
					listener(info);
				}
			},
			lag: (amount, unit) => {
				info.lag = {amount, unit};
			},
			open: streamInfo => this.#open(info, streamInfo),
			notice: text => this.#noticeOnce(`${name}: ${text}`),
			offerOlder: older => {
				info.older = older;
			},
			close: () => {
				this.#channels.delete(name);
			},
		};
	}
}
