import {formatValue} from '../../../analysis/table/cells.ts';
import type {TrendKind} from '../../../analysis/table/trends.ts';
import {startOf} from '../../../support/clean.ts';
import {clamp} from '../../../support/numbers.ts';
import {lineWidth, type ScreenLine, type Span, span, spread, type Theme} from '../../../terminal/line.ts';
import {RISE, type ScreenColumn} from './columns.ts';
import type {TableEntry} from './entries.ts';
import {BY_NAME, type TableSort} from './order.ts';

export type TableLayoutOptions = {
	readonly width: number;
	readonly nameTitle: string;
	readonly columns: readonly ScreenColumn[];
	readonly sort: TableSort;
	/** The rows by which the columns are measured. */
	readonly sample: readonly TableEntry[];
	/** Up to when trends reach. Undefined where the log states no time. */
	readonly until: number | undefined;
	readonly theme: Theme;
};

type Placed = {readonly column: ScreenColumn; readonly width: number};

const LONGEST_NAME = 500;
const LEAST_TREND = 8;
const MOST_TREND = 40;
const WIDE = 110;
/** Of a bar's eight heights, the top two stay free, so that the trends of neighbouring rows do not touch. */
const TREND_HEIGHT = 6;
const trendTitles: Readonly<Record<TrendKind, string>> = {records: 'count', errors: 'errors', duration: 'time'};

/** Lays the table out: the name, as many figures as fit, and the trend. */
export class TableLayout {
	readonly #options: TableLayoutOptions;
	readonly #placed: Placed[];
	readonly #gap: number;
	readonly #nameWidth: number;
	readonly #trendWidth: number;
	readonly #trend: TrendKind;

	constructor(options: TableLayoutOptions) {
		const {width, columns, sort, sample, nameTitle, until} = options;
		this.#options = options;
		this.#gap = width >= WIDE ? 2 : 1;
		this.#trend = columns.find(({id}) => id === sort.id)?.trend ?? 'records';
		const isWanted = (column: ScreenColumn): boolean =>
			column.id !== RISE || sort.id === RISE || sample.some(entry => column.value(entry) > 0);
		this.#placed = columns.filter(isWanted).map(column => ({
			column,
			width: Math.max(this.#title(column.id, column.title).width, ...sample.map(entry => column.cell(entry).width)),
		}));

		const longest = Math.max(nameTitle.length + 1, ...sample.map(entry => lineWidth(nameOf(entry))));
		const leastTrend = until === undefined ? 0 : LEAST_TREND + this.#gap;
		// A route can be told from its start, but a message needs more.
		const leastName = Math.min(longest, nameTitle === '@route' ? 18 : Math.floor(width * 0.4));
		this.#dropColumns(width - leastName - leastTrend);
		const room = width - this.#figuresWidth();
		this.#trendWidth = leastTrend && clamp(room - longest - this.#gap, LEAST_TREND * this.#gap, MOST_TREND);
		this.#nameWidth = Math.max(1, Math.min(longest, room - (leastTrend && this.#trendWidth + this.#gap)));
	}

	heading(): ScreenLine {
		const titles = this.#placed.map(({column}) => this.#title(column.id, column.title));
		const trend = `${trendTitles[this.#trend]} trend`;
		const trendTitle = span(trend.length <= this.#trendWidth ? trend : 'trend', 'strong');
		return this.#line([this.#title(BY_NAME, this.#options.nameTitle)], titles, trendTitle);
	}

	row(entry: TableEntry): ScreenLine {
		const cells = this.#placed.map(({column}) => column.cell(entry));
		return this.#line(nameOf(entry), cells, this.#trendOf(entry));
	}

	/** The id of the column at a place in a row. Undefined in the trend. */
	idAt(place: number): string | undefined {
		let end = this.#nameWidth;
		const placed = this.#placed.find(({width}) => {
			end += this.#gap + width;
			return place < end;
		});
		return place < this.#nameWidth ? BY_NAME : placed?.column.id;
	}

	#line(name: ScreenLine, cells: readonly Span[], trend: Span): ScreenLine {
		const figures = cells.flatMap((cell, index) => [
			span(' '.repeat(Math.max(1, this.#gap + this.#placed[index]!.width - cell.width))),
			cell,
		]);
		const trendCells = this.#trendWidth > 0 ? [span(' '.repeat(this.#gap)), trend] : [];
		return [...spread(name, [], this.#nameWidth, this.#options.theme.glyphs), ...figures, ...trendCells];
	}

	#title(id: string, title: string): Span {
		const {sort, theme} = this.#options;
		if (id !== sort.id) {
			return span(title, 'strong');
		}

		const rises = sort.reverse !== (id === BY_NAME);
		const down = theme.unicode ? '▼' : 'v';
		return span(`${title}${rises ? theme.glyphs.up : down}`, 'badge');
	}

	#trendOf({now}: TableEntry): Span {
		const {until, theme} = this.#options;
		const values = until === undefined ? [] : (now?.trend(this.#trend, until, this.#trendWidth) ?? []);
		// A steady row stays at half height, and leaves the eye to those that have changed.
		const most = Math.max(...values, (2 * values.reduce((sum, value) => sum + value, 0)) / values.length);
		const heights = values.map(value => (value > 0 ? Math.max(1, Math.round((value / most) * TREND_HEIGHT)) : 0));
		return span(
			heights.map(height => theme.glyphs.bars[height]).join(''),
			this.#trend === 'errors' ? 'error' : 'accent',
		);
	}

	#figuresWidth(): number {
		return this.#placed.reduce((sum, {width}) => sum + this.#gap + width, 0);
	}

	/** The column that the rows are sorted by always stays. */
	#dropColumns(room: number): void {
		const others = this.#placed.filter(({column}) => column.id !== this.#options.sort.id);
		for (const placed of others.reverse().sort((a, b) => a.column.need - b.column.need)) {
			if (this.#figuresWidth() > room) {
				this.#placed.splice(this.#placed.indexOf(placed), 1);
			}
		}
	}
}

function nameOf({key: {by}}: TableEntry): ScreenLine {
	return by.flatMap(([, value], index) => [
		span(index === 0 ? '' : '  '),
		span(startOf(formatValue(value), LONGEST_NAME), value ? 'plain' : 'faint'),
	]);
}
