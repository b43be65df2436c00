import {parseTimeOfDay, parseWhen, TIME_EXAMPLES} from '../../query/time.ts';
import type {PageEntry} from '../../store/page.ts';
import {DAY, formatDuration, MINUTE} from '../../support/duration.ts';
import {WrongAnswer} from '../model/prompt.ts';
import type {Workspace} from '../workspace.ts';
import {readBackTo} from './older.ts';

export function askTime(workspace: Workspace): void {
	workspace.ask({
		label: 'Go to:',
		hint: TIME_EXAMPLES,
		submit(answer) {
			if (answer.trim() !== '') {
				const time = timeOf(answer, workspace);
				readBackTo(workspace, time, () => goToTime(workspace, time));
			}
		},
	});
}

/** In a log that ended more than a day ago, `03:12` and `-15m` count from its end. */
function timeOf(answer: string, {theme, totals}: Workspace): number {
	const {last} = totals;
	const endedLongAgo = Number.isFinite(last) && Date.now() - last > DAY;
	const namesNoDay = parseTimeOfDay(answer) !== undefined || /^\s*-/.test(answer);
	const time = parseWhen(answer, {zone: theme.zone, now: endedLongAgo && namesNoDay ? last : Date.now()});
	if (time === undefined) {
		throw new WrongAnswer(`expected ${TIME_EXAMPLES}`);
	}

	return time;
}

/** Selects the first record at or after the time, or else the last one. */
function goToTime(workspace: Workspace, time: number): void {
	const {live, theme} = workspace;
	const wanted = theme.clock.full(time);
	const records = workspace.filter.active ? 'matching record' : 'record';
	const showLast = ([entry]: readonly PageEntry[]): void => {
		workspace.say(`No ${records} at or after ${wanted}${entry ? ': this is the last' : ''}`);
		if (entry) {
			live.select(entry);
		}
	};

	const showNext = ([entry]: readonly PageEntry[]): void => {
		if (!entry) {
			live.seek({view: live.view, from: undefined, direction: -1, done: showLast});
			return;
		}

		const gap = entry.key - time;
		live.select(entry, live.rowsForContext);
		workspace.say(
			gap < MINUTE ? `At ${wanted}` : `The first ${records} after ${wanted} is ${formatDuration(gap)} later`,
		);
	};

	workspace.open('live');
	live.seek({view: live.view, from: {key: time, run: -1, offset: 0}, direction: 1, done: showNext});
}
