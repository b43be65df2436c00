import type {ScreenLine} from '../../terminal/line.ts';
import {contentOf, type ListSnapshot, listSnapshot} from '../components/list-pane.tsx';
import {ListCursor} from '../model/list-cursor.ts';
import type {PaneModel} from './types.ts';

/** The model of a sheet that only scrolls through text. */
export function textSheet(title: string, linesFor: (width: number) => readonly ScreenLine[]): PaneModel<ListSnapshot> {
	const cursor = new ListCursor(false);
	return {
		cursor,
		opened: () => cursor.move(Number.NEGATIVE_INFINITY),
		snapshot: area => listSnapshot(contentOf(title, linesFor(area.width)), cursor, area),
	};
}
