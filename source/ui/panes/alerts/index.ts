import type {AlertStatus} from '../../../alerts/alerting.ts';
import {formatCount} from '../../../support/numbers.ts';
import {type ScreenLine, span, type Theme, wrapLine} from '../../../terminal/line.ts';
import type {Role} from '../../../terminal/style.ts';
import {ListPane} from '../../components/list-pane.tsx';
import {textSheet} from '../text-sheet.ts';
import {definePane} from '../types.ts';

type Item = readonly [time: number, name: string, text: string];

const NO_ALERTS =
	'No alerts are configured. A makes one from the filter, a group or a row; docs/alerts.md has the rest.';

/** What is firing, what could not be delivered, and what was sent lately. */
export const alertsSheet = definePane({
	name: 'alerts',
	title: 'Alerts',
	model: ({alerts, theme}) =>
		textSheet('Alerts', width =>
			alerts ? statusLines(alerts(), width - 2, theme) : wrapLine([span(NO_ALERTS)], width - 2, 0),
		),
	layout: {place: 'sheet'},
	openKeys: {keys: ['a'], help: 'alerts'},
	keys: [],
	footer: () => ['down', 'escape'],
	Component: ListPane,
});

function statusLines({firing, failures, recent}: AlertStatus, width: number, {clock}: Theme): ScreenLine[] {
	const section = (title: string, role: Role, items: readonly Item[]): ScreenLine[] => [
		[span(title, 'strong'), span(items.length === 0 ? '  none' : '', 'faint')],
		...items.flatMap(([time, name, text]) =>
			wrapLine([span(`  ${clock.time(time)} `, 'faint'), span(name, role), span(`  ${text}`)], width, 11),
		),
		[],
	];
	const active = firing.map(({since, rule, text}): Item => [since, rule, text]);
	const failed = failures.map(({time, subscriber, cause, queued, dropped}): Item => {
		return [time, subscriber, `${cause} (${formatCount(queued)} queued, ${formatCount(dropped)} dropped)`];
	});
	const sent = recent.map(({time, rule, text}): Item => [time, rule, text]);
	return [
		...section('Firing', 'error', active),
		...section('Failed deliveries', 'error', failed),
		...section('Recent', 'accent', sent),
	];
}
