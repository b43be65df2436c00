import type {ReactElement} from 'react';
import {formatCount, plural} from '../../../support/numbers.ts';
import {sparkline} from '../../../terminal/glyphs.ts';
import {type ScreenLine, sliceLine, span, spread, type Theme} from '../../../terminal/line.ts';
import {Pane} from '../../components/pane.tsx';
import {useTheme} from '../../hooks/use-theme.ts';
import {listRows, remark, rowOf} from '../../rows/list.ts';
import {levelTag} from '../../rows/record.ts';
import {textRole} from '../../rows/record-text.ts';
import {percent, rangeText, shortShare} from '../../rows/text.ts';
import type {PaneProps} from '../types.ts';
import {type GroupsSnapshot, trendSlots} from './groups.ts';
import type {ErrorsSnapshot} from './model.ts';

export function ErrorsPane({snapshot, area, focused}: PaneProps<ErrorsSnapshot>): ReactElement {
	const theme = useTheme();
	const {list, groups, progress, unleveled, emptyText} = snapshot;
	const rows = list ? listRows(list, focused, area.width, theme) : groupRows(snapshot, focused, area.width, theme);
	const caveat = unleveled && rows.length > 0 ? `${shortShare(unleveled.count, unleveled.of)} have no level (u)  ` : '';
	const notes = [
		span(progress < 1 ? `${percent(progress)} ` : '', 'warn'),
		span(caveat, 'warn'),
		...(groups ? groupNotes(groups) : []),
	];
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

function titleOf({name, total, range, opened, groups}: ErrorsSnapshot, theme: Theme): string {
	if (opened) {
		return `Group: ${formatCount(opened.count)}${theme.glyphs.times} ${opened.template}`;
	}

	const warnings = groups?.knownWarnings ? `, and ${plural(groups.knownWarnings, 'warning')}` : '';
	return `${name}: ${formatCount(total)}${warnings}${range ? `, ${rangeText(range, theme)}` : ''}`;
}

function groupNotes({evicted, newCount, count, order}: GroupsSnapshot): ScreenLine {
	return [
		span(evicted > 0 ? `${formatCount(evicted)} not in any group, ` : '', 'warn'),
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
	const countWidth = formatCount(total + groups!.knownWarnings).length;
	return rows.map(({count, level, inferred, app, exception, frame, text, seen, trend, mark}, index) => {
		const times = [
			span(seen.padEnd(9), 'faint'),
			span(sparkline(trend, glyphs).padEnd(trendSlots(width) + 1), 'accent'),
		];
		const hasTag = inferred || (level !== 'error' && level !== 'none');
		const left = [
			span(`${formatCount(count).padStart(countWidth)}${glyphs.times} `, 'strong'),
			...(timed ? times : []),
			span(hasTag ? `${levelTag(level, inferred)} ` : '', level),
			...sliceLine(
				[
					span(app && `${app}: `),
					span(exception && `${exception} ${glyphs.dot} `, 'strong'),
					span(text, textRole(level)),
					span(frame && `  at ${frame}`, 'faint'),
				],
				column,
				Number.POSITIVE_INFINITY,
			),
		];
		const line = mark ? spread(left, [span(' '), span(` ${mark} `, 'badge')], width - 2, glyphs) : left;
		return rowOf(line, focused && index === selected ? 'selected' : 'plain', width, theme);
	});
}
