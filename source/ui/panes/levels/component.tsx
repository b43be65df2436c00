import type {ReactElement} from 'react';
import {formatCount, formatShare} from '../../../support/numbers.ts';
import {span} from '../../../terminal/line.ts';
import {Pane} from '../../components/pane.tsx';
import {useTheme} from '../../hooks/use-theme.ts';
import {rowOf} from '../../rows/list.ts';
import type {PaneProps} from '../types.ts';
import type {LevelsSnapshot} from './model.ts';

export function LevelsPane({
	snapshot: {meters, top, selected},
	area,
	focused,
}: PaneProps<LevelsSnapshot>): ReactElement {
	const theme = useTheme();
	const total = meters.reduce((sum, {count}) => sum + count, 0);
	const countWidth = Math.max(5, formatCount(total).length);
	const withShare = area.width >= 38;
	const length = area.width - countWidth - (withShare ? 18 : 11);
	const rows = meters.map(({level, count, hidden}, index) => {
		const role = hidden ? 'faint' : level;
		const meter = hidden ? 'off' : '|'.repeat(Math.ceil((count / Math.max(1, total)) * length));
		const line = [
			span(level.toUpperCase().padEnd(6), role),
			span('['),
			span(meter.padEnd(length), role),
			span('] '),
			span(formatCount(count).padStart(countWidth), count === 0 || hidden ? 'faint' : 'plain'),
			span(withShare ? formatShare(count, total).padStart(7) : '', 'faint'),
		];
		return rowOf(line, focused && index === selected ? 'selected' : 'plain', area.width - 1, theme);
	});
	return <Pane title="Levels" rows={rows.slice(top)} area={area} focused={focused} />;
}
