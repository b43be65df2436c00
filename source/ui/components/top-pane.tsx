import type {ReactElement} from 'react';
import {formatCount} from '../../support/numbers.ts';
import {span, spread} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {ListCursor} from '../model/list-cursor.ts';
import type {TopList} from '../model/top.ts';
import {percent} from '../rows/banners.ts';
import {remark, rowOf} from '../rows/list.ts';
import {Pane, type PaneProps} from './pane.tsx';

type Props = PaneProps & {
	readonly lists: readonly TopList[];
	readonly current: TopList | undefined;
	readonly choice: ListCursor;
};

export function TopPane({lists, current, choice, area, focused}: Props): ReactElement {
	const look = useTheme();
	const each = Math.floor(area.width / lists.length);
	const columns = lists.map((list, column) => {
		const width = column === lists.length - 1 ? area.width - each * column : each;
		const active = focused && list === current;
		const top = list === current ? choice.top : 0;
		const about = list.error > 0 ? look.glyphs.about : '';
		const rows = list.values.slice(top, top + area.height).map(({value, count}, index) => {
			const line = spread([span(value)], [span(` ${about}${formatCount(count)}`)], width - 2, look.glyphs);
			return rowOf(line, active && top + index === choice.index ? 'selected' : 'plain', width - 1, look);
		});
		const note = list.progress < 1 ? percent(list.progress) : about && 'est.';
		return (
			<Pane
				key={`${list.title} ${list.field}`}
				title={`${column === 0 ? '3 Top ' : ''}${list.title}`}
				notes={[span(note, 'warn')]}
				rows={rows.length > 0 ? rows : remark('No values')}
				area={{width, height: area.height}}
				focused={active}
			/>
		);
	});
	return <>{columns}</>;
}
