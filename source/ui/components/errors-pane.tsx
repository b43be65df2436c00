import {type ReactElement, useMemo} from 'react';
import {formatCount, plural} from '../../support/numbers.ts';
import {span} from '../../terminal/line.ts';
import type {Monitor} from '../model/monitor.ts';
import {percent} from '../rows/banners.ts';
import {periodText} from '../rows/chart.ts';
import {groupRows} from '../rows/group.ts';
import {listRows, remark, rowOf} from '../rows/list.ts';
import {Pane, type PaneProps} from './pane.tsx';

type Props = PaneProps & {readonly monitor: Monitor};

export function ErrorsPane({monitor, area, focused}: Props): ReactElement {
	const {errors, look, display, engine, filter} = monitor;
	const {list, groups, choice, period, opened} = errors;
	const {width, height} = area;
	const {top} = choice;
	const column = focused ? display.column : 0;
	const lines = useMemo(
		() => groupRows(errors, groups.slice(top, top + height - 1), column, width - 2, look),
		[errors, groups, top, height, column, width, look],
	);
	const rows = list
		? listRows(list, focused, width, look)
		: lines.map((line, index) =>
				rowOf(line, focused && top + index === choice.index ? 'selected' : 'plain', width, look),
			);

	const name = errors.withWarnings ? 'Errors and warnings' : 'Errors';
	const during = period ? `, ${periodText(period.start, period.width, look)}` : '';
	const title = opened
		? `5 Group: ${formatCount(opened.selection.count)}${look.glyphs.times} ${opened.group.group.template}`
		: `5 ${name}: ${formatCount(errors.total)}${during}`;
	const fresh = list ? 0 : groups.filter(group => errors.isNew(group)).length;
	const ungrouped = list ? 0 : errors.stats.groups.evicted;
	const order = period && errors.order === 'new first' ? 'by count' : errors.order;
	const notes = [
		span(errors.progress < 1 ? `${percent(errors.progress)} ` : '', 'warn'),
		span(ungrouped > 0 ? `${formatCount(ungrouped)} in evicted groups, ` : '', 'warn'),
		span(fresh > 0 ? `${formatCount(fresh)} new of ` : '', 'strong'),
		span(
			list || groups.length === 0 ? '' : `${plural(groups.length, 'group')}, ${errors.held ? 'paused' : order}`,
			'faint',
		),
	];
	const waiting = list?.busy || !engine.backlogDone || errors.progress < 1 || filter.progress < 1;
	const empty = waiting
		? 'Reading'
		: opened || errors.total > 0
			? 'These records are no longer held'
			: `No ${name.toLowerCase()}`;
	return (
		<Pane title={title} notes={notes} rows={rows.length > 0 ? rows : remark(empty)} area={area} focused={focused} />
	);
}
