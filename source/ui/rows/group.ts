import {levels} from '../../records/levels.ts';
import type {GroupCount} from '../../stats/groups/tally.ts';
import {SECOND} from '../../support/duration.ts';
import {formatCount} from '../../support/numbers.ts';
import {sparkline} from '../../terminal/glyphs.ts';
import {type ScreenLine, sliceLine, span, spread, type Theme} from '../../terminal/line.ts';
import type {Errors} from '../model/errors.ts';
import {levelTag, textRole} from './record.ts';

/** Rows such as `2,904× 10:31:08 ▁▂▇█▃ File does not exist: <*>   new`, scrolled sideways by `column`. */
export function groupRows(
	errors: Errors,
	groups: readonly GroupCount[],
	column: number,
	width: number,
	look: Theme,
): ScreenLine[] {
	const {clock, glyphs} = look;
	const {first, last} = errors.stats;
	const countWidth = formatCount(errors.total).length;
	const slots = width < 100 ? 6 : width < 150 ? 12 : 20;
	return groups.map(entry => {
		const level = levels[entry.level]!;
		const timed = Number.isFinite(entry.last);
		const seen = !timed ? '' : clock.sameDay(entry.last, last) ? clock.time(entry.last) : clock.day(entry.last);
		const trend = timed ? sparkline(entry.trend.resample(first, last + SECOND, slots), glyphs) : '';
		const mark = errors.isNew(entry) ? 'new' : errors.startsInPeriod(entry) ? 'starts here' : '';
		const text = [span(entry.count === 1 && entry.sample ? entry.sample : entry.group.template, textRole(level))];
		const left = [
			span(`${formatCount(entry.count).padStart(countWidth)}${glyphs.times} `, 'strong'),
			span(first <= last ? seen.padEnd(9) : '', 'faint'),
			span(first <= last ? trend.padEnd(slots + 1) : '', 'accent'),
			span(level === 'error' ? '' : `${levelTag(level)} `, level),
			...sliceLine(text, column, Number.POSITIVE_INFINITY),
		];
		return mark ? spread(left, [span(' '), span(` ${mark} `, 'badge')], width, glyphs) : left;
	});
}
