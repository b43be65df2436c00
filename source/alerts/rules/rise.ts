import {formatDuration, HOUR, MINUTE} from '../../support/duration.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {between, readAs, span, whole} from '../../support/schema/values.ts';
import {lengthOf} from '../incidents/wording.ts';
import {per, ruleKind} from './kind.ts';
import {type Measure, type SavedThreshold, Threshold} from './threshold.ts';

/** Fewer windows than this say too little of what is usual. */
const WARM_UP_WINDOWS = 3;

const keys = {
	rise: readAs('a factor above 1, such as 3x', text => between(Number(text.replace(/x$/, '')), 1.001, 1e6)),
	within: span().default(MINUTE),
	baseline: span().default(HOUR),
	// From one record to three is no sudden rise.
	count: whole(1).default(10),
	per,
};

export const rise = ruleKind('rise', keys, (options, context, saved?: SavedThreshold) => {
	const {rise: factor, within, baseline, count} = options;
	const window = formatDuration(within);
	const measure: Measure = {
		...options,
		condition: `${factor} times as many within ${window} as is usual over ${formatDuration(baseline)}`,
		// The usual count of one window, from the time before the current one.
		reference({hits, others, age}): number {
			const observed = Math.min(age - within, baseline);
			const warm = observed >= Math.min(baseline, WARM_UP_WINDOWS * within);
			return warm ? (Math.max(0, others - hits) * within) / observed : Number.POSITIVE_INFINITY;
		},
		limit: usual => Math.max(count, usual * factor),
		headline(incident): string {
			const usual = incident.reference < 10 ? Number(incident.reference.toFixed(1)) : formatCount(incident.reference);
			return `${plural(incident.count, 'record')} in ${lengthOf(incident)}, where ${usual} in ${window} is usual`;
		},
	};
	return new Threshold(measure, context, saved);
});
