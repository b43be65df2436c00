import {INSIDE} from '../causes/comparison.ts';
import {spellTraits} from '../causes/describe.ts';
import {errorScorer} from '../causes/scorers.ts';
import {locatesErrors, shareFromRouteMix} from '../causes/symptoms.ts';
import {rowsWhere} from '../dataset.ts';
import {countTest} from '../detect/rates.ts';
import {RateSeries} from '../detect/series.ts';
import {formatPercent} from '../phrases.ts';
import {compareSpan, type InquiryMaker, nounFor, quotedBaseline} from './kind.ts';

export const errorInquiry: InquiryMaker = ({data, timeline, phrases}, span, avoided) => {
	const comparison = compareSpan(data, span, timeline.grid.span, avoided, data.failed);
	const {total} = comparison;
	const scorer = errorScorer(comparison);
	const quoted = quotedBaseline(comparison, span, phrases);
	const usual = comparison.tally(quoted.rowsOf(data.allRows));
	const insideOf = (rows: Int32Array): Int32Array => rowsWhere(rows, row => comparison.sides[row] === INSIDE);
	const isLarge = scorer.intensity(total) >= 0.6 * scorer.leastIntensity && scorer.evidence(total) >= 6;
	const failed = `${phrases.markedCount(total.insideSum)} of ${phrases.count(total.inside)}`;
	const usuallyFailed = `${phrases.markedCount(usual.baselineSum)} of ${phrases.count(usual.baseline)}`;
	return {
		comparison,
		scorerOf: errorScorer,
		isAllowed: locatesErrors(comparison),
		isLarge,
		confirms: ({rows}) => !(shareFromRouteMix(comparison, rows) >= 0.7),
		edgesOf: ({errors, records}) => ({series: new RateSeries(errors, records), test: countTest(1.2, 1, 1)}),
		headline(suspect) {
			const {inside, insideSum} = suspect?.tally ?? total;
			const own = suspect ? comparison.tally(quoted.rowsOf(suspect.rows)) : usual;
			const from = own.baseline > 0 ? ` from ${formatPercent(own.baselineSum, own.baseline)}` : '';
			const subject = suspect ? `Errors of ${spellTraits(suspect.traits)}` : 'Errors';
			const share = formatPercent(insideSum, inside);
			const change = quoted.isBefore ? `rose${from} to ${share}` : `were at ${share}`;
			return phrases.headline(`${subject} ${change}`, span);
		},
		describe({rows, tally, rest}) {
			const own = comparison.tally(quoted.rowsOf(rows));
			const before =
				own.baseline > 0 ? `${formatPercent(own.baselineSum, own.baseline)} ${quoted.word}` : `not seen ${quoted.word}`;
			const share = `${formatPercent(tally.insideSum, tally.inside)} of its ${phrases.count(tally.inside)} ${nounFor(data, insideOf(rows))}`;
			return `${share} failed; ${before}, ${formatPercent(rest.insideSum, rest.inside)} elsewhere`;
		},
		detail: `${failed} ${nounFor(data, insideOf(data.allRows))} failed; ${usuallyFailed} ${quoted.word}`,
		query: 'level>=error',
		matters: () => true,
		harm: suspect => scorer.amount(suspect?.tally ?? total),
	};
};
