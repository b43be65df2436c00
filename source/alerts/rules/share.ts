import {compileQuery} from '../../query/index.ts';
import {query} from '../../query/schema.ts';
import {formatDuration, MINUTE} from '../../support/duration.ts';
import {formatCount, formatShare, plural} from '../../support/numbers.ts';
import {between, readAs, span, whole} from '../../support/schema/values.ts';
import {lengthOf} from '../incidents/wording.ts';
import {per, ruleKind} from './kind.ts';
import {type Measure, type SavedThreshold, Threshold} from './threshold.ts';

const keys = {
	// The sign is required, since a bare 0.5 could mean half or a two-hundredth.
	share: readAs('a percentage below 100%, such as 2%', text =>
		between(Number(/^([\d.]+) ?%$/.exec(text)?.[1]), 0, 99.999),
	),
	when: query,
	of: query.optional(),
	within: span().default(MINUTE),
	// One failure among three requests is no outage.
	count: whole(1).default(5),
	per,
};

export const share = ruleKind('share', keys, (options, context, saved?: SavedThreshold) => {
	const {share: percent, of, within, count} = options;
	const limit = (total: number): number => Math.max(count, Math.floor((total * percent) / 100 + 1e-9) + 1);
	const measure: Measure = {
		...options,
		condition: `above ${percent}% of ${of ?? 'all records'} within ${formatDuration(within)}`,
		population: compileQuery(of ?? ''),
		reference: ({others}) => others,
		limit,
		headline(incident): string {
			const figures = `${formatCount(incident.count)} of ${plural(incident.reference, 'record')}`;
			return `${formatShare(incident.count, incident.reference)}, ${figures} in ${lengthOf(incident)}`;
		},
	};
	return new Threshold(measure, context, saved);
});
