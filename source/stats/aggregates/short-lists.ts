// A block is 32 bytes: the number of the block before it, and then its items.
const WORDS_A_BLOCK = 8;
const ITEMS_A_BLOCK = 14;
const FIRST_ITEM = 2;

/**
 * A list of 16-bit numbers for each slot, all in one array. An array for each of 100,000 slots would take several times
 * the memory, and the processor would wait on its cache at every step to an item.
 */
export class ShortLists {
	/** For each slot, its length and its last block. */
	#heads = new Int32Array(0);
	#words = new Int32Array(WORDS_A_BLOCK * 16);
	#items = new Int16Array(this.#words.buffer);
	#blocks = 0;
	readonly #freeBlocks: number[] = [];

	get bytes(): number {
		return (this.#blocks - this.#freeBlocks.length) * WORDS_A_BLOCK * 4;
	}

	reserve(slots: number): void {
		if (slots * 2 > this.#heads.length) {
			this.#heads = grown(this.#heads, slots * 2);
		}
	}

	length(slot: number): number {
		return this.#heads[slot * 2]!;
	}

	push(slot: number, item: number): void {
		const heads = this.#heads;
		const place = heads[slot * 2]!++ % ITEMS_A_BLOCK;
		if (place === 0) {
			const block = this.#newBlock();
			this.#words[block * WORDS_A_BLOCK] = heads[slot * 2 + 1]!;
			heads[slot * 2 + 1] = block;
		}

		this.#items[heads[slot * 2 + 1]! * WORDS_A_BLOCK * 2 + FIRST_ITEM + place] = item;
	}

	/** The slot's items in rising order, in the start of `into`. */
	sorted(slot: number, into: Int16Array): Int16Array {
		let block = this.#heads[slot * 2 + 1]!;
		for (let index = this.length(slot) - 1; index >= 0; index--) {
			const place = index % ITEMS_A_BLOCK;
			into[index] = this.#items[block * WORDS_A_BLOCK * 2 + FIRST_ITEM + place]!;
			block = place === 0 ? this.#words[block * WORDS_A_BLOCK]! : block;
		}

		return into.subarray(0, this.length(slot)).sort();
	}

	clear(slot: number): void {
		let block = this.#heads[slot * 2 + 1]!;
		for (let left = this.length(slot); left > 0; left -= ITEMS_A_BLOCK) {
			this.#freeBlocks.push(block);
			block = this.#words[block * WORDS_A_BLOCK]!;
		}

		this.#heads[slot * 2] = 0;
	}

	#newBlock(): number {
		if (this.#freeBlocks.length > 0) {
			return this.#freeBlocks.pop()!;
		}

		if ((this.#blocks + 1) * WORDS_A_BLOCK > this.#words.length) {
			this.#words = grown(this.#words, 0);
			this.#items = new Int16Array(this.#words.buffer);
		}

		return this.#blocks++;
	}
}

function grown(old: Int32Array, least: number): Int32Array<ArrayBuffer> {
	const larger = new Int32Array(Math.max(least, old.length * 2));
	larger.set(old);
	return larger;
}
