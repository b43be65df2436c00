import {clamp} from '../../support/numbers.ts';

/** Whatever the arrow keys move through. An infinite count goes to that end. */
export type Movable = {
	move(count: number): void;
	/** By a page, or by that share of one. */
	page(direction: 1 | -1, share?: number): void;
	/** For the wheel: moves the window and the cursor together. */
	scroll?(rows: number): void;
	/** For a click. Rows count from the first under the pane's title. */
	hasRow?(row: number): boolean;
	selectRow?(row: number): void;
};

/** A cursor in a list, and the window that keeps it in view. Without a cursor, moves scroll the window. */
export class ListCursor implements Movable {
	index = 0;
	top = 0;
	/** The rows between the pane's title and the list. */
	headingRows = 0;
	readonly hasCursor: boolean;
	#count = 0;
	#height = 1;

	constructor(hasCursor = true) {
		this.hasCursor = hasCursor;
	}

	fit(count: number, height: number): void {
		this.#count = count;
		this.#height = Math.max(1, height);
		this.move(0);
	}

	/** For a list that has changed its length since the last frame. */
	setCount(count: number): void {
		this.fit(count, this.#height);
	}

	move(count: number): void {
		const lastTop = Math.max(0, this.#count - this.#height);
		this.index = clamp(this.index + count, 0, this.hasCursor ? Math.max(0, this.#count - 1) : lastTop);
		this.top = this.hasCursor
			? clamp(this.top, this.index - this.#height + 1, Math.min(this.index, lastTop))
			: this.index;
	}

	page(direction: 1 | -1, share = 1): void {
		this.scroll(direction * Math.ceil(this.#height * share));
	}

	scroll(rows: number): void {
		this.top = Math.max(0, this.top + rows);
		this.move(rows);
	}

	hasRow(row: number): boolean {
		return this.hasCursor && row >= this.headingRows && this.top + row - this.headingRows < this.#count;
	}

	selectRow(row: number): void {
		if (this.hasRow(row)) {
			this.index = this.top + row - this.headingRows;
		}
	}
}
