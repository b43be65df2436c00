import type {RowComparison, Tally} from '../causes/comparison.ts';
import {spellTraits} from '../causes/describe.ts';
import type {Suspect} from '../causes/search.ts';
import {countYardstick} from '../causes/yardsticks.ts';
import {binRows, PART_BINS, partCourse, wasSteady} from '../detect/parts.ts';
import {countTest} from '../detect/rates.ts';
import {Series} from '../detect/series.ts';
import {isRecurring, repeatsOf} from '../detect/usual.ts';
import {statesOutcome} from '../fields.ts';
import {formatPercent, formatRates} from '../phrases.ts';
import {rateEvidence, sumOf} from '../statistics.ts';
import {overlapOf} from '../types.ts';
import {compareSpan, type InquiryMaker, nounFor} from './kind.ts';

export const volumeInquiry = trafficInquiry(1, 0.03);
export const dropInquiry = trafficInquiry(-1, 0.1);

/** `harmOfOne` is what an added or missing record counts beside a failed one. */
function trafficInquiry(direction: 1 | -1, harmOfOne: number): InquiryMaker {
	return ({data, course, phrases}, span, avoided) => {
		const whole = course.grid.span;
		const length = span.to - span.from;
		// Traffic swings through the day, so only the time nearby tells what to expect.
		const reach = Math.max(2 * length, (whole.to - whole.from) / 10);
		const around = {from: Math.max(whole.from, span.from - reach), to: Math.min(whole.to, span.to + reach)};
		const baselineLength = Math.max(
			1,
			around.to - around.from - length - sumOf(avoided, other => overlapOf(other, around) - overlapOf(other, span)),
		);
		const scale = length / baselineLength;
		const comparison = compareSpan(data, span, around, avoided, data.failed);
		const {total} = comparison;
		const yardstickOf = (some: RowComparison) => countYardstick(some, direction, scale, data.noise[0]);
		const yardstick = yardstickOf(comparison);
		const noun = nounFor(data, data.allRows);
		const counts = ({inside, baseline}: Tally): string =>
			`${phrases.count(inside)} ${noun}, where ${phrases.count(baseline * scale)} are usual`;
		const factor = (total.inside / (total.baseline * scale)) ** direction;
		const isSure = ({inside, baseline}: Tally): boolean =>
			rateEvidence(inside, scale, baseline, 1) >= 10 * data.noise[0];
		// A log that was added or rotated meanwhile only seems to add traffic.
		const isStartOfLog = ({traits, aliases, rows}: Suspect): boolean =>
			[...traits, ...aliases].some(({field}) => field === 'source') &&
			span.to >= whole.to &&
			rows.every(row => data.time[row]! >= span.from - length / 20);
		// A new version only takes its records from the old one, and so does the mark of a failure.
		const addsRecords = ({tally}: Suspect): boolean =>
			yardstick.amount(tally) >= Math.max(30, 0.1 * total.inside) &&
			yardstick.amount(total) >= 0.6 * yardstick.amount(tally);
		const isHabit = ({rows}: Suspect): boolean => {
			const grid = course.grid.coarsened(PART_BINS);
			const bins = binRows(data, grid);
			const share = new Series(
				partCourse(data, rows, bins, grid).records,
				partCourse(data, data.allRows, bins, grid).records,
			);
			const window = grid.binsOf(span);
			return isRecurring(window, repeatsOf(share, window), grid) || (direction < 0 && !wasSteady(share, window));
		};

		return {
			comparison,
			yardstickOf,
			isAllowed: ({field}) => !statesOutcome(field),
			isLarge: factor >= 1.4 && isSure(total),
			// A value's share also falls when other traffic rises, so a drop must show in its own count.
			confirms: suspect =>
				(direction < 0 ? isSure(suspect.tally) : addsRecords(suspect)) && !isStartOfLog(suspect) && !isHabit(suspect),
			edgesOf: (part, all) => ({
				series: new Series(part.records, all.records),
				test: countTest(1.3 ** direction, 1, 1),
			}),
			headline(suspect) {
				const {inside, baseline} = suspect?.tally ?? total;
				const subject = suspect ? `Traffic of ${spellTraits(suspect.traits)}` : 'Traffic';
				const [usual, now, unit] = formatRates(baseline / baselineLength, inside / length);
				const hasStopped = direction < 0 && inside <= 0.02 * baseline * scale;
				const change = hasStopped
					? 'stopped'
					: `${direction > 0 ? 'rose' : 'fell'} from ${usual} to ${now} ${noun} ${unit}`;
				return `${subject} ${change} ${phrases.during(span)}`;
			},
			describe: ({tally}) =>
				`${counts(tally)}; ${formatPercent(tally.inside, total.inside)} of all, usually ${formatPercent(tally.baseline, total.baseline)}`,
			detail: counts(total),
			query: '',
			harm: suspects =>
				harmOfOne *
				Math.max(
					yardstick.amount(total),
					sumOf(suspects, ({tally}) => yardstick.amount(tally)),
				),
		};
	};
}
