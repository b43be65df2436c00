import {Query} from '../../query/index.ts';
import {compileScope, type Scope} from '../../query/scope.ts';
import type {Batch} from '../../records/batch.ts';
import type {Block} from '../../store/block.ts';
import type {ChangeListener, Store} from '../../store/store.ts';
import {debug} from '../../support/debug.ts';
import {causeOf} from '../../support/errors.ts';
import {inTurn} from '../../support/turns.ts';
import type {Job, JobKind} from './job.ts';
import {JobFeed, levelsOf} from './matching.ts';
import {type FileBlocks, type SavedScan, type ScanOrder, UNREADABLE} from './messages.ts';
import {newOrder} from './order.ts';
import {type ScanThread, threadsFor} from './threads.ts';

export type StoreScanOptions = {
	/** Which records the job gets. It is plain data, so threads can apply it. */
	readonly scope?: Scope | undefined;
	/** A further condition that cannot be written as a scope. With one, all the work is done on the main thread. */
	readonly query?: Query | undefined;
	/** Blocks for which this is false hold no match, and are not read. */
	readonly mayMatch?: ((block: Block) => boolean) | undefined;
	/** Whether the job also gets what arrives later, and has records taken back, until `close`. */
	readonly live?: boolean;
};

const TURN_MS = 3;
// A worker's result is merged after this many bytes, so that the screen fills as the scan goes.
const TASK_SIZE = 32 * 1024 * 1024;
// Only the last few records of a run can still change, so the blocks before these are safe to give away.
const BLOCKS_THAT_MAY_CHANGE = 4;

/** A job run over what the store holds, newest first and in the background. Blocks that lie in files go to threads. */
export class StoreScan<Made extends Job> {
	/** It has a part of the result at any time, and all of it once `finished` resolves. */
	readonly job: Made;
	/** Resolves when every block has been read, or on `close`. */
	readonly finished: Promise<void>;
	/** The scope and the further condition together. Undefined where every record passes. */
	readonly query: Query | undefined;
	/** Changes whenever the job has had more. */
	version = 0;
	readonly #store: Store;
	readonly #order: ScanOrder;
	readonly #feed: JobFeed;
	readonly #live: boolean;
	/** The blocks that no thread has taken yet, newest first. */
	readonly #pending: Set<Block>;
	/** The blocks that workers are reading. */
	readonly #lent = new Set<Block>();
	readonly #total: number;
	/** The levels of each block's matches, as bits. */
	readonly #levels = new WeakMap<Block, number>();
	#closed = false;
	readonly #listener: ChangeListener = (block, batch, weight) => {
		if (block) {
			this.examine(block);
		}

		if (this.#live) {
			this.#add(block, batch, weight);
		}
	};

	private constructor(store: Store, job: Made, order: ScanOrder, options: StoreScanOptions) {
		const {scope = {}, query, mayMatch, live = false} = options;
		this.job = job;
		this.#store = store;
		this.#order = order;
		this.#live = live;
		this.query = Query.all(compileScope(scope), query);
		this.#feed = new JobFeed(job, this.query);
		const timed = scope.since !== undefined || scope.until !== undefined;
		const blocks = store
			.blocks()
			.filter(block => (!timed || block.overlaps(scope.since, scope.until)) && (mayMatch?.(block) ?? true));
		this.#pending = new Set(blocks.reverse().sort((a, b) => b.highKey - a.highKey));
		this.#total = this.#pending.size;
		store.listeners.add(this.#listener);
		this.finished = this.#run(query ? [] : blocks.filter(canBeLent));
	}

	static start<Options, Made extends Job>(
		store: Store,
		kind: JobKind<Options, Made>,
		jobOptions: Options,
		options: StoreScanOptions = {},
	): StoreScan<Made> {
		return new StoreScan(store, kind.create(jobOptions), newOrder(kind, jobOptions, options.scope ?? {}), options);
	}

	/** From 0 to 1. */
	get progress(): number {
		const left = this.#pending.size + this.#lent.size;
		return left === 0 ? 1 : 1 - left / this.#total;
	}

	/** The levels, as bits, that the block's matches have or may turn out to have. */
	levelsIn(block: Block): number {
		return this.#pending.has(block) || this.#lent.has(block) ? block.levels : (this.#levels.get(block) ?? 0);
	}

	/** Reads a block now, ahead of its turn. */
	examine(block: Block): void {
		const batch = this.#pending.delete(block) && this.#store.read(block);
		if (batch) {
			this.#add(block, batch, 1);
		}
	}

	/** Cancels what is left. The job gets nothing more. */
	close(): void {
		this.#closed = true;
		this.#store.listeners.delete(this.#listener);
		this.#pending.clear();
		this.#lent.clear();
	}

	async #run(lendable: Block[]): Promise<void> {
		const threads = threadsFor(lendable.reduce((sum, block) => sum + block.length, 0));
		const own = this.#readHere();
		// Workers start at the old end, and so leave the main thread the blocks that the screen shows first.
		await Promise.all([own, ...threads.map(thread => this.#lendAll(thread, lendable))]);
		// A worker hands back the blocks that it could not read.
		await this.#readHere();
		if (!this.#live) {
			this.close();
		}
	}

	async #readHere(): Promise<void> {
		const queue = this.#pending.values();
		const turn = (): void => {
			const deadline = performance.now() + TURN_MS;
			while (this.#pending.size > 0 && performance.now() < deadline) {
				this.examine(queue.next().value!);
			}
		};

		// The first turn is taken at once, so that a small log is done before the next key.
		turn();
		while (this.#pending.size > 0) {
			await inTurn(turn);
		}
	}

	async #lendAll(thread: ScanThread, lendable: Block[]): Promise<void> {
		for (let blocks = this.#takeTask(lendable); blocks.length > 0; blocks = this.#takeTask(lendable)) {
			let levels: readonly number[] = [];
			let failed = false;
			try {
				levels = await this.#lend(thread, blocks);
			} catch (error) {
				debug('scan', `a worker failed: ${causeOf(error)}`);
				failed = true;
			}

			this.#takeBack(blocks, levels);
			if (failed) {
				return;
			}
		}
	}

	/** The oldest blocks that are still pending and share a reader. Tasks shrink toward the end, so that all end together. */
	#takeTask(lendable: Block[]): Block[] {
		const blocks: Block[] = [];
		const most = Math.max(16, this.#pending.size / 4);
		for (let size = 0; lendable.length > 0 && size < TASK_SIZE && blocks.length < most; ) {
			const block = lendable.at(-1)!;
			if (blocks[0] && (block.reader !== blocks[0].reader || block.live !== blocks[0].live)) {
				break;
			}

			lendable.pop();
			if (!block.gone && this.#pending.delete(block)) {
				this.#lent.add(block);
				blocks.push(block);
				size += block.length;
			}
		}

		return blocks;
	}

	/** Returns the levels of each block's matches. */
	async #lend(thread: ScanThread, blocks: readonly Block[]): Promise<number[]> {
		const {run, reader, live} = blocks[0]!;
		const held = run.info.file!.hold();
		if (!held) {
			return [];
		}

		const task: FileBlocks = {
			source: run.source,
			fd: held.fd,
			reader: reader.options,
			live,
			blocks: blocks.map(({offset, length, count, check}) => ({offset, length, count, check})),
		};
		try {
			const order = this.#order;
			const [levels, saved] = await Promise.all([
				thread.ask<number[]>({type: 'blocks', order, blocks: task}),
				thread.ask<SavedScan>({type: 'save', order}),
			]);
			await inTurn(() => this.#closed || this.job.merge(saved.job));
			return levels;
		} finally {
			held.release();
		}
	}

	#takeBack(blocks: readonly Block[], levels: readonly number[]): void {
		this.version++;
		for (const [index, block] of blocks.entries()) {
			const found = levels[index] ?? UNREADABLE;
			if (this.#lent.delete(block) && found === UNREADABLE) {
				this.#pending.add(block);
			} else {
				this.#levels.set(block, found);
			}
		}
	}

	#add(block: Block | undefined, batch: Batch, weight: 1 | -1): void {
		const matches = this.#feed.add(batch, weight);
		if (matches.count > 0) {
			this.version++;
			if (block) {
				this.#levels.set(block, levelsOf(matches) | (this.#levels.get(block) ?? 0));
			}
		}
	}
}

function canBeLent(block: Block): boolean {
	const {info, blocks, staged} = block.run;
	const mayChange = (list: readonly Block[]): boolean => list.includes(block, -BLOCKS_THAT_MAY_CHANGE);
	const inFileOnly = info.file !== undefined && block.bytes === undefined;
	return inFileOnly && !mayChange(blocks) && !mayChange(staged);
}
