import {MINUTE, SECOND} from '../../../support/duration.ts';
import type {RowComparison, Tally} from '../causes/comparison.ts';
import {spellTraits} from '../causes/describe.ts';
import {countScorer} from '../causes/scorers.ts';
import type {Suspect} from '../causes/search.ts';
import {binRows, PART_BINS, partSeries, wasSteady} from '../detect/parts.ts';
import {countTest} from '../detect/rates.ts';
import {RateSeries} from '../detect/series.ts';
import {isRecurring, isSteady, repeatsOf} from '../detect/usual.ts';
import {statesOutcome} from '../fields.ts';
import {formatPercent, formatRates} from '../phrases.ts';
import {rateEvidence, sumOf} from '../statistics.ts';
import {overlapOf} from '../types.ts';
import {compareSpan, type InquiryMaker, isMostly, nounFor} from './kind.ts';

const LOWEST_RATE = 1 / (10 * MINUTE);
const FEWEST_ADDED = 250;
const FEWEST_MISSING = 120;
const STOPPED = 0.02;
const SHORTEST_CHANGE = 10 * SECOND;
const SHORTEST_CHANGE_IN_LINES = 30 * SECOND;

export const volumeInquiry = trafficInquiry(1, 0.03);
export const dropInquiry = trafficInquiry(-1, 0.1);

/** `harmOfOne` is what an added or missing record counts beside a failed one. */
function trafficInquiry(direction: 1 | -1, harmOfOne: number): InquiryMaker {
	return ({data, timeline, phrases}, span, avoided) => {
		const whole = timeline.grid.span;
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
		const scorerOf = (some: RowComparison) => countScorer(some, direction, scale, data.noise[0]);
		const scorer = scorerOf(comparison);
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
			scorer.amount(tally) >= Math.max(30, 0.1 * total.inside) && scorer.amount(total) >= 0.6 * scorer.amount(tally);
		const isHabit = ({rows}: Suspect): boolean => {
			const grid = timeline.grid.coarsened(PART_BINS);
			const bins = binRows(data, grid);
			const share = new RateSeries(
				partSeries(data, rows, bins, grid).records,
				partSeries(data, data.allRows, bins, grid).records,
			);
			const window = grid.binsOf(span);
			return isRecurring(window, repeatsOf(share, window), grid) || (direction < 0 && !wasSteady(share, window));
		};

		return {
			comparison,
			scorerOf,
			isAllowed: ({field}) => !statesOutcome(field),
			isLarge: factor >= 1.4 && isSure(total),
			// A value's share also falls when other traffic rises, so a drop must show in its own count.
			confirms: suspect =>
				(direction < 0 ? isSure(suspect.tally) : addsRecords(suspect)) && !isStartOfLog(suspect) && !isHabit(suspect),
			matters(suspect) {
				const {inside, baseline} = suspect?.tally ?? total;
				const rate = Math.max(inside / length, baseline / baselineLength);
				// The number of lines that a program writes leaps about, and is no measure of its traffic.
				const isWork = isMostly(suspect?.rows ?? data.allRows, row => data.duration[row]! >= 0) || noun === 'requests';
				const isPlain = isWork || (length >= SHORTEST_CHANGE_IN_LINES && factor >= 4);
				const change = Math.abs(inside - baseline * scale);
				const isLarge =
					direction > 0 ? change >= FEWEST_ADDED : change >= FEWEST_MISSING || inside <= STOPPED * baseline * scale;
				return (
					isPlain && isLarge && rate >= LOWEST_RATE && length >= SHORTEST_CHANGE && isSteady(timeline, span, avoided)
				);
			},
			edgesOf: (part, all) => ({
				series: new RateSeries(part.records, all.records),
				test: countTest(1.3 ** direction, 1, 1),
			}),
			headline(suspect) {
				const {inside, baseline} = suspect?.tally ?? total;
				const subject = suspect ? `Traffic of ${spellTraits(suspect.traits)}` : 'Traffic';
				const [usual, now, unit] = formatRates(baseline / baselineLength, inside / length);
				const hasStopped = direction < 0 && inside <= STOPPED * baseline * scale;
				const change = hasStopped
					? 'stopped'
					: `${direction > 0 ? 'rose' : 'fell'} from ${usual} to ${now} ${noun} ${unit}`;
				return phrases.headline(`${subject} ${change}`, span);
			},
			describe: ({tally}) =>
				`${counts(tally)}; ${formatPercent(tally.inside, total.inside)} of all, usually ${formatPercent(tally.baseline, total.baseline)}`,
			detail: counts(total),
			query: '',
			harm: suspect => harmOfOne * scorer.amount(suspect?.tally ?? total),
		};
	};
}
