import {Box} from 'ink';
import type {ReactElement} from 'react';
import type {Monitor} from '../model/monitor.ts';
import {ErrorsPane} from './errors-pane.tsx';
import {LevelsPane} from './levels-pane.tsx';
import {LivePane} from './live-pane.tsx';
import {TimelinePane} from './timeline-pane.tsx';
import {TopPane} from './top-pane.tsx';

type Props = {readonly monitor: Monitor};

/** The record panes take the full width, so that the terminal's own scrolling can move their rows. */
export function Panes({monitor}: Props): ReactElement {
	const {layout, focus, filter, timeline, top} = monitor;
	const chosen = focus === 'timeline' || monitor.errors.period ? timeline.chosen : undefined;
	return (
		<>
			<Box>
				{layout.levels && (
					<LevelsPane
						area={layout.levels}
						focused={focus === 'levels'}
						meters={monitor.meters}
						counts={filter.levelCounts}
						shown={filter.settings.levels}
						choice={monitor.levelChoice}
					/>
				)}
				{layout.timeline && (
					<TimelinePane area={layout.timeline} focused={focus === 'timeline'} chart={timeline.chart} chosen={chosen} />
				)}
				{layout.top && (
					<TopPane
						area={layout.top}
						focused={focus === 'top'}
						lists={top.lists}
						current={top.current}
						choice={top.choice}
					/>
				)}
			</Box>
			{layout.live && <LivePane area={layout.live} focused={focus === 'live'} monitor={monitor} />}
			{layout.errors && <ErrorsPane area={layout.errors} focused={focus === 'errors'} monitor={monitor} />}
		</>
	);
}
