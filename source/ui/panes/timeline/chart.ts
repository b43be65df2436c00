import type {Bar} from '../../../stats/timeline.ts';
import {type ScreenLine, span, type Theme} from '../../../terminal/line.ts';
import type {Chart} from './view.ts';

const MARGIN = 5;

/** The columns for bars in a pane this wide. */
export function chartColumns(width: number): number {
	return width - MARGIN - 1;
}

/** All records above, errors below on a scale of their own, and a row of times. */
export function chartRows(
	chart: Chart,
	chosen: Bar | undefined,
	width: number,
	height: number,
	theme: Theme,
): ScreenLine[] {
	const errorRows = Math.max(1, Math.floor((height - 1) / 2));
	return [
		...band(chart, 'records', height - 1 - errorRows, theme),
		...band(chart, 'errors', errorRows, theme),
		axis(chart, chosen, chartColumns(width), theme),
	];
}

function band({bars, cell}: Chart, name: 'records' | 'errors', height: number, {glyphs}: Theme): ScreenLine[] {
	const most = Math.max(...bars.map(bar => bar[name]));
	const eighths = bars.map(bar => (bar[name] > 0 ? Math.max(1, Math.round((bar[name] / most) * height * 8)) : 0));
	return Array.from({length: height}, (_, row) => {
		const floor = (height - 1 - row) * 8;
		const text = eighths.map(size => glyphs.bars[Math.max(0, Math.min(8, size - floor))]!.repeat(cell)).join('');
		const scale = row === 0 && most > 0 ? shortCount(most).padStart(MARGIN - 1) : '';
		const label = floor > 0 ? scale : name === 'errors' ? ' err' : ' all';
		return [span(label.padEnd(MARGIN), 'faint'), span(text.trimEnd(), name === 'errors' ? 'error' : 'accent')];
	});
}

/** At most four characters: `950`, `1.2k`, `310k`. */
function shortCount(count: number): string {
	const power = Math.floor(Math.log10(count * 1.000_51) / 3);
	const amount = count / 1000 ** power;
	return `${amount.toFixed(power > 0 && amount < 9.95 ? 1 : 0)}${['', 'k', 'M', 'G'][power]}`;
}

function axis(
	{bars, width, cell}: Chart,
	chosen: Bar | undefined,
	columns: number,
	{clock, glyphs}: Theme,
): ScreenLine {
	const withDay = !clock.sameDay(bars[0]!.start, bars.at(-1)!.start);
	const label = (column: number): string => clock.label(bars[Math.floor(column / cell)]!.start, width, withDay);
	const length = label(0).length;
	const end = bars.length * cell;
	const pointer = chosen ? bars.indexOf(chosen) * cell + Math.floor((cell - 1) / 2) : -2;
	const step = Math.ceil((length + 8) / cell) * cell;
	const labels: [number, string][] = [[0, label(0)]];
	for (let column = step; column + 2 * length + 2 <= end; column += step) {
		labels.push([column, label(column)]);
	}

	if (end > 2 * length) {
		labels.push([end - length, label(end - 1)]);
	}

	const text = labels
		.filter(([column]) => pointer < column - 1 || pointer > column + length)
		.reduce((row, [column, time]) => row.padEnd(column) + time, '')
		.slice(0, columns);
	const margin = ' '.repeat(MARGIN);
	return chosen
		? [
				span(margin + text.slice(0, pointer).padEnd(pointer), 'faint'),
				span(glyphs.up, 'strong'),
				span(text.slice(pointer + 1), 'faint'),
			]
		: [span(margin + text, 'faint')];
}
