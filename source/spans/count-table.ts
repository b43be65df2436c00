import {type Kernel, runningKernel} from '../kernel/kernel.ts';
import * as memory from '../kernel/memory.ts';
import {listedSpans, loadSpans} from '../kernel/spans.ts';
import type {Spans} from '../records/columns/column.ts';

export const {LONGEST_COUNTED_TEXT} = memory;

/** How many more values may be entered, and where their text would go. */
export type Room = {readonly values: number; readonly textStart: number; readonly textEnd: number};

/** What the kernel has made of some spans. Valid until it is next used. */
export type CountedSpans = {
	/** How many were not empty. */
	readonly filled: number;
	/** The slots of the values that it has entered, their text, and where that of each will end. */
	readonly entered: {readonly slots: Int32Array; readonly text: Buffer; readonly ends: Int32Array};
	/** Those that it had no room for, with their hashes. */
	readonly left: Spans;
	readonly hashes: Int32Array;
};

/** Some slots' places in a list, and their contents. */
export type ListedCounts = {readonly places: Int32Array; readonly hashes: Int32Array; readonly counts: Float64Array};

const SLOT_WORDS = 4;
const MOST_SLOTS = memory.COUNT_TABLE_SIZE / 4 / SLOT_WORDS;
const SLOTS_PER_VALUE = 8 / 3;
/** A table gives up its place in the kernel after this many batches have been counted without it. */
const IDLE_BATCHES = 64;

/** The tables that lie in the kernel's memory, by their place there. */
const inKernel: CountTable[] = [];
let batches = 0;

/**
 * A hash table of counts. A slot holds a value's two hashes and its count, so that a look-up waits for memory only once.
 * A table that is in use moves into the kernel's memory, and the kernel then does the counting.
 */
export class CountTable {
	#words: Int32Array = new Int32Array(0);
	/** The same memory. */
	#counts: Float64Array = new Float64Array(0);
	#lastBatch = 0;

	constructor(values: number) {
		this.reset(values);
	}

	/** Empties it, and makes room for this many values. */
	reset(values: number): void {
		const length = Math.min(MOST_SLOTS, values * SLOTS_PER_VALUE) * SLOT_WORDS;
		const {buffer, byteOffset} = this.#words;
		this.#use(inKernel.includes(this) ? new Int32Array(buffer, byteOffset, length).fill(0) : new Int32Array(length));
	}

	/** The slot with these hashes, or the empty one where they would go. */
	find(first: number, second: number): number {
		const words = this.#words;
		const last = words.length / SLOT_WORDS - 1;
		let slot = (second >>> 14) & last;
		while (this.isTaken(slot) && (words[slot * SLOT_WORDS] !== first || words[slot * SLOT_WORDS + 1] !== second)) {
			slot = (slot + 1) & last;
		}

		return slot;
	}

	isTaken(slot: number): boolean {
		return this.#words[slot * SLOT_WORDS] !== 0;
	}

	/** Gives the hashes a slot, and returns it. */
	enter(first: number, second: number): number {
		const slot = this.find(first, second);
		this.#words[slot * SLOT_WORDS] = first;
		this.#words[slot * SLOT_WORDS + 1] = second;
		return slot;
	}

	add(slot: number, weight: number): void {
		this.#counts[slot * 2 + 1]! += weight;
	}

	/** Those of the slots whose count is at least `least`. */
	list(slots: Int32Array, least: number): ListedCounts {
		const kernel = runningKernel();
		if (!kernel || !inKernel.includes(this)) {
			return this.#listWithoutKernel(slots, least);
		}

		const {words, run} = kernel;
		words.set(slots, memory.OUTPUT / 4);
		const count = run.listCounts(this.#words.byteOffset, slots.length, least);
		return {
			places: words.slice(memory.OUTPUT / 4, memory.OUTPUT / 4 + count),
			hashes: words.slice(memory.LISTED_HASHES / 4, memory.LISTED_HASHES / 4 + count * 2),
			counts: new Float64Array(words.buffer, memory.LISTED_COUNTS, count).slice(),
		};
	}

	/** Undefined where the kernel cannot take the spans, and nothing was counted. */
	countInKernel(spans: Spans, weight: number, {values, textStart, textEnd}: Room): CountedSpans | undefined {
		const loaded = loadSpans(spans);
		if (!loaded || !this.#moveInto(loaded.kernel)) {
			return undefined;
		}

		const {kernel, base} = loaded;
		const {words, bytes, run} = kernel;
		const {byteOffset, length} = this.#words;
		const room = [values, textStart, Math.min(textEnd, textStart + memory.MOST_NEW_TEXT)];
		const leftCount = run.countSpans(base, spans.count, byteOffset, length / SLOT_WORDS, weight, ...room);
		const listAt = (address: number): Int32Array => words.subarray(address / 4, address / 4 + run.newCount.value);
		const ends = listAt(memory.NEW_ENDS);
		const text = bytes.subarray(memory.NEW_TEXT, memory.NEW_TEXT + (ends.at(-1) ?? textStart) - textStart);
		return {
			filled: run.spanCount.value,
			entered: {slots: listAt(memory.NEW_SLOTS), text, ends},
			left: listedSpans(kernel, spans.bytes, leftCount),
			hashes: words.subarray(memory.HASHES / 4),
		};
	}

	#listWithoutKernel(slots: Int32Array, least: number): ListedCounts {
		const places = new Int32Array(slots.length);
		const hashes = new Int32Array(slots.length * 2);
		const counts = new Float64Array(slots.length);
		let count = 0;
		for (let place = 0; place < slots.length; place++) {
			const slot = slots[place]!;
			if (this.#counts[slot * 2 + 1]! >= least) {
				places[count] = place;
				hashes[count * 2] = this.#words[slot * SLOT_WORDS]!;
				hashes[count * 2 + 1] = this.#words[slot * SLOT_WORDS + 1]!;
				counts[count++] = this.#counts[slot * 2 + 1]!;
			}
		}

		return {places: places.slice(0, count), hashes: hashes.slice(0, count * 2), counts: counts.slice(0, count)};
	}

	/** False while all places are taken by tables in use. */
	#moveInto(kernel: Kernel): boolean {
		this.#lastBatch = ++batches;
		if (inKernel.includes(this)) {
			return true;
		}

		const isFull = inKernel.length === memory.MOST_COUNT_TABLES;
		const place = isFull ? inKernel.findIndex(table => table.#lastBatch < batches - IDLE_BATCHES) : inKernel.length;
		if (place < 0) {
			return false;
		}

		const idle = inKernel[place];
		if (idle) {
			idle.#use(idle.#words.slice());
		}

		const start = (memory.COUNT_TABLES + place * memory.COUNT_TABLE_SIZE) / 4;
		kernel.words.set(this.#words, start);
		this.#use(kernel.words.subarray(start, start + this.#words.length));
		inKernel[place] = this;
		return true;
	}

	#use(words: Int32Array): void {
		this.#words = words;
		this.#counts = new Float64Array(words.buffer, words.byteOffset, words.length / 2);
	}
}
