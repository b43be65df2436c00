import type {Line} from '../../terminal/line.ts';
import type {Choice} from '../model/choice.ts';

/** A page that lies over the panes until Esc. */
export type Sheet = {
	readonly name: 'detail' | 'sources' | 'alerts' | 'help';
	readonly choice: Choice;
	content(width: number): SheetContent;
};

export type SheetContent = {
	readonly title: string;
	readonly count: number;
	/** Asked only for the rows in view. */
	row(index: number): Line;
};

export function contentOf(title: string, rows: readonly Line[]): SheetContent {
	return {title, count: rows.length, row: index => rows[index]!};
}
