import {type Style, styled} from './style.ts';
import {isNarrow} from './width.ts';

type Cells = {readonly text: string; readonly styles: readonly Style[]};

// Jumping over fewer equal cells than this saves nothing.
const SHORTEST_JUMP = 10;
const wordCharacter = /\w/;

/** What to send so that row `index`, which shows `before`, shows `after`. */
export function rowChange(index: number, before: string | undefined, after: string): string {
	if (before === '') {
		return `\x1b[${index + 1}H${after}`;
	}

	const old = before === undefined ? undefined : cellsOf(before);
	const next = old && cellsOf(after);
	if (!old || !next) {
		return `\x1b[${index + 1}H\x1b[K${after}`;
	}

	const same = (column: number): boolean =>
		(old.text[column] ?? ' ') === next.text[column] && (old.styles[column] ?? '') === next.styles[column];
	const inWord = (column: number): boolean => wordCharacter.test(next.text[column] ?? '');
	let output = '';
	let end = -1;
	for (let column = 0; column < next.text.length; column++) {
		if (same(column)) {
			continue;
		}

		// Words go out whole, so that a recording of the session can be searched.
		let start = column;
		while (inWord(start) && inWord(start - 1)) {
			start--;
		}

		end = column + 1;
		for (; column < next.text.length && column - end < SHORTEST_JUMP; column++) {
			end = !same(column) || (column === end && inWord(column) && inWord(column - 1)) ? column + 1 : end;
		}

		output += `\x1b[${index + 1};${start + 1}H${stretch(next, start, end)}`;
		column = end - 1;
	}

	if (old.text.length > next.text.length) {
		output += `${end === next.text.length ? '' : `\x1b[${index + 1};${next.text.length + 1}H`}\x1b[K`;
	}

	return output;
}

/** Undefined for a row with wide or combining characters, where a column is not an index. */
function cellsOf(row: string): Cells | undefined {
	const styles: Style[] = [];
	let text = '';
	let style = '';
	for (const [index, part] of row.split(/\x1b\[([\d;]*)m/).entries()) {
		if (index % 2 === 1) {
			style = part === '0' ? '' : part;
		} else {
			text += part;
			styles.length = text.length;
			styles.fill(style, text.length - part.length);
		}
	}

	return isNarrow(text) ? {text, styles} : undefined;
}

function stretch({text, styles}: Cells, start: number, end: number): string {
	let output = '';
	for (let from = start, to = start; from < end; from = to) {
		while (to < end && styles[to] === styles[from]) {
			to++;
		}

		output += styled(styles[from]!, text.slice(from, to));
	}

	return output;
}
