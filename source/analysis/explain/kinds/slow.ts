import {formatElapsed} from '../../../support/duration.ts';
import {INSIDE} from '../causes/comparison.ts';
import {spellTraits} from '../causes/describe.ts';
import {slownessScorer} from '../causes/scorers.ts';
import {shareFromRouteMix} from '../causes/symptoms.ts';
import {type Dataset, rowsWhere} from '../dataset.ts';
import {slownessVariance} from '../detect/parts.ts';
import {slownessTest} from '../detect/rates.ts';
import {RateSeries} from '../detect/series.ts';
import {statesOutcome} from '../fields.ts';
import {compareSpan, type InquiryMaker, nounFor, quotedBaseline} from './kind.ts';

/** In milliseconds. */
type Percentiles = {readonly p50: number; readonly p95: number};

/** In milliseconds. A step from 8 to 18 is large as a ratio, but nobody notices it. */
export const SHORTEST_FELT_DELAY = 75;
const LEAST_GROWTH = 2;
/** A delay of this many milliseconds is as bad as a failure. */
const UNBEARABLE_DELAY = 5000;

export const slowInquiry: InquiryMaker = ({data, timeline, phrases}, span, avoided) => {
	const comparison = compareSpan(data, span, timeline.grid.span, avoided, data.slowness);
	const insideOf = (rows: Int32Array): Int32Array => rowsWhere(rows, row => comparison.sides[row] === INSIDE);
	const quoted = quotedBaseline(comparison, span, phrases);
	const insideRows = insideOf(data.allRows);
	const usualRows = quoted.rowsOf(data.allRows);
	const variance = slownessVariance(data, usualRows);
	const scorer = slownessScorer(comparison, variance);
	const now = percentilesOf(data, insideRows);
	const usual = percentilesOf(data, usualRows);
	const hasGrown = growthOf(now, usual, tellingOf(now, usual)) >= 1.5 && scorer.evidence(comparison.total) >= 6;
	const noun = nounFor(data, insideRows);
	const changeOf = (rows: Int32Array): [keyof Percentiles, Percentiles, Percentiles] => {
		const [own, before] = [percentilesOf(data, insideOf(rows)), percentilesOf(data, quoted.rowsOf(rows))];
		return [tellingOf(own, Number.isNaN(before.p50) ? usual : before), own, before];
	};

	const addedTime = (rows: Int32Array): number => {
		const [, own, before] = changeOf(rows);
		const was = Number.isNaN(before.p50) ? usual : before;
		const grown = (['p50', 'p95'] as const).filter(name => own[name] >= LEAST_GROWTH * was[name]);
		return Math.max(0, ...grown.map(name => own[name] - was[name]));
	};

	return {
		comparison,
		scorerOf: some => slownessScorer(some, variance),
		isAllowed: ({field}) => !statesOutcome(field),
		isLarge: hasGrown && !(shareFromRouteMix(comparison, data.allRows) >= 0.7),
		confirms: ({rows}) =>
			insideOf(rows).length >= 15 && addedTime(rows) > 0 && !(shareFromRouteMix(comparison, rows) >= 0.7),
		matters: suspect => addedTime(suspect?.rows ?? data.allRows) >= SHORTEST_FELT_DELAY,
		edgesOf: ({slowness, timed}) => ({
			series: new RateSeries(slowness, timed),
			test: slownessTest(variance, 0.05, 0.1),
		}),
		headline(suspect) {
			const [name, own, before] = changeOf(suspect?.rows ?? data.allRows);
			const subject = suspect ? spellTraits(suspect.traits) : `${noun[0]!.toUpperCase()}${noun.slice(1)}`;
			const from =
				quoted.isBefore && !Number.isNaN(before[name]) ? `went from ${formatElapsed(before[name])} to` : 'was';
			return phrases.headline(`${subject} got slow`, span, `: ${name} ${from} ${formatElapsed(own[name])}`);
		},
		describe({rows, tally}) {
			const [name, own, before] = changeOf(rows);
			const isOwn = new Uint8Array(data.count);
			for (const row of rows) {
				isOwn[row] = 1;
			}

			const elsewhere = percentilesOf(
				data,
				rowsWhere(insideRows, row => isOwn[row] === 0),
			);
			const usually = Number.isNaN(before[name])
				? `not seen ${quoted.word}`
				: `${formatElapsed(before[name])} ${quoted.word}`;
			const others = Number.isNaN(elsewhere[name]) ? '' : `, ${formatElapsed(elsewhere[name])} elsewhere`;
			return `${name} ${formatElapsed(own[name])} in its ${phrases.count(tally.inside)} ${noun}; ${usually}${others}`;
		},
		detail: `${spell(now)} in ${phrases.count(comparison.total.inside)} ${noun}; ${spell(usual)} ${quoted.word}`,
		query: Number.isNaN(usual.p95) ? '' : `@duration>${Number(usual.p95.toPrecision(3))}ms`,
		harm: suspect =>
			harmOfDelay(addedTime(suspect?.rows ?? data.allRows)) * scorer.amount(suspect?.tally ?? comparison.total),
	};
};

/** What one late answer counts beside a failed one. */
export function harmOfDelay(milliseconds: number): number {
	return Math.min(1, milliseconds / UNBEARABLE_DELAY);
}

/** p95, unless the median has changed much more. */
function tellingOf(now: Percentiles, usual: Percentiles): keyof Percentiles {
	return growthOf(now, usual, 'p95') < 1.5 && growthOf(now, usual, 'p50') > growthOf(now, usual, 'p95') ? 'p50' : 'p95';
}

function growthOf(now: Percentiles, usual: Percentiles, name: keyof Percentiles): number {
	// A step from 0 to 1 ms is the clock's resolution.
	return (now[name] + 1) / (usual[name] + 1);
}

function spell({p50, p95}: Percentiles): string {
	return Number.isNaN(p50) ? 'no durations' : `p50 ${formatElapsed(p50)}, p95 ${formatElapsed(p95)}`;
}

/** NaN for no rows. Errors and other records are sampled apart, so the two are merged by their weights. */
function percentilesOf({duration, marked, weights}: Dataset, rows: Int32Array): Percentiles {
	const sorted = (stratum: number): Float32Array => {
		const own = rowsWhere(rows, row => marked[row] === stratum);
		const durations = new Float32Array(own.length);
		for (let index = 0; index < own.length; index++) {
			durations[index] = duration[own[index]!]!;
		}

		return durations.sort();
	};

	const strata = [sorted(0), sorted(1)] as const;
	const total = strata[0].length * weights[0] + strata[1].length * weights[1];
	const at = (share: number): number => {
		const next: [number, number] = [0, 0];
		let value = Number.NaN;
		while (next[0] * weights[0] + next[1] * weights[1] < share * total) {
			const stratum =
				(strata[0][next[0]] ?? Number.POSITIVE_INFINITY) <= (strata[1][next[1]] ?? Number.POSITIVE_INFINITY) ? 0 : 1;
			value = strata[stratum][next[stratum]++]!;
		}

		return value;
	};

	return {p50: at(0.5), p95: at(0.95)};
}
