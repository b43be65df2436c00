import {type ScreenLine, span, spread, type Theme, withRole} from '../../terminal/line.ts';
import type {RecordListSnapshot} from '../model/record-list.ts';

export type RowState = 'plain' | 'marked' | 'selected';

// A row that is the same object as in the frame before is not painted again.
const plainRows = new WeakMap<ScreenLine, ScreenLine>();

/** A row behind a margin of one column, which holds a pointer when it is marked or selected. */
export function rowOf(line: ScreenLine, state: RowState, width: number, {glyphs}: Theme): ScreenLine {
	if (state === 'plain') {
		const row = plainRows.get(line) ?? [span(' '), ...line];
		plainRows.set(line, row);
		return row;
	}

	const row = [span(glyphs.pointer), ...line];
	return state === 'selected' ? withRole(spread(row, [], width, glyphs), 'cursor') : row;
}

export function listRows(list: RecordListSnapshot, focused: boolean, width: number, theme: Theme): ScreenLine[] {
	const {first, last} = list.selected;
	const state = selectionState(focused, list.following);
	return list.lines.map((line, row) => rowOf(line, row >= first && row <= last ? state : 'plain', width, theme));
}

function selectionState(focused: boolean, following: boolean): RowState {
	if (focused) {
		return 'selected';
	}

	return following ? 'plain' : 'marked';
}

/** What an empty pane says. */
export function remark(text: string): ScreenLine[] {
	return [[span(` ${text}`, 'faint')]];
}
