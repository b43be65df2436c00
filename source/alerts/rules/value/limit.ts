import {BARE, OTHER, parseQuantity, SIZE, TIME} from '../../../query/units.ts';
import type {TableColumn} from '../../../stats/aggregates/columns.ts';
import {formatElapsed, parseDuration, SECOND} from '../../../support/duration.ts';
import {formatBytes, formatCount} from '../../../support/numbers.ts';

/** `kind` is that of a quantity. A share runs from 0 to 1, and a rate is by the second, as in the table. */
export type Limit = {readonly text: string; readonly value: number; readonly kind: number};

/** How a limit for each unit of column is written. */
export const limitExamples = {
	count: 'a number, such as 100',
	share: 'a percentage, such as 5%',
	rate: 'a rate, such as 20/s or 100/m',
	instant: 'an age, such as 5m',
	field: 'a number, a span or a size, such as 500ms or 1MB',
} as const;

/** Undefined when the text is no limit for this column. */
export function parseLimit(text: string, {unit}: TableColumn): Limit | undefined {
	const [, amount, interval = 's'] = /^([\d.]+)(?: ?\/ ?(\w+))?$/.exec(text) ?? [];
	const quantity = parseQuantity(text);
	const limitOf = (value: number | undefined, kind = BARE): Limit | undefined =>
		Number.isFinite(value) ? {text, value: value!, kind} : undefined;
	switch (unit) {
		case 'count':
			return limitOf(text === amount ? Number(text) : undefined);
		case 'share':
			return limitOf(Number(/^([\d.]+) ?%$/.exec(text)?.[1]) / 100);
		case 'rate':
			return limitOf((Number(amount) * SECOND) / (parseDuration(interval.replace(/^(?=\D)/, '1')) ?? Number.NaN));
		case 'instant':
			return limitOf(parseDuration(text), TIME);
		default:
			// Of a percentage, as of any value in the log, the leading number counts.
			return quantity && (quantity.kind !== OTHER || text.endsWith('%'))
				? limitOf(quantity.value, quantity.kind)
				: undefined;
	}
}

/** A column's value in the terms of its limit. */
export function formatValue(value: number, {unit, field}: TableColumn, {kind}: Limit): string {
	if (unit === 'share') {
		return `${Number((value * 100).toPrecision(3))}%`;
	}

	if (kind === TIME || (unit === 'field' && field === '@duration')) {
		return formatElapsed(value);
	}

	if (kind === SIZE) {
		return formatBytes(Math.round(value));
	}

	const number = Math.abs(value) >= 1000 ? formatCount(value) : String(Number(value.toPrecision(4)));
	return unit === 'rate' ? `${number}/s` : number;
}
