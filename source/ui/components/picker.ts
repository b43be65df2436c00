import {type ScreenLine, span, spread, type Theme} from '../../terminal/line.ts';
import type {Region} from '../model/layout.ts';
import type {ItemPicker} from '../model/picker.ts';
import type {PaneSnapshot} from '../screen-snapshot.ts';
import {ListPane, listSnapshot} from './list-pane.tsx';

/** A picker's items, shown in place of the panes. */
export function pickerPane(picker: ItemPicker, area: Region, {glyphs}: Theme): PaneSnapshot {
	const {items, ticked, options} = picker;
	const longest = items.reduce((most, {value}) => Math.max(most, value.length), 0);
	const valueWidth = Math.min(longest, Math.floor(area.width / 2));
	const row = (index: number): ScreenLine => {
		const {value, note = ''} = items[index]!;
		const tick = ticked.includes(value) ? '[x] ' : '[ ] ';
		return [
			span(options.multiple ? tick : ''),
			...spread([span(value)], [], valueWidth, glyphs),
			span(`  ${note}`, 'faint'),
		];
	};

	const snapshot = listSnapshot({title: options.title, count: items.length, row}, picker.cursor, area);
	return {Component: ListPane as PaneSnapshot['Component'], snapshot, area, focused: true, number: undefined};
}
