import {type ScreenLine, span, type Theme} from '../../../terminal/line.ts';
import type {TimeRange} from '../../model/period.ts';
import type {Chart} from './view.ts';

export const CHART_MARGIN = 5;

/** The columns for bars in a pane this wide. */
export function chartColumns(width: number): number {
	return width - CHART_MARGIN - 1;
}

/** All records above, errors below on a scale of their own, and a row of times. */
export function chartRows(
	chart: Chart,
	marked: TimeRange | undefined,
	width: number,
	height: number,
	theme: Theme,
): ScreenLine[] {
	const errorRows = Math.max(1, Math.floor((height - 1) / 2));
	return [
		...band(chart, 'records', height - 1 - errorRows, theme),
		...band(chart, 'errors', errorRows, theme),
		axis(chart, marked, chartColumns(width), theme),
	];
}

function band({bars, cell}: Chart, name: 'records' | 'errors', height: number, {glyphs}: Theme): ScreenLine[] {
	const most = Math.max(...bars.map(bar => bar[name]));
	const eighths = bars.map(bar => (bar[name] > 0 ? Math.max(1, Math.round((bar[name] / most) * height * 8)) : 0));
	return Array.from({length: height}, (_, row) => {
		const floor = (height - 1 - row) * 8;
		const text = eighths.map(size => glyphs.bars[Math.max(0, Math.min(8, size - floor))]!.repeat(cell)).join('');
		const scale = row === 0 && most > 0 ? shortCount(most).padStart(CHART_MARGIN - 1) : '';
		const label = floor > 0 ? scale : name === 'errors' ? ' err' : ' all';
		return [span(label.padEnd(CHART_MARGIN), 'faint'), span(text.trimEnd(), name === 'errors' ? 'error' : 'accent')];
	});
}

/** At most four characters: `950`, `1.2k`, `310k`. */
function shortCount(count: number): string {
	const power = Math.floor(Math.log10(count * 1.000_51) / 3);
	const amount = count / 1000 ** power;
	return `${amount.toFixed(power > 0 && amount < 9.95 ? 1 : 0)}${['', 'k', 'M', 'G'][power]}`;
}

/** Times under the bars, and a pointer at the marked bar, or one at each end of the marked range. */
function axis(chart: Chart, marked: TimeRange | undefined, columns: number, theme: Theme): ScreenLine {
	const {up, focusRule} = theme.glyphs;
	const [first, last] = (marked && columnsOf(chart, marked)) ?? [-2, -2];
	const text = axisLabels(chart, theme)
		.filter(([column, label]) => last < column - 1 || first > column + label.length)
		.reduce((row, [column, label]) => row.padEnd(column) + label, '')
		.slice(0, columns);
	const margin = ' '.repeat(CHART_MARGIN);
	if (first < 0) {
		return [span(margin + text, 'faint')];
	}

	return [
		span(margin + text.slice(0, first).padEnd(first), 'faint'),
		span(first === last ? up : up + focusRule.repeat(last - first - 1) + up, 'strong'),
		span(text.slice(last + 1), 'faint'),
	];
}

/** The middle columns of a range's first and last bars, as far as the chart shows them. */
function columnsOf({bars, width, cell}: Chart, {from, to}: TimeRange): [number, number] | undefined {
	const first = Math.max(0, Math.floor((from - bars[0]!.start) / width));
	const last = Math.min(bars.length, Math.ceil((to - bars[0]!.start) / width)) - 1;
	const middle = Math.floor((cell - 1) / 2);
	return first <= last ? [first * cell + middle, last * cell + middle] : undefined;
}

function axisLabels({bars, width, cell}: Chart, {clock}: Theme): [column: number, label: string][] {
	const withDay = !clock.sameDay(bars[0]!.start, bars.at(-1)!.start);
	const labelAt = (column: number): string => clock.label(bars[Math.floor(column / cell)]!.start, width, withDay);
	const {length} = labelAt(0);
	const end = bars.length * cell;
	const step = Math.ceil((length + 8) / cell) * cell;
	const labels: [number, string][] = [[0, labelAt(0)]];
	for (let column = step; column + 2 * length + 2 <= end; column += step) {
		labels.push([column, labelAt(column)]);
	}

	if (end > 2 * length) {
		labels.push([end - length, labelAt(end - 1)]);
	}

	return labels;
}
