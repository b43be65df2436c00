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

	const {length} = next.text;
	const changed = changedColumns(old, next);
	const inWord = (column: number): boolean => wordCharacter.test(next.text[column] ?? '');
	let output = '';
	let end = -1;
	for (let column = changed.indexOf(1); column >= 0; column = changed.indexOf(1, end)) {
		// Words go out whole, so that a recording of the session can be searched.
		let start = column;
		while (inWord(start) && inWord(start - 1)) {
			start--;
		}

		end = column;
		do {
			// To the last change that is not worth jumping to, and then to the end of its word.
			end = Math.max(end, changed.lastIndexOf(1, end + SHORTEST_JUMP - 1) + 1);
			while (!changed[end] && inWord(end) && inWord(end - 1)) {
				end++;
			}
		} while (changed.lastIndexOf(1, end + SHORTEST_JUMP - 1) >= end);

		output += `\x1b[${index + 1};${start + 1}H${stretch(next, start, end)}`;
	}

	if (old.text.length > length) {
		output += `${end === length ? '' : `\x1b[${index + 1};${length + 1}H`}\x1b[K`;
	}

	return output;
}

/** 1 for each column of the new row that differs from the old. */
function changedColumns(old: Cells, {text, styles}: Cells): Uint8Array {
	const changed = new Uint8Array(text.length);
	const oldText = old.text.padEnd(text.length);
	const oldStyles = old.styles;
	for (let column = 0; column < changed.length; column++) {
		changed[column] = oldText[column] === text[column] && (oldStyles[column] ?? '') === styles[column] ? 0 : 1;
	}

	return changed;
}

/** Undefined for a row with wide or combining characters, where a column is not an index. */
function cellsOf(row: string): Cells | undefined {
	const styles = new Array<Style>(row.length).fill('');
	let text = '';
	let style = '';
	for (const [index, part] of row.split(/\x1b\[([\d;]*)m/).entries()) {
		if (index % 2 === 1) {
			style = part === '0' ? '' : part;
		} else {
			styles.fill(style, text.length, text.length + part.length);
			text += part;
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
