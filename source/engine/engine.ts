import {setMaxListeners} from 'node:events';
import type {Query} from '../query/index.ts';
import {compileScope, type Scope} from '../query/scope.ts';
import type {Batch} from '../records/batch.ts';
import {Rows} from '../records/rows.ts';
import {RECORD_LIMIT, type Reader, type ReaderOptions} from '../records/types.ts';
import type {Channel, Checkpoint, Sink, Source} from '../sources/types.ts';
import {Miner} from '../stats/groups/miner.ts';
import type {Store} from '../store/store.ts';
import {debug} from '../support/debug.ts';
import {redact} from '../support/secrets.ts';
import type {Backlog} from './backlog.ts';
import {ChannelInfo} from './channel.ts';
import {Merge} from './merge.ts';
import {StreamIngest} from './stream-ingest.ts';

export type EngineOptions = {
	readonly sources: readonly Source[];
	readonly reader: ReaderOptions;
	readonly follow: boolean;
	/**
	 * How to read what a file already holds. `ordered`: from its start, all sources merged by time. `behind`: its end
	 * first, and the rest in the background. A function may count the rest by itself, and says whether it did.
	 */
	readonly backlog: 'ordered' | 'behind' | ((backlog: Backlog, engine: Engine) => Promise<boolean>);
	/** Listeners get only the records that match. */
	readonly scope?: Scope | undefined;
	/** Where to index records, for scrolling. */
	readonly store?: Store;
	/** How long a quiet stream's last record waits for a stack. */
	readonly settleAfter?: number;
	/** How long a line waits for its newline. Default: until it comes, or the stream ends. */
	readonly settleUnfinishedAfter?: number;
	/** Gets the part of a record that came after it had been settled. */
	readonly onExtended?: (batch: Batch, from: number) => void;
};

type BatchListener = (batch: Batch) => void | Promise<void>;

const MOST_NOTICES_REMEMBERED = 1000;
const BACKLOGS_AT_ONCE = 4;

/** Runs the sources, and turns their bytes into records for whoever listens. Every command is built on it. */
export class Engine {
	readonly options: EngineOptions;
	readonly miner = new Miner();
	readonly filter: Query | undefined;
	readonly merge: Merge | undefined;
	/** Every record read, whether or not it passed the filter. */
	records = 0;
	stopped = false;
	readonly #channels = new Map<string, ChannelInfo>();
	readonly #intakes = new Set<StreamIngest>();
	readonly #listeners: BatchListener[] = [];
	readonly #noticeListeners: ((text: string) => void)[] = [];
	readonly #statusListeners: ((channel: ChannelInfo) => void)[] = [];
	readonly #noticed = new Set<string>();
	readonly #matches = new Rows();
	readonly #pending = new Set<Promise<void>>();
	readonly #backlogs = new Set<StreamIngest>();
	readonly #backlogQueues: Promise<void>[] = [];
	#backlogBytes = 0;
	#unready: number;

	constructor(options: EngineOptions) {
		this.options = options;
		this.filter = compileScope(options.scope ?? {});
		this.#unready = options.sources.length;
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

	/** Whether all that was there before the start has been read. */
	get backlogDone(): boolean {
		return this.#unready === 0 && this.#backlogs.size === 0 && [...this.#intakes].every(intake => intake.live);
	}

	/** Whether listeners have had all that the streams with positions held when they were opened, live or not. */
	get caughtUp(): boolean {
		return this.#unready === 0 && (this.merge?.empty ?? true) && ![...this.#intakes].some(intake => intake.behind);
	}

	/** How much of the files' backlog has been counted, from 0 to 1. */
	get progress(): number {
		let left = 0;
		for (const intake of this.#backlogs) {
			left += intake.backlogLeft;
		}

		return left === 0 ? 1 : 1 - left / this.#backlogBytes;
	}

	/** Every record, once, with its stack. A listener that returns a promise holds the sources back until it resolves. */
	onSettled(listener: BatchListener): void {
		this.#listeners.push(listener);
	}

	onNotice(listener: (text: string) => void): void {
		this.#noticeListeners.push(listener);
	}

	/** A channel's state or its cause has changed. */
	onStatus(listener: (channel: ChannelInfo) => void): void {
		this.#statusListeners.push(listener);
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
		await Promise.all(this.#backlogQueues);
		await this.drained();
	}

	/** The places just past the last settled records. After a stop, the places where it stopped. */
	checkpoints(): Record<string, Checkpoint[]> {
		const places = new Map<string, Checkpoint[]>();
		for (const intake of this.#intakes) {
			const place = intake.checkpoint();
			if (place) {
				places.set(intake.channel.name, [...(places.get(intake.channel.name) ?? []), place]);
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
		const batch = this.filter ? all.where(this.filter.select(all), this.#matches) : all;
		for (const listener of batch.count > 0 ? this.#listeners : []) {
			const wait = listener(batch);
			if (wait && !this.#pending.has(wait)) {
				this.#pending.add(wait);
				void wait.finally(() => this.#pending.delete(wait));
			}
		}
	}

	/** Resolves when the listeners are ready for more. */
	async drained(): Promise<void> {
		if (this.#pending.size > 0) {
			await Promise.all(this.#pending);
		}
	}

	addBacklog(intake: StreamIngest, read: () => Promise<void>, held: {release(): void} | undefined): void {
		const queues = this.#backlogQueues;
		const queue = this.#backlogs.size % (this.options.backlog === 'behind' ? BACKLOGS_AT_ONCE : 1);
		this.#backlogBytes += intake.backlogLeft;
		this.#backlogs.add(intake);
		queues[queue] = (queues[queue] ?? Promise.resolve()).then(read).finally(() => {
			held?.release();
			this.#backlogs.delete(intake);
		});
	}

	closeIntake(intake: StreamIngest): void {
		if (!this.stopped) {
			this.#intakes.delete(intake);
		}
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
				info.lastFault = cause && state !== 'reading' ? {cause, time: Date.now()} : info.lastFault;
				for (const listener of this.#statusListeners) {
					listener(info);
				}
			},
			lag: (amount, unit) => {
				info.lag = {amount, unit};
			},
			open: streamInfo => {
				const intake = new StreamIngest(this, info, streamInfo);
				this.#intakes.add(intake);
				return intake;
			},
			close: () => {
				this.#channels.delete(name);
			},
		};
	}
}
