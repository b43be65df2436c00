import type {Batch} from '../records/batch.ts';
import type {StreamInfo} from '../sources/types.ts';
import {BLOCK_SIZE, Block} from './block.ts';
import type {Store} from './store.ts';

// A huge file gets larger blocks, so that its index stays within the store's bound.
const BLOCKS_PER_FILE = 60_000;
const LARGEST_BLOCK = 1024 * 1024;
const MOST_ARGUMENTS = 1000;

/** The blocks of one stream, in its own order. */
export class Run {
	readonly id: number;
	readonly source: string;
	readonly info: StreamInfo;
	blocks: Block[] = [];
	/** Backlog blocks that are counted, and wait for the rest of their range before they join `blocks`. */
	staged: Block[] = [];
	ended = false;
	readonly #store: Store;
	readonly #blockSize: number;
	#lastKey = Number.NEGATIVE_INFINITY;

	constructor(store: Store, id: number, source: string, info: StreamInfo) {
		this.#store = store;
		this.id = id;
		this.source = source;
		this.info = info;
		this.#blockSize = Math.min(LARGEST_BLOCK, Math.max(BLOCK_SIZE, (info.file?.size ?? 0) / BLOCKS_PER_FILE));
	}

	/** Adds records at the end, or with a weight of -1 takes the last ones back. */
	count(batch: Batch, weight: 1 | -1, staged: boolean): void {
		const blocks = staged ? this.staged : this.blocks;
		if (weight > 0) {
			this.#append(blocks, batch, staged);
		} else {
			for (let index = batch.count - 1; index >= 0; index--) {
				this.#retract(blocks, batch.slice(index, index + 1));
			}
		}
	}

	prependStaged(): void {
		let ceiling = this.blocks[0]?.lowKey ?? Date.now();
		for (const block of this.staged.toReversed()) {
			block.highKey = Number.isFinite(block.lastTime) ? Math.min(block.lastTime, ceiling) : ceiling;
			block.lowKey = Math.min(block.firstTime, block.highKey);
			ceiling = block.lowKey;
		}

		// In place: a copy for each range of a large file leaves megabytes that only a full collection frees.
		while (this.staged.length > 0) {
			this.blocks.unshift(...this.staged.splice(-MOST_ARGUMENTS));
		}

		this.#store.version++;
	}

	end(): void {
		this.ended = true;
	}

	#append(blocks: Block[], batch: Batch, staged: boolean): void {
		const {start, end} = batch.rows;
		const size = batch.live ? BLOCK_SIZE : this.#blockSize;
		for (let from = 0, to = 0; from < batch.count; from = to) {
			let block = blocks.at(-1);
			if (!block || !this.#canTake(block, batch) || batch.offset + end[from]! - block.offset > size) {
				block = new Block(this, batch, batch.offset + start[from]!);
				block.lowKey = this.#lastKey;
				blocks.push(block);
			}

			const room = block.offset + size - batch.offset;
			for (to = from + 1; to < batch.count && end[to]! <= room; ) {
				to++;
			}

			const part = batch.slice(from, to);
			this.#store.announce(block, part, 1);
			const before = block.end;
			block.extend(part);
			if (!staged) {
				this.#assignKeys(block, part);
			}

			if (this.#keepsBytes(batch)) {
				this.#store.history.append(block, batch.bytes.subarray(before - batch.offset, end[to - 1]));
			}
		}
	}

	#keepsBytes(batch: Batch): boolean {
		// Live lines are kept a while even for a file, because copytruncate is about to erase them.
		return batch.live || !this.info.file;
	}

	#canTake(block: Block, batch: Batch): boolean {
		return (
			!block.gone &&
			block.end >= batch.offset &&
			block.live === batch.live &&
			block.reader === batch.reader &&
			(block.bytes !== undefined || !this.#keepsBytes(batch))
		);
	}

	#assignKeys(block: Block, part: Batch): void {
		const now = Date.now();
		if (!block.live) {
			const timed = Number.isFinite(block.lastTime);
			const fallback = Number.isFinite(block.lowKey) ? block.lowKey : Math.min(now, this.info.modified ?? now);
			block.lowKey = timed ? Math.max(block.lowKey, Math.min(block.firstTime, now)) : fallback;
			block.highKey = Math.max(block.lowKey, Math.min(block.lastTime, now));
			this.#lastKey = block.highKey;
			this.#store.clock.advance(block.highKey, false);
			return;
		}

		const {time} = part.rows;
		let key = Math.max(this.#lastKey, this.#store.clock.floorFor(time[part.count - 1]!, now));
		block.keys ??= [];
		for (let index = 0; index < part.count; index++) {
			key = time[index]! > key ? Math.max(key, Math.min(time[index]!, now)) : key;
			block.keys.push(key);
		}

		block.lowKey = block.keys[0]!;
		block.highKey = key;
		this.#lastKey = key;
		this.#store.clock.advance(key, true);
	}

	#retract(blocks: Block[], record: Batch): void {
		const offset = record.offset + record.rows.start[0]!;
		const block = blocks.at(-1);
		if (!block || block.gone || offset < block.offset || offset >= block.end) {
			this.#store.retractEvicted(record);
			return;
		}

		this.#store.announce(block, record, -1);
		block.length = offset - block.offset;
		block.count--;
		block.keys?.pop();
		if (block.count === 0) {
			blocks.pop();
			this.#store.drop(block);
		}
	}
}
