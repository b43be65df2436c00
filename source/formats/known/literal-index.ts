import {hasText} from '../bytes.ts';
import {fourBytesAt} from '../word-table.ts';

/** How much of a message is matched. It bounds the work of every pattern. */
export const MATCHED_LIMIT = 1000;
/** Only every fourth place in a message is looked at, which finds any literal of this length. */
export const SHORTEST_LITERAL = 7;
const STRIDE = 4;
const SLOT_BITS = 15;

/** Four bytes of a literal, as one number, and how many of its bytes stand before them. */
type Piece = {readonly word: number; readonly literal: string; readonly before: number; readonly item: number};

/** Tells which of many items have a literal in a message, in one pass that makes no string. */
export class LiteralIndex {
	/** What `search` found, in rising order. */
	readonly found: number[] = [];
	/** By the hash of four bytes: an index into `#pieces`, or 0. */
	readonly #slots = new Uint16Array(1 << SLOT_BITS);
	readonly #pieces: Piece[][] = [[]];
	/** The items with no literal that is long enough, which are always found. */
	readonly #always: number[] = [];

	constructor(literalsByItem: readonly (readonly string[])[]) {
		for (const [item, literals] of literalsByItem.entries()) {
			if (literals.length === 0 || literals.some(literal => literal.length < SHORTEST_LITERAL)) {
				this.#always.push(item);
			} else {
				for (const literal of literals) {
					this.#add(literal, item);
				}
			}
		}
	}

	/** Whether some item is found in every message. */
	get findsAlways(): boolean {
		return this.#always.length > 0;
	}

	/** Returns how many items were found. */
	search(bytes: Buffer, start: number, end: number): number {
		const slots = this.#slots;
		let count = 0;
		for (; count < this.#always.length; count++) {
			this.found[count] = this.#always[count]!;
		}

		for (let at = start; at + 4 <= end; at += STRIDE) {
			const word = fourBytesAt(bytes, at);
			const slot = slots[slotOf(word)]!;
			if (slot !== 0) {
				count = this.#confirm(this.#pieces[slot]!, word, bytes, at, count);
			}
		}

		return count;
	}

	#confirm(pieces: readonly Piece[], word: number, bytes: Buffer, at: number, known: number): number {
		let count = known;
		for (let index = 0; index < pieces.length; index++) {
			const {literal, before, item} = pieces[index]!;
			if (pieces[index]!.word === word && at >= before && hasText(bytes, at - before, literal)) {
				count = this.#insert(item, count);
			}
		}

		return count;
	}

	#insert(item: number, count: number): number {
		const {found} = this;
		let place = 0;
		while (place < count && found[place]! < item) {
			place++;
		}

		if (place < count && found[place] === item) {
			return count;
		}

		for (let index = count; index > place; index--) {
			found[index] = found[index - 1]!;
		}

		found[place] = item;
		return count + 1;
	}

	#add(literal: string, item: number): void {
		const bytes = Buffer.from(literal, 'latin1');
		for (let before = 0; before < STRIDE; before++) {
			const word = fourBytesAt(bytes, before);
			const slot = slotOf(word);
			this.#slots[slot] ||= this.#pieces.push([]) - 1;
			this.#pieces[this.#slots[slot]!]!.push({word, literal, before, item});
		}
	}
}

function slotOf(word: number): number {
	return Math.imul(word, 0x9e_37_79_b1) >>> (32 - SLOT_BITS);
}
