import type {ReactElement} from 'react';
import {formatCount} from '../../support/numbers.ts';
import {type ScreenLine, span} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {Area} from '../model/layout.ts';
import type {ListCursor} from '../model/list-cursor.ts';
import type {PaneProps} from '../panes/types.ts';
import {rowOf} from '../rows/list.ts';
import {Pane} from './pane.tsx';

export type ListContent = {
	readonly title: string;
	/** Shown at the right end of the rule. */
	readonly notes?: ScreenLine | undefined;
	/** Rows that stay above the list, such as column titles. */
	readonly heading?: readonly ScreenLine[] | undefined;
	readonly count: number;
	/** Asked only for the rows in view. A row has the pane's width less two columns. */
	row(index: number): ScreenLine;
};

export type ListSnapshot = Omit<ListContent, 'row'> & {
	/** The rows in view, and the index of the first. */
	readonly rows: readonly ScreenLine[];
	readonly top: number;
	/** The index of the selected row, or -1. */
	readonly selected: number;
};

/** Fits the cursor to the list and the room, and takes the rows in view. */
export function listSnapshot(content: ListContent, cursor: ListCursor, area: Area): ListSnapshot {
	const {title, notes, heading, count} = content;
	cursor.headingRows = heading?.length ?? 0;
	const height = area.height - 1 - cursor.headingRows;
	cursor.fit(count, height);
	const {top} = cursor;
	const rows = Array.from({length: Math.min(height, count - top)}, (_, row) => content.row(top + row));
	return {title, notes, heading, count, rows, top, selected: cursor.hasCursor ? cursor.index : -1};
}

export function contentOf(title: string, rows: readonly ScreenLine[]): ListContent {
	return {title, count: rows.length, row: index => rows[index]!};
}

/** The component of a pane or sheet that is a list of rows. */
export function ListPane({snapshot, area, focused}: PaneProps<ListSnapshot>): ReactElement {
	const theme = useTheme();
	const {title, notes = [], heading = [], count, rows, top, selected} = snapshot;
	const state = focused ? 'selected' : 'marked';
	const lines = [
		...heading.map(line => rowOf(line, 'plain', area.width, theme)),
		...rows.map((line, row) => rowOf(line, top + row === selected ? state : 'plain', area.width, theme)),
	];
	const place = `rows ${formatCount(top + 1)} to ${formatCount(top + rows.length)} of ${formatCount(count)}`;
	const allNotes = rows.length < count ? [...notes, span(`${notes.length > 0 ? '  ' : ''}${place}`)] : notes;
	return <Pane title={title} notes={allNotes} rows={lines} area={area} focused={focused} />;
}
