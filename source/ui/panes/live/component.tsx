import type {ReactElement} from 'react';
import {formatCount} from '../../../support/numbers.ts';
import {span} from '../../../terminal/line.ts';
import {Pane} from '../../components/pane.tsx';
import {useTheme} from '../../hooks/use-theme.ts';
import {listRows, remark} from '../../rows/list.ts';
import {INFERRED_MARK} from '../../rows/record.ts';
import type {PaneProps} from '../types.ts';
import type {LiveSnapshot} from './model.ts';

export function LivePane({snapshot, area, focused}: PaneProps<LiveSnapshot>): ReactElement {
	const theme = useTheme();
	const {list, emptyText, evicted, missed, date, hasOlder, window, hasInferred, pins, context, raw, wrap, column} =
		snapshot;
	const notes = [
		missed > 0 && `${formatCount(missed)} new since the pause`,
		raw && 'as written',
		wrap ? 'wrapped' : column > 0 && `from column ${column + 1}`,
		date,
		pins.length > 0 && `columns: ${pins.join(', ')}`,
		context > 0 && `${context} around each`,
		hasInferred && `${INFERRED_MARK} inferred level`,
		hasOlder && 'L reads older',
	].filter(Boolean);
	const gone = evicted > 0 ? `${formatCount(evicted)} evicted${notes.length > 0 ? '  ' : ''}` : '';
	return (
		<Pane
			title={window ? `Live, ${window}` : 'Live'}
			notes={[span(gone, 'warn'), span(notes.join('  '))]}
			rows={list.lines.length > 0 ? listRows(list, focused, area.width, theme) : remark(emptyText)}
			area={area}
			focused={focused}
		/>
	);
}
