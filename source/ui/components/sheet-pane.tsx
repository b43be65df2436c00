import type {ReactElement} from 'react';
import {formatCount} from '../../support/numbers.ts';
import {span} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {Area} from '../model/layout.ts';
import type {ListCursor} from '../model/list-cursor.ts';
import {rowOf} from '../rows/list.ts';
import type {SheetContent} from '../sheets/types.ts';
import {Pane} from './pane.tsx';

type Props = {readonly content: SheetContent; readonly choice: ListCursor; readonly area: Area};

export function SheetPane({content, choice, area}: Props): ReactElement {
	const look = useTheme();
	const {top, index, hasCursor} = choice;
	const length = Math.min(area.height - 1, content.count - top);
	const rows = Array.from({length}, (_, row) =>
		rowOf(content.row(top + row), hasCursor && top + row === index ? 'selected' : 'plain', area.width, look),
	);
	const place = `rows ${formatCount(top + 1)} to ${formatCount(top + length)} of ${formatCount(content.count)}`;
	return (
		<Pane title={content.title} notes={length < content.count ? [span(place)] : []} rows={rows} area={area} focused />
	);
}
