import type {Query} from '../query/index.ts';
import type {Batch} from '../records/batch.ts';
import type {LogRecord} from '../records/types.ts';
import {BLOCK_SIZE, type Block} from './block.ts';
import {keysOf} from './sort-keys.ts';

/** A record's place among all records. */
export type Place = {
	readonly key: number;
	readonly run: number;
	/** Where it starts in its stream. */
	readonly offset: number;
};

/** A block that has been read and scanned, to be shown. */
export class Page {
	readonly batch: Batch;
	readonly keys: readonly number[];
	readonly run: number;
	readonly #matches = new WeakMap<Query, Uint8Array>();

	constructor(block: Block, batch: Batch) {
		this.batch = batch;
		this.run = block.run.id;
		this.keys = block.keys?.length === batch.count ? [...block.keys] : keysOf(block, batch);
	}

	matches(query: Query): Uint8Array {
		const mask = this.#matches.get(query) ?? query.select(this.batch);
		this.#matches.set(query, mask);
		return mask;
	}
}

/** One record of a page. */
export class PageEntry implements Place {
	readonly key: number;
	readonly run: number;
	readonly offset: number;
	readonly page: Page;
	readonly index: number;
	#record: LogRecord | undefined;

	constructor(page: Page, index: number) {
		this.key = page.keys[index]!;
		this.run = page.run;
		this.offset = page.batch.offset + page.batch.rows.start[index]!;
		this.page = page;
		this.index = index;
	}

	get batch(): Batch {
		return this.page.batch;
	}

	get record(): LogRecord {
		const record = this.#record ?? this.batch.record(this.index);
		// A screenful of huge records, decoded, would take hundreds of megabytes.
		this.#record = this.length > BLOCK_SIZE ? undefined : record;
		return record;
	}

	/** Its size in bytes. */
	get length(): number {
		return this.batch.rows.end[this.index]! - this.batch.rows.start[this.index]!;
	}
}

export function samePlace(a: Place | undefined, b: Place | undefined): boolean {
	return a !== undefined && a.run === b?.run && a.offset === b.offset;
}
