/** A binary heap: `pop` gives the item that comes before all others. */
export class Heap<Item> {
	readonly #items: Item[] = [];
	readonly #before: (a: Item, b: Item) => boolean;

	constructor(before: (a: Item, b: Item) => boolean) {
		this.#before = before;
	}

	peek(): Item | undefined {
		return this.#items[0];
	}

	push(item: Item): void {
		const items = this.#items;
		let place = items.length;
		while (place > 0 && this.#before(item, items[(place - 1) >> 1]!)) {
			items[place] = items[(place - 1) >> 1]!;
			place = (place - 1) >> 1;
		}

		items[place] = item;
	}

	pop(): Item | undefined {
		const items = this.#items;
		const top = items[0];
		const item = items.pop()!;
		if (items.length === 0) {
			return top;
		}

		let place = 0;
		for (let child = 1; child < items.length; child = place * 2 + 1) {
			if (child + 1 < items.length && this.#before(items[child + 1]!, items[child]!)) {
				child++;
			}

			if (!this.#before(items[child]!, item)) {
				break;
			}

			items[place] = items[child]!;
			place = child;
		}

		items[place] = item;
		return top;
	}
}
