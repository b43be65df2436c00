import Papa from 'papaparse';
import {isLevelName, isMessageName, isTimeName, isTimeValue} from './table-columns.ts';

/** Where a table's header stands, and how its cells are set apart. */
export type TableHeader = {
	/** In bytes. Before it stand a title or comments. */
	readonly offset: number;
	readonly delimiter: string;
	/** Whether spaces line its cells up. */
	readonly isPadded: boolean;
};

type SampleState = {
	/** Whether more of the text may come. */
	readonly canWait: boolean;
	/** Whether the text goes on after the sample. */
	readonly isCut: boolean;
};

const DELIMITERS = ['\t', ',', ';', '|'];
// `Papa.parse` makes a parser for each text, which keeps its rows alive until a full collection. The fast mode is the slower.
const parsers = new Map(
	DELIMITERS.map(delimiter => [delimiter, new Papa.Parser({delimiter, newline: '\n', fastMode: false})]),
);
const MOST_TITLE_LINES = 12;
const lines = /[^\r\n]*(?:\r\n?|\n|$)/g;
/** A byte order mark, and how Zeek and others mark a header as a comment. */
const headerMark = /^(?:\xef\xbb\xbf)?(?:#fields\t|# ?(?=[A-Za-z]))?/;
const columnName = /^(?:[A-Za-z@_$%#\x80-\xff][^\t"={}<>]{0,79})?$/;
/** A quote opens a cell only as its first character. */
const paddingBeforeQuote = /(^|[,;|\n]) +(?="(?!")|""[,;|\r\n])/g;
/** The line under the header in psql's and Markdown's tables, or a fence around them. */
export const ruleLine = /^(?:[-+|: ]{0,9}-{3}[-+|: ]*|```\w*)[\r\n]*$/;
const tellingUnit = /^(?:[num]?s|[num]?secs?|(?:nano|micro|milli)?seconds|utc|gmt)$/i;
const unitOrType = new RegExp(
	String.raw`${tellingUnit.source}|^(?:[-#%]?|n/a|(?:\xc2?\xb5|\xce\xbc)s|min(?:utes)?|h|hours|(?:[kmgt]i?)?b(?:ytes?|its?|ps)?(?:/s)?|\w+/s|\xc2?\xb0[cf]|count|units?|local|iso[ -]?8601|[ymdhs]{2,4}(?:[-/.:T ][ymdhsf]{2,6})+z?|text|string|int(?:eger)?|long|float|double|number|bool(?:ean)?|date|time|datetime|timestamp)$`,
	'i',
);
/** No title looks like this, so the text is a log of lines. */
const logLine =
	/^(?:\xef\xbb\xbf)?(?:[[{<]|[\d/.T -]*\d:\d\d|\w{3} [ \d]\d \d\d:|[\d.]{7,15} |\w+=\S+ \w+=|#Fields:)|\b(?:ERROR|WARN|INFO|DEBUG)\b/;

/**
 * The header of a CSV or TSV log that starts with this text, given with one character for each byte. False if it is no
 * such table, and undefined if that depends on a row that has yet to come.
 */
export function findTableHeader(text: string, state: SampleState): TableHeader | false | undefined {
	for (const {0: line, index} of [...text.matchAll(lines)].slice(0, MOST_TITLE_LINES)) {
		if (logLine.test(line)) {
			return false;
		}

		const offset = index + headerMark.exec(line)![0].length;
		const found = headerAt(text, offset, index + line.length, state);
		if (found !== false) {
			return found;
		}
	}

	return false;
}

/** Whether these first bytes could be a title, or a header, of which the rest is on its way. */
export function mayPrecedeTable(start: Buffer): boolean {
	const text = start.toString('latin1');
	const found = text.match(lines)!;
	const mayHaveCells = /[\t,;|](?! )/.test(text) || !/[\r\n\0]/.test(text);
	return mayHaveCells && found.length <= MOST_TITLE_LINES && !found.some(line => logLine.test(line));
}

function headerAt(text: string, offset: number, lineEnd: number, state: SampleState): TableHeader | false | undefined {
	const line = text.slice(offset, lineEnd);
	const [delimiter = ','] = DELIMITERS.toSorted((a, b) => line.split(b).length - line.split(a).length);
	if (!line.includes(delimiter) || /\d:\d\d/.test(line)) {
		return false;
	}

	const isPadded = delimiter !== '\t' && line.includes(`${delimiter} `);
	const header = {offset, delimiter, isPadded};
	const isWholeLine = /[\r\n]$/.test(line) || !state.isCut;
	const [names = []] = sampleRows(isWholeLine ? line : line.slice(0, line.lastIndexOf(delimiter)), header);
	const areNames = names.every(name => columnName.test(name) && name.split(' ').length <= 6);
	if (!areNames || names.filter(name => name !== '').length < 2) {
		return false;
	}

	const below = text.slice(lineEnd).match(lines)!;
	const rowText = below.filter(row => !/^\s*$|^#/.test(row) && !ruleLine.test(row)).join('');
	const hasWholeRow = /[\r\n]/.test(rowText) || (rowText !== '' && !state.canWait && !state.isCut);
	const rows = hasWholeRow ? sampleRows(state.canWait ? rowText.replace(/[^\r\n]+$/, '') : rowText, header) : [];
	const row = rows[0] && isUnitsRow(rows[0]) ? rows[1] : rows[0];
	if (row !== undefined) {
		return fitsHeader(row, names, rowText) && header;
	}

	// With no row to go by, the names have to tell. A sentence with a comma has a space after it.
	const isTelling = names.some(isTimeName) && (!isPadded || names.some(isMessageName) || delimiter === '|');
	if (state.canWait) {
		return isTelling || rowText !== '' ? undefined : false;
	}

	return (isTelling || (state.isCut && names.length >= 8)) && header;
}

/** Whether the row is a second line of the header, with nothing but units and types. */
export function isUnitsRow(row: readonly string[]): boolean {
	return row.length > 1 && row.every(cell => unitOrType.test(withoutBrackets(cell)));
}

/** `Took` over `s` is `Took (s)`, and `Time` over `UTC` is `Time (UTC)`. */
export function namesWithUnits(names: readonly string[], units: readonly string[]): string[] {
	return names.map((name, column) => {
		const unit = withoutBrackets(units[column] ?? '').replace(/^\xc2?\xb5|^\xce\xbc/, 'u');
		const lastWord = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g)?.at(-1) ?? '';
		const isNew = tellingUnit.test(unit) && !tellingUnit.test(lastWord);
		return isNew ? `${name} (${unit})` : name;
	});
}

function withoutBrackets(cell: string): string {
	return cell.replace(/^[([]|[)\]]$/g, '').replace(/^in /, '');
}

/** Whether the row shows that the names above it are the header of a log, and no banner. */
function fitsHeader(row: readonly string[], names: readonly string[], rowText: string): boolean {
	const hasMilliseconds = /^[^,\n]*:\d\d,\d{3}[ \]]/.test(rowText) && row.length <= 3;
	if (
		row.length <
			Math.max(
				2,
				names.findLastIndex(name => name !== ''),
			) ||
		hasMilliseconds
	) {
		return false;
	}

	const hasNamedTime = names.some((name, column) => isTimeName(name) && /\d/.test(row[column] ?? ''));
	const hasTime = names.length >= 3 && row.length === names.length && row.some(cell => isTimeValue(cell));
	return hasNamedTime || hasTime || (names.some(isLevelName) && names.some(isMessageName));
}

/**
 * The rows of a text, with one character for each byte, so that a code page is left to the formats as in any other log.
 * An empty line is a row too, and a carriage return before a line feed stays in the last cell.
 */
export function parseRows(text: string, {delimiter, isPadded}: TableHeader): Papa.ParseResult<string[]> {
	return parsers.get(delimiter)!.parse(isPadded ? text.replace(paddingBeforeQuote, '$1') : text, 0, false);
}

/** The rows of a sample, whatever ends its lines. A last row whose quote is not closed is left out. */
function sampleRows(text: string, header: TableHeader): string[][] {
	const {data, errors} = parseRows(text.replace(/\r\n?/g, '\n').replace(/\n$/, ''), header);
	const isOpen = errors.length > 0 && errors.every(({code}) => code === 'MissingQuotes');
	const rows = isOpen ? data.slice(0, -1) : data;
	return rows.map(row => row.map(cell => cell.replace(/^ +| +$/g, '')));
}
