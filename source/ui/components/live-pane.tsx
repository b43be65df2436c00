import type {ReactElement} from 'react';
import {formatCount} from '../../support/numbers.ts';
import {span} from '../../terminal/line.ts';
import type {Monitor} from '../model/monitor.ts';
import {listRows, remark} from '../rows/list.ts';
import {Pane, type PaneProps} from './pane.tsx';

type Props = PaneProps & {readonly monitor: Monitor};

export function LivePane({monitor, area, focused}: Props): ReactElement {
	const {live, display, look, missed, filter, engine, doubt} = monitor;
	const {evictedTotal} = monitor.records.store;
	const time = live.selected?.batch.rows.time[live.selected.index] ?? Number.NaN;
	const notes = [
		missed > 0 && `${formatCount(missed)} new since the pause`,
		display.raw && 'as written',
		display.wrap ? 'wrapped' : display.column > 0 && `from column ${display.column + 1}`,
		!Number.isNaN(time) && !look.clock.sameDay(time, Date.now()) && look.clock.full(time).slice(0, 10),
	].filter(Boolean);
	const evicted = evictedTotal > 0 ? `${formatCount(evictedTotal)} evicted${notes.length > 0 ? '  ' : ''}` : '';
	const waiting = live.busy || !engine.backlogDone || filter.progress < 1;
	const why = doubt ? `, and a sample of ${doubt.sampled} has no field "${doubt.field}"` : '';
	const empty = waiting ? 'Reading' : filter.active ? `No record matches${why}` : 'No records yet';
	return (
		<Pane
			title="4 Live"
			notes={[span(evicted, 'warn'), span(notes.join('  '))]}
			rows={live.rows.length > 0 ? listRows(live, focused, area.width, look) : remark(empty)}
			area={area}
			focused={focused}
		/>
	);
}
