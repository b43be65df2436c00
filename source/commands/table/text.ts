import type {ComparedPeriod, ComparedPeriods} from '../../analysis/comparison.ts';
import {formatFigure, formatValue, titleOf} from '../../analysis/table/cells.ts';
import type {ListedRow} from '../../analysis/table/compared.ts';
import type {TableColumn} from '../../stats/aggregates/columns.ts';
import {MINUTE, SECOND} from '../../support/duration.ts';
import {plural} from '../../support/numbers.ts';
import {clipLine, paint, plainText, type ScreenLine, type Span, span, type Theme} from '../../terminal/line.ts';
import {themeFor} from '../theme.ts';
import {lengthOf} from './count.ts';
import {fieldsOf, type TableResult} from './data.ts';
import type {TableFlags} from './request.ts';

type TextColumn = {readonly cells: readonly Span[]; readonly isFigure: boolean};

/** One very long value must not push the next field of every row far out. */
const MOST_PADDED = 60;
const comparedByDefault = ['count', 'error_share', 'p95(@duration)'];

/** The table for people. The figures come first, so that a long value is cut by nothing but the terminal's edge. */
export function* textLines(result: TableResult, flags: TableFlags): Generator<string> {
	const {rows, unlisted, comparison} = result;
	const theme = themeFor(flags);
	const columns = [...timeColumns(result, theme), ...figureColumns(result, flags, theme), ...valueColumns(result)];
	const widths = columns.map(({cells}) => cells.reduce((most, {width}) => Math.max(most, width), 0));
	if (comparison) {
		const {now, before} = comparison.periods;
		const text = ({from, to}: ComparedPeriod): string => `${theme.clock.full(from)} to ${theme.clock.full(to)}`;
		yield written([span(`${text(now)}, against ${text(before)}`, 'faint')], theme);
	}

	for (let row = 0; row <= rows.length; row++) {
		const line = columns.flatMap(({cells, isFigure}, index) => {
			const cell = cells[row]!;
			const padding = ' '.repeat(Math.max(0, Math.min(widths[index]!, MOST_PADDED) - cell.width));
			const after = index === columns.length - 1 ? '' : `${isFigure ? '' : padding}  `;
			return [span(isFigure ? padding : ''), cell, span(after)];
		});
		yield written(line, theme);
	}

	if (rows.length === 0) {
		yield written([span('No records', 'faint')], theme);
	} else if (unlisted > 0) {
		yield written([span(`and ${plural(unlisted, 'more row')}; --limit shows more`, 'faint')], theme);
	}
}

function written(line: ScreenLine, theme: Theme): string {
	const {isTTY, columns} = process.stdout;
	return `${isTTY ? paint(clipLine(line, columns || 200, theme.glyphs), theme) : plainText(line)}\n`;
}

function timeColumns({table, rows}: TableResult, {clock}: Theme): TextColumn[] {
	const {every} = table.options;
	if (every === undefined) {
		return [];
	}

	// A time is cut after its minutes or its seconds, where the intervals are whole ones.
	const length = [
		{unit: MINUTE, length: 16},
		{unit: SECOND, length: 19},
	].find(({unit}) => every % unit === 0)?.length;
	const cell = ({key: {from}}: ListedRow): Span =>
		span(Number.isNaN(from) ? '(no time)' : clock.exact(from!).slice(0, length));
	return [{cells: [span('from', 'strong'), ...rows.map(cell)], isFigure: false}];
}

function figureColumns({table, rows, comparison}: TableResult, flags: TableFlags, theme: Theme): TextColumn[] {
	const {clock, glyphs} = theme;
	const hidesDurations = flags.show === undefined && table.origins.list.length === 0;
	return table.columns.flatMap((column, index) => {
		const cell = (row: ListedRow): Span => {
			const value = row.value(index);
			const isBad = column.name.startsWith('error') && value > 0;
			const mark = row.isEstimate(index) ? glyphs.about : '';
			return span(mark + formatFigure(value, column, table, clock), isBad ? 'error' : 'plain');
		};

		if (hidesDurations && column.field === '@duration') {
			return [];
		}

		const figures = {cells: [span(titleOf(column), 'strong'), ...rows.map(cell)], isFigure: true};
		const showsChange = flags.show ? column.unit !== 'instant' : comparedByDefault.includes(column.text);
		if (!comparison || !showsChange) {
			return figures;
		}

		const title = span(`${theme.unicode ? 'Δ' : '+-'}${titleOf(column)}`, 'strong');
		const changes = rows.map(row => span(describeChange(row, index, column, comparison.periods)));
		return [figures, {cells: [title, ...changes], isFigure: true}];
	});
}

/** Shares change by percentage points, and all else by a percentage or a factor. */
function describeChange(row: ListedRow, index: number, {name, unit}: TableColumn, periods: ComparedPeriods): string {
	if (!row.before || row.records === 0) {
		return row.before ? 'gone' : 'new';
	}

	// What adds up is compared per second, since the periods can differ in length.
	const addsUp = name === 'count' || name === 'errors' || name === 'sum';
	const before = row.before.value(index) * (addsUp ? lengthOf(periods.now) / lengthOf(periods.before) : 1);
	const now = row.value(index);
	if (Number.isNaN(now - before)) {
		return '-';
	}

	if (unit === 'share') {
		return signedPercent(Math.round((now - before) * 1000) / 10);
	}

	if (before === 0) {
		return now === 0 ? '0' : 'new';
	}

	const factor = now / before;
	return factor >= 2
		? `${Number(factor.toPrecision(2))}x`
		: signedPercent(Math.round(((now - before) / Math.abs(before)) * 100));
}

function signedPercent(percent: number): string {
	return percent === 0 ? '0' : `${percent > 0 ? '+' : ''}${percent}%`;
}

function valueColumns({table, rows}: TableResult): TextColumn[] {
	const fields = fieldsOf(table, rows);
	// By default each row has one value, which is either a route or a template.
	const titles = table.options.by ?? [fields.join(' or ')];
	return titles.map((title, index) => ({
		cells: [span(title, 'strong'), ...rows.map(({key}) => span(formatValue(key.by[index]![1])))],
		isFigure: false,
	}));
}
