import {RECORD_LIMIT} from '../../../records/types.ts';
import type {OnGuess} from '../types.ts';
import type {LineConverter} from './converter.ts';
import {LineBuffer} from './line-buffer.ts';
import {TableColumns} from './table-columns.ts';
import {isUnitsRow, namesWithUnits, parseRows, ruleLine, type TableHeader} from './table-header.ts';

/** The most that is parsed at once, unless a row is longer. */
const WINDOW = 4096;
/** The strings made of so much text die young, which keeps the heap small. */
const PIECE_SIZE = 32 * 1024;
const zeekComment = /^#(?:types|close|open|path|fields|\w*separator|\w+_field)\b/;

/** Turns a CSV or TSV text, from its header on, into a JSON line for each row. */
export class TableLines implements LineConverter {
	readonly #header: TableHeader;
	readonly #notice: OnGuess;
	#names: readonly string[] = [];
	#columns: TableColumns | undefined;
	/** The cells of the header's second line, if it has one. */
	#units: string | undefined;
	#hasRecords = false;
	/** The text that is no whole row yet, with one character for each byte. */
	#rest = '';
	/** Set while the rest starts with a row whose quote is open. */
	#awaitsQuote = false;
	readonly #lines = new LineBuffer('latin1');

	constructor(header: TableHeader, notice: OnGuess) {
		this.#notice = notice;
		this.#header = header;
	}

	/** Gives the lines in one piece, since times that lack a date are counted back from the end of the first. */
	convert(bytes: Buffer): Iterable<Buffer> {
		for (let at = 0; at < bytes.length; at += PIECE_SIZE) {
			const text = bytes.toString('latin1', at, at + PIECE_SIZE);
			this.#rest += text;
			const mayEndRow = this.#awaitsQuote ? text.includes('"') : text.includes('\n');
			this.#awaitsQuote &&= !mayEndRow;
			if (mayEndRow || this.#rest.length > RECORD_LIMIT) {
				this.#convertRest(false);
			}
		}

		return this.#takeLines();
	}

	end(): Iterable<Buffer> {
		this.#rest += '\n';
		this.#convertRest(true);
		return this.#takeLines();
	}

	#takeLines(): Buffer[] {
		const notice = this.#columns?.numbers.takeNotice();
		if (notice !== undefined) {
			this.#notice?.(notice);
		}

		return [this.#lines.take()];
	}

	#convertRest(isLast: boolean): void {
		const text = this.#rest;
		const end = text.lastIndexOf('\n') + 1;
		let at = 0;
		let window = WINDOW;
		while (at < end) {
			const windowEnd = text.indexOf('\n', Math.min(at + window, end - 1)) + 1;
			const isNeverClosed = windowEnd - at > RECORD_LIMIT || (isLast && windowEnd === end);
			const length = this.#convertRows(text.slice(at, windowEnd), isNeverClosed);
			if (length === 0 && windowEnd === end) {
				break;
			}

			// What follows a stray quote is parsed in vain, so the window grows only as far as it was of use.
			window = length === 0 ? 2 * (windowEnd - at) : Math.min(2 * length, WINDOW);
			at += length;
		}

		this.#awaitsQuote = at < end && !text.includes('"', end);
		// A line with no end is passed on as text, which the engine cuts and marks.
		const overflow = text.length - end > RECORD_LIMIT ? text.slice(at) : '';
		this.#rest = overflow === '' ? text.slice(at) : '';
		this.#lines.add(overflow);
	}

	/** Converts the rows of these whole lines, up to the first whose quotes are amiss. Returns how much text they take. */
	#convertRows(text: string, isNeverClosed: boolean): number {
		const {data, errors} = parseRows(text, this.#header);
		const rows = data.slice(0, errors[0]?.row ?? -1);
		const start = errors.length === 0 ? text.length : skipLines(text, 0, countLines(rows));
		for (const row of rows) {
			this.#convertRow(row);
		}

		const isOpen = errors[0]?.code === 'MissingQuotes' && (start > 0 || !isNeverClosed);
		if (errors.length === 0 || isOpen) {
			return start;
		}

		// Quotes in a quoted cell may lack their escapes. If that does not explain the row, they are characters like any other.
		const row = data[rows.length]!;
		const end = skipLines(text, start, 1);
		const isWhole = row.length === this.#names.length && countLines([row]) === 1;
		const cells = text.slice(start, end).split(this.#header.delimiter);
		this.#convertRow(isWhole ? row : cells.map(cell => withoutPadding(cell).replace(/^"(.*)"$/, '$1')));
		return end;
	}

	#convertRow(cells: readonly string[]): void {
		const row = (this.#columns?.withWholeMessage(cells) ?? cells).map(withoutPadding);
		if (this.#columns === undefined) {
			this.#names = row;
			this.#columns = new TableColumns(row, this.#header.delimiter);
			return;
		}

		if (!this.#isRecord(row, this.#columns)) {
			return;
		}

		if (!this.#hasRecords && isUnitsRow(row)) {
			this.#units = row.join();
			this.#columns = new TableColumns(namesWithUnits(this.#names, row), this.#header.delimiter);
			return;
		}

		this.#hasRecords = true;
		// A note among the rows, such as `(3 rows)`, stays a line of text.
		this.#lines.add(`${row.length === 1 ? row[0] : this.#columns.lineOf(row)}\n`);
	}

	/** Exports that were joined repeat the header, and Zeek describes its columns in comments. */
	#isRecord(row: readonly string[], columns: TableColumns): boolean {
		const first = row[0]!;
		if (row[1] === this.#names[1] && first.replace('\xef\xbb\xbf', '').replaceAll('"', '') === this.#names[0]) {
			return false;
		}

		// Most rows start with a time, and are spared the patterns.
		if (first.charCodeAt(0) >= 48 && first.charCodeAt(0) <= 57) {
			return true;
		}

		if (columns.isTotals(row)) {
			this.#notice?.('a row of totals was left out, since it is no record');
			return false;
		}

		const isBlank = row.every(cell => cell === '' || ruleLine.test(cell));
		const repeatsUnits = this.#units !== undefined && row.join() === this.#units;
		return !(isBlank || repeatsUnits || zeekComment.test(first));
	}
}

function withoutPadding(cell: string): string {
	let start = 0;
	let end = cell.length;
	while (end > 0 && cell.charCodeAt(end - 1) <= 32) {
		end--;
	}

	while (start < end && cell.charCodeAt(start) === 32) {
		start++;
	}

	return end - start === cell.length ? cell : cell.slice(start, end);
}

function countLines(rows: readonly string[][]): number {
	return rows.reduce((count, row) => count + row.join('').split('\n').length, 0);
}

function skipLines(text: string, start: number, count: number): number {
	let at = start;
	for (let line = 0; line < count; line++) {
		at = text.indexOf('\n', at) + 1;
	}

	return at;
}
