import {SIZE, TIME} from '../../query/units.ts';
import type {TableColumn} from '../../stats/aggregates/columns.ts';
import type {ClockText} from '../../support/clock-text.ts';
import {formatElapsed} from '../../support/duration.ts';
import {formatBytes, formatCount, formatShare, plural} from '../../support/numbers.ts';
import type {Table} from './table.ts';

export const durationColumns = ['p50(@duration)', 'p95(@duration)', 'max(@duration)'];

/** A column's title for people: `p95` stands for that of `@duration`. */
export function titleOf({text, name, field}: TableColumn): string {
	if (name === 'error_share') {
		return 'err%';
	}

	return field === '@duration' && name !== 'distinct' ? name : text;
}

/** A figure for people. */
export function formatFigure(value: number, {unit, field}: TableColumn, table: Table, clock: ClockText): string {
	if (Number.isNaN(value)) {
		return '-';
	}

	switch (unit) {
		case 'count':
			return formatCount(value);
		case 'share':
			return formatShare(value, 1);
		case 'rate':
			return formatRate(value);
		case 'instant': {
			const {first, last} = table.span.extent;
			return clock.label(value, 1, !clock.sameDay(first, last));
		}
		case 'field':
			return formatAmount(value, table.kindOf(field!));
	}
}

/** A field's value for people, who cannot see an empty one. */
export function formatValue(value: string | undefined): string {
	return value === undefined ? '(none)' : value || '(empty)';
}

/** Says what a table that has passed its bounds leaves out. */
export function describeDropped(table: Table, dropped: number): string | undefined {
	if (table.error === 0) {
		return undefined;
	}

	const missed = `a row marked as an estimate may lack up to ${plural(table.error, 'record')}`;
	return `too many different rows: ${plural(dropped, 'record')} of the rarest are left out, and ${missed}`;
}

/** By the second, or for what is rare by the minute, hour or day. */
function formatRate(perSecond: number): string {
	const units = [
		['s', 1],
		['m', 60],
		['h', 3600],
		['d', 86_400],
	] as const;
	const [unit, seconds] = units.find(([, length]) => perSecond * length >= 0.1 || perSecond === 0) ?? units[3];
	const amount = perSecond * seconds;
	return `${amount < 100 ? Number(amount.toPrecision(2)) : formatCount(amount)}/${unit}`;
}

function formatAmount(value: number, kind: number): string {
	if (kind === TIME) {
		return formatElapsed(value);
	}

	if (kind === SIZE && value >= 0) {
		return formatBytes(Math.round(value));
	}

	return Math.abs(value) >= 1000 ? formatCount(value) : String(Number(value.toPrecision(4)));
}
