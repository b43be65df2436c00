import type {ReactElement} from 'react';
import {levels} from '../../records/levels.ts';
import {formatCount, formatShare} from '../../support/numbers.ts';
import {span} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {ListCursor} from '../model/list-cursor.ts';
import {rowOf} from '../rows/list.ts';
import {Pane, type PaneProps} from './pane.tsx';

type Props = PaneProps & {
	/** The levels that have a meter. */
	readonly meters: readonly number[];
	readonly counts: ArrayLike<number>;
	/** The levels that are not hidden, as bits. */
	readonly shown: number;
	readonly choice: ListCursor;
};

export function LevelsPane({meters, counts, shown, choice, area, focused}: Props): ReactElement {
	const look = useTheme();
	const total = meters.reduce((sum, level) => sum + counts[level]!, 0);
	const countWidth = Math.max(5, formatCount(total).length);
	const withShare = area.width >= 38;
	const length = area.width - countWidth - (withShare ? 18 : 11);
	const rows = meters.map((level, index) => {
		const name = levels[level]!;
		const count = counts[level]!;
		const hidden = (shown & (1 << level)) === 0;
		const meter = hidden ? 'off' : '|'.repeat(Math.ceil((count / Math.max(1, total)) * length));
		const line = [
			span(name.toUpperCase().padEnd(6), hidden ? 'faint' : name),
			span('['),
			span(meter.padEnd(length), hidden ? 'faint' : name),
			span('] '),
			span(formatCount(count).padStart(countWidth), count === 0 || hidden ? 'faint' : 'plain'),
			span(withShare ? formatShare(count, total).padStart(7) : '', 'faint'),
		];
		return rowOf(line, focused && index === choice.index ? 'selected' : 'plain', area.width - 1, look);
	});
	return <Pane title="1 Levels" rows={rows.slice(choice.top)} area={area} focused={focused} />;
}
