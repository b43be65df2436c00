import {type ScreenLine, span, spread, type Theme, wrapLine} from '../../terminal/line.ts';
import type {KeySection} from '../keys/types.ts';
import {ListCursor} from '../model/list-cursor.ts';
import {contentOf, type Sheet} from './types.ts';

const COLUMN_WIDTH = 58;
const KEYS_WIDTH = 15;
const queries = [
	['timeout', 'text; a capital makes case matter'],
	['"a b"  /a.b/', 'a phrase; a regex'],
	['level>=warn', 'also level=error,fatal'],
	['status>=500', 'any field: = != > >= < <='],
	['path~^/api', 'a field by regex; source=app* by glob'],
	['a or (b -c)', 'side by side means and; - means not'],
] as const;

/** The keys, from the table that also runs them. */
export function helpSheet(sections: readonly KeySection[], {glyphs}: Theme): Sheet {
	const block = (title: string, rows: readonly (readonly [string, string])[]): ScreenLine[] => [
		[span(title, 'strong')],
		...rows.flatMap(([keys, text]) =>
			wrapLine([span(`  ${keys.padEnd(KEYS_WIDTH)}`, 'title'), span(text)], COLUMN_WIDTH, KEYS_WIDTH + 2),
		),
		[],
	];
	const blocks = [
		...sections.map(({title, bindings}) =>
			block(
				title,
				bindings.flatMap(({help}) => (help ? [help] : [])),
			),
		),
		block('Queries', queries),
	];
	return {
		name: 'help',
		choice: new ListCursor(false),
		content(width) {
			const columns = Array.from({length: Math.max(1, Math.floor(width / (COLUMN_WIDTH + 2)))}, (): ScreenLine[] => []);
			for (const lines of blocks) {
				columns.reduce((a, b) => (b.length < a.length ? b : a)).push(...lines);
			}

			const rows = Array.from({length: Math.max(...columns.map(({length}) => length)) - 1}, (_, row) =>
				columns.flatMap((column, index) =>
					spread(column[row] ?? [], [], COLUMN_WIDTH + (index < columns.length - 1 ? 2 : 0), glyphs),
				),
			);
			return contentOf('Help', rows);
		},
	};
}
