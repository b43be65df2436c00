import type {ReactElement} from 'react';
import {formatCount, plural} from '../../../support/numbers.ts';
import {sparkline} from '../../../terminal/glyphs.ts';
import {type ScreenLine, sliceLine, span, spread, type Theme} from '../../../terminal/line.ts';
import {Pane} from '../../components/pane.tsx';
import {useTheme} from '../../hooks/use-theme.ts';
import {listRows, remark, rowOf} from '../../rows/list.ts';
import {levelTag} from '../../rows/record.ts';
import {textRole} from '../../rows/record-text.ts';
import {percent, rangeText} from '../../rows/text.ts';
import type {PaneProps} from '../types.ts';
import {type GroupsSnapshot, trendSlots} from './groups.ts';
import type {ErrorsSnapshot} from './model.ts';

export function ErrorsPane({snapshot, area, focused}: PaneProps<ErrorsSnapshot>): ReactElement {
	const theme = useTheme();
	const {list, groups, progress, emptyText} = snapshot;
	const rows = list ? listRows(list, focused, area.width, theme) : groupRows(snapshot, focused, area.width, theme);
	const notes = [span(progress < 1 ? `${percent(progress)} ` : '', 'warn'), ...(groups ? groupNotes(groups) : [])];
	return (
		<Pane
			title={titleOf(snapshot, theme)}
			notes={notes}
			rows={rows.length > 0 ? rows : remark(emptyText)}
			area={area}
			focused={focused}
		/>
	);
}

function titleOf({name, total, range, opened}: ErrorsSnapshot, theme: Theme): string {
	if (opened) {
		return `Group: ${formatCount(opened.count)}${theme.glyphs.times} ${opened.template}`;
	}

	return `${name}: ${formatCount(total)}${range ? `, ${rangeText(range, theme)}` : ''}`;
}

function groupNotes({evicted, newCount, count, order}: GroupsSnapshot): ScreenLine {
	return [
		span(evicted > 0 ? `${formatCount(evicted)} in evicted groups, ` : '', 'warn'),
		span(newCount > 0 ? `${formatCount(newCount)} new of ` : '', 'strong'),
		span(count > 0 ? `${plural(count, 'group')}, ${order}` : '', 'faint'),
	];
}

/** Rows such as `2,904× 10:31:08 ▁▂▇█▃ File does not exist: <*>   new`. */
function groupRows(
	{groups, total, column}: ErrorsSnapshot,
	focused: boolean,
	width: number,
	theme: Theme,
): ScreenLine[] {
	const {glyphs} = theme;
	const {rows, timed, selected} = groups!;
	const countWidth = formatCount(total).length;
	return rows.map(({count, level, text, seen, trend, mark}, index) => {
		const times = [
			span(seen.padEnd(9), 'faint'),
			span(sparkline(trend, glyphs).padEnd(trendSlots(width) + 1), 'accent'),
		];
		const left = [
			span(`${formatCount(count).padStart(countWidth)}${glyphs.times} `, 'strong'),
			...(timed ? times : []),
			span(level === 'error' ? '' : `${levelTag(level)} `, level),
			...sliceLine([span(text, textRole(level))], column, Number.POSITIVE_INFINITY),
		];
		const line = mark ? spread(left, [span(' '), span(` ${mark} `, 'badge')], width - 2, glyphs) : left;
		return rowOf(line, focused && index === selected ? 'selected' : 'plain', width, theme);
	});
}
