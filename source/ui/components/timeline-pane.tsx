import {type ReactElement, useMemo} from 'react';
import type {Bar} from '../../stats/timeline.ts';
import {formatDuration} from '../../support/duration.ts';
import {span} from '../../terminal/line.ts';
import {useTheme} from '../hooks/use-theme.ts';
import type {Chart} from '../model/timeline.ts';
import {chartRows} from '../rows/chart.ts';
import {remark} from '../rows/list.ts';
import {Pane, type PaneProps} from './pane.tsx';

type Props = PaneProps & {readonly chart: Chart | undefined; readonly chosen: Bar | undefined};

export function TimelinePane({chart, chosen, area, focused}: Props): ReactElement {
	const look = useTheme();
	const {width, height} = area;
	const rows = useMemo(
		() => (chart ? chartRows(chart, chosen, width, height - 1, look) : remark('No record states a time')),
		[chart, chosen, width, height, look],
	);
	const notes = chart ? [span(`${formatDuration(chart.width)} a bar`, 'faint')] : [];
	return <Pane title="2 Timeline" notes={notes} rows={rows} area={area} focused={focused} />;
}
