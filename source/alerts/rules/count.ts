import {formatDuration, MINUTE} from '../../support/duration.ts';
import {formatCount, plural} from '../../support/numbers.ts';
import {span, whole} from '../../support/schema/values.ts';
import {lengthOf} from '../incidents/wording.ts';
import {per, ruleKind} from './kind.ts';
import {type Measure, type SavedThreshold, Threshold} from './threshold.ts';

const keys = {count: whole(1).default(1), within: span().default(MINUTE), per};

export const count = ruleKind('count', keys, (options, context, saved?: SavedThreshold) => {
	const measure: Measure = {
		...options,
		condition: `${formatCount(options.count)} or more within ${formatDuration(options.within)}`,
		limit: () => options.count,
		headline: incident => `${plural(incident.count, 'record')} in ${lengthOf(incident)}`,
	};
	return new Threshold(measure, context, saved);
});
