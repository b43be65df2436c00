import type {PastAlert} from '../../../alerts/proposal/backtest.ts';
import type {RuleDraft, RuleTarget} from '../../../alerts/proposal/draft.ts';
import {MOST_MATCHES} from '../../../alerts/proposal/matches.ts';
import type {Trial} from '../../../alerts/proposal/trial.ts';
import {formatDuration, formatElapsed, SECOND} from '../../../support/duration.ts';
import {formatCount, plural} from '../../../support/numbers.ts';
import {sparkline} from '../../../terminal/glyphs.ts';
import {type ScreenLine, span, type Theme, wrapLine} from '../../../terminal/line.ts';
import type {Role} from '../../../terminal/style.ts';

type View = {readonly width: number; readonly theme: Theme; readonly target: RuleTarget};

const LABEL_WIDTH = 9;

export function waitingLines(failure: string | undefined, width: number): ScreenLine[] {
	const text = failure ? `${failure}. Esc closes.` : 'Looking for calm time in the log. Esc cancels.';
	return paragraph(text, width, 'faint');
}

/** The rule, where Enter puts it, and then the evidence, whose list may run off the screen. */
export function draftLines(trial: Trial, failure: string | undefined, view: View): ScreenLine[] {
	const {width, target} = view;
	const action = failure
		? paragraph(`Not added, and ${target.file} is unchanged: ${failure}`, width, 'error')
		: paragraph(`Enter adds this rule to ${target.file}`, width, 'accent');
	return [...ruleLines(trial.draft, view), [], ...action, [], ...evidenceLines(trial, view)];
}

export function addedLines(draft: RuleDraft, isWatched: boolean, view: View): ScreenLine[] {
	const {width, target} = view;
	const next = isWatched
		? 'A watch runs on this file, and takes the rule at a SIGHUP, as from "systemctl reload". To start another:'
		: 'To be alerted, leave this running. y copies it.';
	const subscriber = 'To get mail or chat messages too, add a subscriber: see docs/subscribers.md.';
	return [
		...paragraph(`Added to ${target.file}`, width, 'good'),
		[],
		...ruleLines(draft, view),
		[],
		...paragraph(next, width),
		...wrapLine([span(`  ${target.watchCommand}`, 'strong')], width, 4),
		[],
		...paragraph('The monitor runs the rule too, from its next start.', width, 'faint'),
		...(target.newSubscriberFile ? paragraph(subscriber, width, 'faint') : []),
	];
}

function ruleLines(
	{name, when, count, value, above, within, during, notify}: RuleDraft,
	{width, target}: View,
): ScreenLine[] {
	const row = (label: string, text: string, role: Role = 'plain'): ScreenLine[] =>
		wrapLine([span(label.padEnd(LABEL_WIDTH), 'faint'), span(text, role)], width, LABEL_WIDTH);
	const limit = value ? `${value} above ${above}` : `${formatCount(Number(count))} or more records`;
	const written = target.newSubscriberFile ? `, a new subscriber that writes ${target.newSubscriberFile}` : '';
	return [
		...row('Name', name),
		...row('When', when ?? 'any record'),
		...row('Fires at', `${limit} within ${within}${during ? `, during ${during}` : ''}`, 'strong'),
		...row('Notify', notify.join(', ') + written),
	];
}

function evidenceLines(trial: Trial, view: View): ScreenLine[] {
	const {draft, matches, proposal, backtest} = trial;
	const {isCut, undated} = matches;
	const {width, theme} = view;
	const leftOut = [
		isCut ? `Only the newest ${formatCount(MOST_MATCHES)} matches were looked at.` : '',
		undated > 0 ? `Left out: ${plural(undated, 'matching record')} without a time.` : '',
	].flatMap(note => (note ? paragraph(note, width, 'warn') : []));
	if (proposal.windows.length === 0) {
		const lack = draft.value ? 'No window has five durations' : 'No record with a time matches';
		const none = `${lack}, so the log suggests no threshold, and the rule would never have fired.`;
		return [...paragraph(none, width, 'warn'), ...leftOut];
	}

	const withDay = !theme.clock.sameDay(matches.from, matches.to);
	const timeText = (time: number): string => theme.clock.label(time, SECOND, withDay);
	const figure = (value: number): string => (draft.value ? formatElapsed(value) : formatCount(value));
	const peak = proposal.windows.reduce((highest, window) => (window.value > highest.value ? window : highest));
	const calm = proposal.calm > 0 ? `up to about ${figure(proposal.calm)}` : 'none';
	// These windows do not overlap, so the rule's own sliding one may find more.
	const levels = `Calm time has ${calm} in ${draft.within}. The peak was at least ${figure(peak.value)}, from ${timeText(peak.from)}.`;
	const fired =
		backtest.count === 0
			? 'never have fired'
			: `have fired ${backtest.count === 1 ? 'once' : plural(backtest.count, 'time')}`;
	const unlisted = backtest.count - backtest.alerts.length;
	return [
		...paragraph(levels, width),
		chartLine(trial, view),
		...paragraph(`From ${timeText(matches.from)} to ${timeText(matches.to)} it would ${fired}.`, width, 'strong'),
		...leftOut,
		...backtest.alerts.flatMap(alert => wrapLine(alertLine(alert, timeText), width, 4)),
		...(unlisted > 0 ? [[span(`  and ${formatCount(unlisted)} more`, 'faint')]] : []),
	];
}

function alertLine({time, headline, end}: PastAlert, timeText: (time: number) => string): ScreenLine {
	const ending = end === undefined ? 'still firing' : `resolved after ${formatDuration(Math.max(SECOND, end - time))}`;
	return [span(`  ${timeText(time)}`, 'error'), span(`  ${headline}`), span(`; ${ending}`, 'faint')];
}

/** The highest window under each column, in red where the rule would have been firing. */
function chartLine({matches: {from, to}, proposal, backtest}: Trial, {width, theme}: View): ScreenLine {
	const {windows, within} = proposal;
	const step = Math.max(within, to - from) / width;
	const columnOf = (time: number): number => Math.min(width - 1, Math.floor((time - from) / step));
	const heights = new Array<number>(width).fill(0);
	for (const window of windows) {
		const last = columnOf(window.from + within - 1);
		for (let column = columnOf(window.from); column <= last; column++) {
			heights[column] = Math.max(heights[column]!, window.value);
		}
	}

	const isFiring = (column: number): boolean =>
		backtest.alerts.some(({time, end = to}) => columnOf(time) <= column && column <= columnOf(end));
	return [...sparkline(heights, theme.glyphs)].map((bar, column) => span(bar, isFiring(column) ? 'error' : 'accent'));
}

function paragraph(text: string, width: number, role: Role = 'plain'): ScreenLine[] {
	return text.split('\n').flatMap(line => wrapLine([span(line, role)], width, 0));
}
