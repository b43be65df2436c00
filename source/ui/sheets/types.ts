import type {ScreenLine} from '../../terminal/line.ts';
import type {ListCursor} from '../model/list-cursor.ts';

/** A page that lies over the panes until Esc. */
export type Sheet = {
	readonly name: 'detail' | 'sources' | 'alerts' | 'help';
	readonly choice: ListCursor;
	content(width: number): SheetContent;
};

export type SheetContent = {
	readonly title: string;
	readonly count: number;
	/** Asked only for the rows in view. */
	row(index: number): ScreenLine;
};

export function contentOf(title: string, rows: readonly ScreenLine[]): SheetContent {
	return {title, count: rows.length, row: index => rows[index]!};
}
