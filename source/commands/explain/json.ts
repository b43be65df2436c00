import type {Explanation} from '../../analysis/explain/types.ts';
import {isoTime} from '../../records/json.ts';

/** What `explain --json` writes. Scripts depend on these names. */
export function explanationJson({findings, verdict, records, isSampled, notes}: Explanation): object {
	return {
		version: 1,
		findings: findings.map(({kind, span, text, detail, query, causes, groups}) => ({
			kind,
			from: isoTime(span?.from ?? null),
			to: isoTime(span?.to ?? null),
			text,
			detail,
			query,
			causes,
			groups: groups.map(({span: _, first, ...group}) => ({...group, first: isoTime(first)})),
		})),
		verdict,
		records,
		sampled: isSampled,
		notes,
	};
}
