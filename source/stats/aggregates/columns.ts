import {nearestName} from '../../query/nearest.ts';
import {UsageError} from '../../support/errors.ts';
import {bucketOf} from '../histogram.ts';
import {Counts} from './counts.ts';
import {Distinct} from './distinct.ts';
import {Extremes} from './extremes.ts';
import {Percentiles} from './percentiles.ts';
import {Sums} from './sums.ts';
import type {Aggregate, AggregateKind} from './types.ts';

/** What a column's numbers are. A share runs from 0 to 1, a rate is by the second, and `field` has the field's unit. */
export type ColumnUnit = 'count' | 'share' | 'rate' | 'instant' | 'field';

/** What a slot's `share` and `rate` are measured against. */
export type Totals = {readonly records: number; readonly milliseconds: number};

/** How to read one column. A value is NaN where the slot's records have none. */
export type ColumnReader = {
	value(slot: number, totals: Totals): number;
	isEstimate?(slot: number): boolean;
};

/** Gives the aggregate of a kind for the column's field. Columns that need the same one share it. */
type Use = <Made extends Aggregate>(kind: AggregateKind<Made>) => Made;

type ColumnKind = {
	readonly name: string;
	readonly unit: ColumnUnit;
	readonly takesField?: boolean;
	/** `number` is the one in a name such as `p95`. */
	reader(use: Use, number: number): ColumnReader;
};

/** A column as the user wrote it, such as `count` or `p95(@duration)`. */
export type TableColumn = {
	readonly text: string;
	/** `count`, `p95`. */
	readonly name: string;
	readonly field: string | undefined;
	readonly unit: ColumnUnit;
	reader(use: Use): ColumnReader;
};

const PERCENTILE = 'pNN';

export const columnKinds: readonly ColumnKind[] = [
	{name: 'count', unit: 'count', reader: from(Counts, (counts, slot) => counts.records(slot))},
	{name: 'errors', unit: 'count', reader: from(Counts, (counts, slot) => counts.errors(slot))},
	{
		name: 'share',
		unit: 'share',
		reader: from(Counts, (counts, slot, {records}) => ratio(counts.records(slot), records)),
	},
	{
		name: 'error_share',
		unit: 'share',
		reader: from(Counts, (counts, slot) => ratio(counts.errors(slot), counts.records(slot))),
	},
	{
		name: 'rate',
		unit: 'rate',
		reader: from(Counts, (counts, slot, {milliseconds}) => ratio(counts.records(slot) * 1000, milliseconds)),
	},
	{name: 'first', unit: 'instant', reader: from(Extremes, (times, slot) => times.min(slot))},
	{name: 'last', unit: 'instant', reader: from(Extremes, (times, slot) => times.max(slot))},
	{name: 'sum', unit: 'field', takesField: true, reader: from(Sums, (sums, slot) => sums.sum(slot))},
	{name: 'avg', unit: 'field', takesField: true, reader: from(Sums, (sums, slot) => sums.sum(slot) / sums.count(slot))},
	{name: 'min', unit: 'field', takesField: true, reader: from(Extremes, (extremes, slot) => extremes.min(slot))},
	{name: 'max', unit: 'field', takesField: true, reader: from(Extremes, (extremes, slot) => extremes.max(slot))},
	{name: 'distinct', unit: 'count', takesField: true, reader: distinctReader},
	{name: PERCENTILE, unit: 'field', takesField: true, reader: percentileReader},
];

/** Throws a `UsageError` that says what is wrong with the text. */
export function parseColumn(written: string): TableColumn {
	const [, word = written, inside] = /^\s*([\w.]+)\s*(?:\((.*)\))?\s*$/s.exec(written) ?? [];
	const name = word.toLowerCase();
	const field = inside?.trim() || undefined;
	const percent = /^p(?:100|\d\d?(?:\.\d+)?)$/.test(name) ? Number(name.slice(1)) : undefined;
	const kind = columnKinds.find(other => other.name === (percent === undefined ? name : PERCENTILE));
	if (!kind) {
		throw new UsageError(`"${written}" is no column; ${advice(name)}`);
	}

	if (Boolean(kind.takesField) !== (field !== undefined)) {
		throw new UsageError(field ? `${name} takes no field` : `${name} needs a field, as in ${name}(@duration)`);
	}

	const text = field ? `${name}(${field})` : name;
	return {text, name, field, unit: kind.unit, reader: use => kind.reader(use, percent ?? 0)};
}

function advice(name: string): string {
	const names = columnKinds.map(kind => kind.name);
	const nearest = name === 'median' ? 'p50' : nearestName(name, names);
	const all = columnKinds.map(kind => (kind.takesField ? `${kind.name}(FIELD)` : kind.name)).join(', ');
	return nearest ? `did you mean ${nearest}?` : `there are ${all}`;
}

function from<Made extends Aggregate>(
	kind: AggregateKind<Made>,
	read: (aggregate: Made, slot: number, totals: Totals) => number,
): ColumnKind['reader'] {
	return use => {
		const aggregate = use(kind);
		return {value: (slot, totals) => read(aggregate, slot, totals)};
	};
}

function distinctReader(use: Use): ColumnReader {
	const distinct = use(Distinct);
	return {value: slot => distinct.count(slot), isEstimate: slot => distinct.isEstimate(slot)};
}

function percentileReader(use: Use, percent: number): ColumnReader {
	const percentiles = use(Percentiles);
	const extremes = use(Extremes);
	return {
		value(slot) {
			const value = percentiles.quantile(slot, percent / 100);
			// The extremes are exact, so they stand in for their buckets, and no percentile exceeds the maximum.
			const extreme = [extremes.max(slot), extremes.min(slot)].find(other => bucketOf(other) === bucketOf(value));
			return extreme ?? value;
		},
	};
}

function ratio(part: number, whole: number): number {
	return whole > 0 ? part / whole : Number.NaN;
}
