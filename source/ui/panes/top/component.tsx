import {type ReactElement, useContext} from 'react';
import {formatCount} from '../../../support/numbers.ts';
import {span, spread} from '../../../terminal/line.ts';
import {Pane, PaneNumber} from '../../components/pane.tsx';
import {useTheme} from '../../hooks/use-theme.ts';
import type {Area} from '../../model/layout.ts';
import {remark, rowOf} from '../../rows/list.ts';
import {percent, shortCount, shortShare} from '../../rows/text.ts';
import type {PaneProps} from '../types.ts';
import {LIST_WIDTH, type TopList, type TopSnapshot} from './model.ts';

/** The lists side by side. Only the first has the pane's number and name. */
export function TopPane({snapshot, area, focused}: PaneProps<TopSnapshot>): ReactElement {
	const number = useContext(PaneNumber);
	const {lists, current, top, selected} = snapshot;
	const each = Math.floor(area.width / lists.length);
	const columns = lists.map((list, column) => (
		<PaneNumber key={`${list.title} ${list.field}`} value={column === 0 ? number : undefined}>
			<ValueList
				list={list}
				title={column === 0 ? `Top ${list.title}` : list.title}
				top={column === current ? top : 0}
				selected={focused && column === current ? selected : undefined}
				area={{width: column === lists.length - 1 ? area.width - each * column : each, height: area.height}}
			/>
		</PaneNumber>
	));
	return <>{columns}</>;
}

type ListProps = {
	readonly list: TopList;
	readonly title: string;
	readonly top: number;
	/** Set for the list that has the keyboard. */
	readonly selected: number | undefined;
	readonly area: Area;
};

function ValueList({list, title, top, selected, area}: ListProps): ReactElement {
	const theme = useTheme();
	const about = list.error > 0 ? theme.glyphs.about : '';
	const shareWidth = 1 + Math.max(3, shortShare(list.values[0]?.count ?? 0, list.total).length);
	const shown = list.values.slice(top, top + area.height - 1);
	// Counts are rounded only where that saves a value from being cut.
	const fitsWhole = shown.every(
		({value, count}) => `${value} ${about}${formatCount(count)}`.length + shareWidth <= area.width - 2,
	);
	const rows = shown.map(({value, count}, index) => {
		const amount = fitsWhole || area.width >= LIST_WIDTH ? formatCount(count) : shortCount(count);
		const figures = [span(` ${about}${amount}`), span(shortShare(count, list.total).padStart(shareWidth), 'faint')];
		const line = spread([span(value)], figures, area.width - 2, theme.glyphs);
		return rowOf(line, top + index === selected ? 'selected' : 'plain', area.width - 1, theme);
	});
	const note = list.progress < 1 ? percent(list.progress) : about && 'est.';
	return (
		<Pane
			title={title}
			notes={[span(note, 'warn')]}
			rows={rows.length > 0 ? rows : remark('No values')}
			area={area}
			focused={selected !== undefined}
		/>
	);
}
