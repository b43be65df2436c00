import {rowChange} from './row-change.ts';

// A scroll costs about this many bytes.
const SCROLL_COST = 24;

/** Keeps what the terminal shows, and works out the fewest bytes that turn it into the next frame. */
export class FrameWriter {
	/** Undefined where the row's content is not known. */
	#shown: (string | undefined)[] = [];

	/** The next frame is written whole. */
	forget(): void {
		this.#shown = [];
	}

	/** Rows are clean text with styles, each no wider than the terminal. Empty when nothing has changed. */
	update(rows: readonly string[]): string {
		const shown = this.#shown.length === rows.length ? this.#shown : rows.map(() => undefined);
		let output = scrolls(shown, rows);
		for (const [index, row] of rows.entries()) {
			output += row === shown[index] ? '' : rowChange(index, shown[index], row);
		}

		this.#shown = [...rows];
		return output;
	}
}

/** Has the terminal move the runs of rows that it already shows elsewhere, and moves them in `shown` too. */
function scrolls(shown: (string | undefined)[], rows: readonly string[]): string {
	let output = '';
	for (let index = 0, settled = 0; index < rows.length; index++) {
		const moved = rows[index] !== shown[index] && rows[index] !== '';
		const from = moved ? shown.indexOf(rows[index], settled) : -1;
		let length = 0;
		let saved = 0;
		for (; from >= 0 && index + length < rows.length && rows[index + length] === shown[from + length]; length++) {
			saved += rows[index + length]!.length;
		}

		const top = Math.min(index, from);
		const distance = Math.abs(from - index);
		const bottom = top + distance + length;
		// Rows that a scroll would wipe out may well be right already.
		const wiped = from > index ? index + length : from;
		for (let row = wiped; length > 0 && row < wiped + distance; row++) {
			saved -= rows[row] === shown[row] ? rows[row]!.length : 0;
		}

		if (saved > SCROLL_COST) {
			output += `\x1b[${top + 1};${bottom}r\x1b[${top + 1}H\x1b[${distance}${from > index ? 'M' : 'L'}`;
			shown.copyWithin(index, from, from + length).fill('', wiped, wiped + distance);
			settled = index + length;
			index = settled - 1;
		}
	}

	return output === '' ? '' : `${output}\x1b[r`;
}
