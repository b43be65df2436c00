import type {Query} from '../query/index.ts';
import type {Batch} from '../records/batch.ts';
import {Rows} from '../records/rows.ts';
import {drainInTurns} from '../support/turns.ts';
import type {Block} from './block.ts';
import type {ChangeListener, Store} from './store.ts';

export type SelectionOptions = {
	/** Gets every match once, old and new alike. The batch is valid only during the call. */
	readonly onMatch?: (batch: Batch, weight: 1 | -1) => void;
	/** Blocks for which this is false hold no match, and are not read. */
	readonly mayMatch?: (block: Block) => boolean;
};

/** A query applied to the whole store: to what it holds in the background, newest first, and to all that arrives. */
export class Selection {
	readonly query: Query;
	/** Matches so far. */
	count = 0;
	/** Resolves when every block has been examined, or on `close`. */
	readonly finished: Promise<void>;
	readonly #store: Store;
	readonly #options: SelectionOptions;
	readonly #pending: Set<Block>;
	readonly #total: number;
	readonly #matches = new Rows();
	/** The levels of each block's matches, as bits. */
	readonly #levels = new WeakMap<Block, number>();
	readonly #listener: ChangeListener = (block, batch, weight) => {
		if (block) {
			this.examine(block);
		}

		this.#apply(block, batch, weight);
	};

	constructor(store: Store, query: Query, options: SelectionOptions = {}) {
		this.#store = store;
		this.query = query;
		this.#options = options;
		const blocks = store.blocks().filter(block => options.mayMatch?.(block) ?? true);
		this.#pending = new Set(blocks.reverse().sort((a, b) => b.highKey - a.highKey));
		this.#total = this.#pending.size;
		store.listeners.add(this.#listener);
		this.finished = drainInTurns(this.#pending, block => this.examine(block));
	}

	/** From 0 to 1. */
	get progress(): number {
		return this.#pending.size === 0 ? 1 : 1 - this.#pending.size / this.#total;
	}

	/** The levels, as bits, that the block's matches have or may turn out to have. */
	levelsIn(block: Block): number {
		return this.#pending.has(block) ? block.levels : (this.#levels.get(block) ?? 0);
	}

	/** Examines a block now, ahead of its turn. */
	examine(block: Block): void {
		const batch = this.#pending.delete(block) && this.#store.read(block);
		if (batch) {
			this.#apply(block, batch, 1);
		}
	}

	close(): void {
		this.#store.listeners.delete(this.#listener);
		this.#pending.clear();
	}

	#apply(block: Block | undefined, batch: Batch, weight: 1 | -1): void {
		const mask = this.query.select(batch);
		if (!mask.includes(1)) {
			return;
		}

		const matches = batch.where(mask, this.#matches);
		let levels = 0;
		for (let index = 0; index < matches.count; index++) {
			levels |= 1 << matches.rows.level[index]!;
		}

		if (block) {
			this.#levels.set(block, levels | (this.#levels.get(block) ?? 0));
		}

		this.count += matches.count * weight;
		this.#options.onMatch?.(matches, weight);
	}
}
