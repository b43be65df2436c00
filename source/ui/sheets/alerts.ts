import {formatCount} from '../../support/numbers.ts';
import {type ScreenLine, span, wrapLine} from '../../terminal/line.ts';
import type {Role} from '../../terminal/style.ts';
import {ListCursor} from '../model/list-cursor.ts';
import type {Monitor} from '../model/monitor.ts';
import {contentOf, type Sheet} from './types.ts';

type Item = readonly [time: number, name: string, text: string];

/** What is firing, what could not be delivered, and what was sent lately. */
export function alertsSheet({alerts, look}: Monitor): Sheet {
	return {
		name: 'alerts',
		choice: new ListCursor(false),
		content(width) {
			if (!alerts) {
				const text = 'No alerts are configured. Add rules to the file that --config names; see docs/alerts.md.';
				return contentOf('Alerts', wrapLine([span(text)], width - 2, 0));
			}

			const section = (title: string, role: Role, items: readonly Item[]): ScreenLine[] => [
				[span(title, 'strong'), span(items.length === 0 ? '  none' : '', 'faint')],
				...items.flatMap(([time, name, text]) =>
					wrapLine([span(`  ${look.clock.time(time)} `, 'faint'), span(name, role), span(`  ${text}`)], width - 2, 11),
				),
				[],
			];
			const {firing, failures, recent} = alerts();
			const failed = failures.map(({time, subscriber, cause, queued, dropped}): Item => {
				return [time, subscriber, `${cause} (${formatCount(queued)} queued, ${formatCount(dropped)} dropped)`];
			});
			return contentOf('Alerts', [
				...section(
					'Firing',
					'error',
					firing.map(({since, rule, text}) => [since, rule, text]),
				),
				...section('Failed deliveries', 'error', failed),
				...section(
					'Recent',
					'accent',
					recent.map(({time, rule, text}) => [time, rule, text]),
				),
			]);
		},
	};
}
