import {durationColumns, formatFigure, titleOf} from '../../../analysis/table/cells.ts';
import type {TrendKind} from '../../../analysis/table/trends.ts';
import type {TableColumn} from '../../../stats/aggregates/columns.ts';
import {SECOND} from '../../../support/duration.ts';
import {formatCount} from '../../../support/numbers.ts';
import {type Span, span, type Theme} from '../../../terminal/line.ts';
import type {Role} from '../../../terminal/style.ts';
import type {Counting} from './counting.ts';
import type {TableEntry} from './entries.ts';

/** A column of figures on screen. */
export type ScreenColumn = {
	/** Stays the same from one count to the next. */
	readonly id: string;
	readonly title: string;
	readonly description: string;
	/** When room is short, the least needed go first. */
	readonly need: number;
	/** What the trend shows while the rows are sorted by this column. */
	readonly trend: TrendKind;
	/** What it sorts by. */
	value(entry: TableEntry): number;
	cell(entry: TableEntry): Span;
};

export const P95 = 'p95(@duration)';
export const RISE = 'rise';
export const defaultColumns = ['count', 'share', 'rate', 'error_share', ...durationColumns];
/** Less than this is not worth showing: means vary as much by chance. */
export const NOTABLE_SLOWDOWN = 3;

const compared = ['count', 'error_share', P95];
const leastNeededFirst = ['rate', 'share', 'max(@duration)', 'p50(@duration)', 'error_share', P95, 'count'];
const descriptions: Readonly<Record<string, string>> = {
	count: 'how many records',
	share: 'their share of all records',
	rate: 'how many a second',
	errors: 'how many of them are errors',
	error_share: 'the share of them that are errors',
	first: 'the time of the first',
	last: 'the time of the last',
	sum: 'the sum of FIELD',
	avg: 'the mean of FIELD',
	min: 'the least FIELD',
	max: 'the greatest FIELD',
	distinct: 'how many different values of FIELD',
};

export function describeColumn({name, field = ''}: TableColumn): string {
	return (descriptions[name] ?? `${name.slice(1)}% have at most this FIELD`).replace('FIELD', () => field);
}

export function changeId(id: string): string {
	return `change of ${id}`;
}

/** The columns of a count. Those of `@duration` are left out where no record has one. */
export function screenColumnsOf(counting: Counting, hasDurations: boolean, theme: Theme): ScreenColumn[] {
	const columns = counting.table.columns.flatMap((column, index) => {
		if (!hasDurations && durationColumns.includes(column.text)) {
			return [];
		}

		const figure = figureColumn(counting, index, theme);
		return counting.before && compared.includes(column.text) ? [figure, changeColumn(figure, index, theme)] : [figure];
	});
	return hasDurations ? [...columns, riseColumn(theme)] : columns;
}

function figureColumn({table}: Counting, index: number, {clock, glyphs}: Theme): ScreenColumn {
	const column = table.columns[index]!;
	const {text, name, field, unit} = column;
	const need = leastNeededFirst.indexOf(text);
	const value = ({now}: TableEntry): number => now?.value(index) ?? (unit === 'count' ? 0 : Number.NaN);
	const trendOfRecords = name.startsWith('error') ? 'errors' : 'records';
	return {
		id: text,
		title: titleOf(column),
		description: describeColumn(column),
		// What the user has added comes before all else.
		need: need < 0 ? leastNeededFirst.length : need,
		trend: field === '@duration' ? 'duration' : trendOfRecords,
		value,
		cell(entry) {
			const figure = value(entry);
			const mark = entry.now?.isEstimate(index) ? glyphs.about : '';
			return span(mark + formatFigure(figure, column, table, clock), roleOf(column, figure));
		},
	};
}

function roleOf({name, field}: TableColumn, value: number): Role {
	if (Number.isNaN(value) || value === 0) {
		return 'faint';
	}

	if (name.startsWith('error')) {
		return 'error';
	}

	return field === '@duration' && name !== 'sum' && value >= SECOND ? 'warn' : 'plain';
}

/** Counts and shares change by a difference, and durations by a factor. */
function changeColumn(figure: ScreenColumn, index: number, theme: Theme): ScreenColumn {
	const earlier = ({before}: TableEntry): number => before?.value(index) ?? (figure.id === 'count' ? 0 : Number.NaN);
	const value = (entry: TableEntry): number =>
		figure.id === P95 ? figure.value(entry) / earlier(entry) : figure.value(entry) - earlier(entry);
	return {
		...figure,
		id: changeId(figure.id),
		title: `${theme.unicode ? 'Δ' : '+-'}${figure.title}`,
		description: `the change of ${figure.title} from the period before`,
		value,
		cell: entry => (figure.id === 'count' ? countChange(entry, value(entry)) : change(figure.id, value(entry), theme)),
	};
}

function countChange({now, before}: TableEntry, difference: number): Span {
	if (!now || !before) {
		return span(now ? 'new' : 'gone', 'warn');
	}

	return span(`${difference > 0 ? '+' : ''}${formatCount(difference)}`, difference === 0 ? 'faint' : 'plain');
}

function change(id: string, value: number, theme: Theme): Span {
	if (!Number.isFinite(value)) {
		return span('-', 'faint');
	}

	if (id === P95 && value >= 2) {
		return span(factorText(value, theme), 'warn');
	}

	const percent = id === P95 ? Math.round((value - 1) * 100) : Math.round(value * 1000) / 10;
	const isWorse = id !== P95 && percent >= 1;
	return percent === 0 ? span('0', 'faint') : span(`${percent > 0 ? '+' : ''}${percent}%`, isWorse ? 'error' : 'plain');
}

function riseColumn(theme: Theme): ScreenColumn {
	const value = ({now}: TableEntry): number => {
		const slowdown = now?.slowdown() ?? Number.NaN;
		return slowdown >= NOTABLE_SLOWDOWN ? slowdown : Number.NaN;
	};

	return {
		id: RISE,
		title: 'rise',
		description: 'how many times slower it got within the period',
		need: leastNeededFirst.indexOf('p50(@duration)') + 0.5,
		trend: 'duration',
		value,
		cell: entry => span(Number.isNaN(value(entry)) ? '' : factorText(value(entry), theme), 'warn'),
	};
}

function factorText(factor: number, {glyphs}: Theme): string {
	return `${factor < 10 ? factor.toFixed(1) : formatCount(factor)}${glyphs.times}`;
}
