type DecimalMark = '.' | ',';
type Guess = {readonly mark: DecimalMark | undefined; readonly isUsual: boolean; readonly notice: string};

// Texts here have one character for each byte.
const hasMarks = /^-?\d+[., \xc2\xe2\xa0]/;
const groupingSpace = /(?<=\d)(?: |\xc2?\xa0|\xe2\x80\xaf)(?=\d{3}(?!\d))/g;
const numberAndUnit = /^(-?[\d.,]+)( ?[A-Za-z]*)$/;
const withDecimalPoint = /^-?(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?$/;
/** Four groups with nothing after them are an address. */
const withDecimalComma = /^-?(?:\d+|[1-9]\d{0,2}(?:\.\d{3}){1,2}|[1-9]\d{0,2}(?:\.\d{3})+(?=,))(?:,\d+)?$/;
const withBothMarks = /^-?[1-9]\d{0,2}(?:(?:,\d{3})+\.|(?:\.\d{3}){1,2},)\d+$/;
const withShortFraction = /^-?(?:\d+,\d\d?|0,\d+)$/;
const inSeconds = /(?:^|[^a-z])(?:s|secs?|seconds)\W*$/i;

/**
 * Writes a spreadsheet's `1,234.5`, `1.234,5` or `1 234,5` as `1234.5`. Only the rows above a cell decide how it is read,
 * so a table reads the same however it is cut, and however much it has grown.
 */
export class TableNumbers {
	readonly #delimiter: string;
	/** That of the first number which can be read in only one way. */
	#shownMark: DecimalMark | undefined;
	/** The first number that was read before then. */
	#guess: Guess | undefined;
	#hasTold = false;

	constructor(delimiter: string) {
		this.#delimiter = delimiter;
	}

	/** Whether the cell shows a column of any name to hold numbers: it is none of the lists and versions that look alike. */
	isFormatted(cell: string): boolean {
		return (
			cell.includes(',') && (withBothMarks.test(cell) || (this.#delimiter === ';' && withShortFraction.test(cell)))
		);
	}

	plain(cell: string, column: string): string {
		const isPlain = !hasMarks.test(cell) || (this.#shownMark === '.' && /^[\d.]+$/.test(cell));
		if (isPlain) {
			return cell;
		}

		const [, number = '', unit = ''] = numberAndUnit.exec(cell.replace(groupingSpace, '')) ?? [];
		const fitsPoint = withDecimalPoint.test(number);
		const fitsComma = withDecimalComma.test(number);
		if (!fitsPoint && !fitsComma) {
			return cell;
		}

		if (fitsPoint !== fitsComma) {
			const mark = fitsPoint ? '.' : ',';
			this.#shownMark ??= mark;
			return withoutGroups(number, mark) + unit;
		}

		if (this.#shownMark !== undefined || !/[.,]/.test(number)) {
			return withoutGroups(number, this.#shownMark) + unit;
		}

		const mark = this.#likelyMark(number, `${column} ${unit}`);
		const read = withoutGroups(number, mark);
		const outcome = mark === undefined ? 'left as it is' : `read as ${Number(read)}`;
		this.#guess ??= {
			mark,
			isUsual: mark === '.' && this.#delimiter !== ';',
			notice: `${number} under "${column}" was ${outcome}, since no row above it shows whether "${number.at(-4)}" is the decimal mark; save the numbers without thousands separators, or with another count of decimals`,
		};
		return read + unit;
	}

	/** Tells once of a guess that the later rows have not borne out. */
	takeNotice(): string | undefined {
		const guess = this.#guess;
		const isSafe = this.#shownMark === undefined ? guess?.isUsual : this.#shownMark === guess?.mark;
		if (guess === undefined || isSafe || this.#hasTold) {
			return undefined;
		}

		this.#hasTold = true;
		return Buffer.from(guess.notice, 'latin1').toString();
	}

	/** Spreadsheets set cells apart with semicolons where the decimal mark is a comma. Seconds often have three decimals. */
	#likelyMark(number: string, name: string): DecimalMark | undefined {
		const written = number.includes(',') ? ',' : '.';
		if (inSeconds.test(name)) {
			return written;
		}

		if (this.#delimiter === ';') {
			return ',';
		}

		return this.#delimiter === ',' || written === '.' ? '.' : undefined;
	}
}

function withoutGroups(number: string, mark: DecimalMark | undefined): string {
	if (mark === undefined) {
		return number;
	}

	return mark === '.' ? number.replaceAll(',', '') : number.replaceAll('.', '').replace(',', '.');
}
