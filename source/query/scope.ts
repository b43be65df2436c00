import {parseTime} from '../formats/time/parse.ts';
import {parseDuration} from '../support/duration.ts';
import {UsageError} from '../support/errors.ts';
import {compileQuery, Query} from './index.ts';
import {byRow} from './narrow.ts';

/** `--filter`, `--since` and `--until` as plain data, so that a worker thread can build the same query. */
export type Scope = {
	readonly filter?: string | undefined;
	readonly since?: number | undefined;
	readonly until?: number | undefined;
};

type ScopeFlags = {readonly filter?: string; readonly since?: string; readonly until?: string; readonly tz?: string};

export function scopeOf(flags: ScopeFlags, now = Date.now()): Scope {
	const [since, until] = (['since', 'until'] as const).map(name => {
		const text = flags[name];
		if (text === undefined) {
			return undefined;
		}

		const span = text === 'now' ? 0 : parseDuration(text.replace(/^-| ago$/g, ''));
		const time = span === undefined ? parseTime(text, flags.tz) : now - span;
		if (time === undefined) {
			throw new UsageError(`--${name}: "${text}" is neither a date, such as 2026-01-02 03:04, nor a span, such as 15m`);
		}

		return time;
	});
	if (since !== undefined && until !== undefined && since > until) {
		throw new UsageError('--since is later than --until');
	}

	return {filter: flags.filter, since, until};
}

export function compileScope({filter, since, until}: Scope): Query | undefined {
	const timed = since !== undefined || until !== undefined;
	return Query.all(timed ? between(since, until) : undefined, filter?.trim() ? compileQuery(filter) : undefined);
}

/** The records from `since` to `until`, both included. One that states no time is not among them. */
export function between(since = Number.NEGATIVE_INFINITY, until = Number.POSITIVE_INFINITY): Query {
	return new Query(byRow(({rows}, index) => rows.time[index]! >= since && rows.time[index]! <= until));
}
