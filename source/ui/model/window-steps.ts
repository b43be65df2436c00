import type {TimeWindow} from '../../sources/time-window.ts';
import type {ClockText} from '../../support/clock-text.ts';
import {DAY, HOUR, MINUTE} from '../../support/duration.ts';

const steps = [
	{span: DAY, text: 'last 24 hours'},
	{span: 3 * DAY, text: 'last 3 days'},
	{span: 7 * DAY, text: 'last 7 days'},
	{span: 30 * DAY, text: 'last 30 days'},
];

/** How far back the logs have been read. The start stays where it is, so after an hour it goes by its time. */
export function windowText({since}: TimeWindow, clock: ClockText, now = Date.now()): string {
	if (since === undefined) {
		return 'all that is kept';
	}

	const step = steps.find(({span}) => now - since >= span && now - since < span + HOUR);
	return step?.text ?? `since ${clock.label(since, MINUTE, true)}`;
}

/** The start of the next wider window, or undefined for everything. */
export function widerStart({start}: TimeWindow, now = Date.now()): number | undefined {
	const step = steps.find(({span}) => now - span < start - HOUR);
	return step && now - step.span;
}
