import {type Line, type Look, span, spread, withRole} from '../../terminal/line.ts';
import type {RecordList} from '../model/record-list.ts';

export type RowState = 'plain' | 'marked' | 'selected';

// A row that is the same object as in the frame before is not painted again.
const plainRows = new WeakMap<Line, Line>();

/** A row behind a margin of one column, which holds a pointer when it is marked or selected. */
export function rowOf(line: Line, state: RowState, width: number, {glyphs}: Look): Line {
	if (state === 'plain') {
		const row = plainRows.get(line) ?? [span(' '), ...line];
		plainRows.set(line, row);
		return row;
	}

	const row = [span(glyphs.pointer), ...line];
	return state === 'selected' ? withRole(spread(row, [], width, glyphs), 'selected') : row;
}

/** While a list follows, only a pointer shows what Enter would open: a bar would flicker with every line. */
export function listRows(list: RecordList, focused: boolean, width: number, look: Look): Line[] {
	const {selected, following} = list;
	const state = focused && !following ? 'selected' : focused || !following ? 'marked' : 'plain';
	return list.rows.map(({entry, line}) => rowOf(line, entry === selected ? state : 'plain', width, look));
}

/** What an empty pane says. */
export function remark(text: string): Line[] {
	return [[span(` ${text}`, 'faint')]];
}
