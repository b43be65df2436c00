import {setImmediate} from 'node:timers/promises';
import {type Backlog, lostBacklog, recordStartBefore} from '../../engine/backlog.ts';
import type {Engine, EngineOptions} from '../../engine/engine.ts';
import type {Job, JobKind} from './job.ts';
import {JobFeed} from './matching.ts';
import type {ScanOrder} from './messages.ts';
import {newOrder} from './order.ts';
import {type FileRanges, type RangeTotals, readRanges} from './ranges.ts';
import {type ScanThread, threadsFor} from './threads.ts';

const RANGE_SIZE = 2 * 1024 * 1024;

/** Makes an engine over the sources, with these options among its own. */
export type OpenEngine = (options: Pick<EngineOptions, 'follow' | 'backlog'>) => Promise<Engine>;

/** A job run over sources to their end. It gets the records in the engine's scope, and large files are read on threads. */
export class SourceScan<Made extends Job> {
	readonly job: Made;
	readonly engine: Engine;
	readonly #order: ScanOrder;
	readonly #feed: JobFeed;
	/** The workers that hold a part of the result. */
	readonly #helpers = new Set<ScanThread>();
	#bytes = 0;

	private constructor(job: Made, order: ScanOrder, engine: Engine) {
		this.job = job;
		this.engine = engine;
		this.#order = order;
		this.#feed = new JobFeed(job, engine.filter);
		engine.onSettled(batch => job.add(batch, 1));
	}

	static async open<Options, Made extends Job>(
		kind: JobKind<Options, Made>,
		options: Options,
		open: OpenEngine,
	): Promise<SourceScan<Made>> {
		const job = kind.create(options);
		const engine = await open({follow: false, backlog: backlog => scan.#readBacklog(backlog)});
		const scan: SourceScan<Made> = new SourceScan(job, newOrder(kind, options, engine.options.scope ?? {}), engine);
		return scan;
	}

	/** Resolves when `job` has had every record, or after the signal those that were read until then. */
	async run(signal: AbortSignal): Promise<void> {
		await this.engine.run(signal);
		const saving = [...this.#helpers].map(thread => thread.ask({type: 'save', order: this.#order}));
		for (const saved of saving) {
			this.job.merge(await saved);
		}
	}

	/** False when the file cannot be held open, and nothing was read. */
	async #readBacklog(backlog: Backlog): Promise<boolean> {
		const {file, reader, start, end, channel} = backlog;
		const held = file.hold();
		if (!held) {
			return false;
		}

		// Many files of middling size are worth threads too.
		this.#bytes += end - start;
		const threads = end - start > 2 * RANGE_SIZE ? threadsFor(this.#bytes) : [];
		const ranges: FileRanges = {
			source: channel.name,
			fd: held.fd,
			reader: backlog.readerOptions,
			bounds: boundsOf(backlog),
			next: new Int32Array(new SharedArrayBuffer(4)),
		};
		const replies = threads.map(thread => {
			this.#helpers.add(thread);
			return thread.ask<RangeTotals>({type: 'ranges', order: this.#order, ranges});
		});
		const own = {records: 0, cut: 0, lostBytes: 0};
		for (const _ of readRanges(ranges, reader, batch => this.#feed.add(batch), own)) {
			await setImmediate();
			if (this.engine.stopped) {
				Atomics.store(ranges.next, 0, ranges.bounds.length);
			}
		}

		for (const totals of [own, ...(await Promise.all(replies))]) {
			this.#noteTotals(backlog, totals);
		}

		held.release();
		return true;
	}

	#noteTotals({channel, reader}: Backlog, {records, cut, lostBytes}: RangeTotals): void {
		this.engine.noteRecords(channel, reader, records);
		if (cut > 0) {
			this.engine.noteCut(channel, cut);
		}

		if (lostBytes > 0) {
			this.engine.notice(lostBacklog(channel, lostBytes));
		}
	}
}

function boundsOf({file, reader, start, end}: Backlog): number[] {
	const bounds = [end];
	while (bounds.at(-1)! > start) {
		bounds.push(recordStartBefore(file, reader, start, bounds.at(-1)!, RANGE_SIZE));
	}

	return bounds.reverse();
}
