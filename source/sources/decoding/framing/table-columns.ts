import {levelOfName} from '../../../records/levels.ts';
import {DAY} from '../../../support/duration.ts';
import {entryLine, member, memberOpening} from './entry.ts';
import {TableNumbers} from './table-numbers.ts';

// Texts here have one character for each byte, so `trim` and `\s` would take a part of some characters for a space.

/** How many rows may show what a column is for. An empty cell shows nothing. */
const ROWS_TO_LEARN = 100;
const LONGEST_TIME = 60;

/** The best first. Names are compared in small letters, with only their letters. */
const messageNames =
	`message msg logmessage renderedmessage rendereddescription eventmessage textpayload jsonpayloadmessage raw
	logentry logline line log body content text description resultdescription details detail summary info event`.split(
		/\s+/,
	);
const usualTimeName = /^(?:event|log)?(?:date(?:and)?)?(?:time(?:stamp|generated|created)?|ts|date)(?:utc|gmt)?$/;
const anyTimeName = /time(?!out|taken|zone|r)|date(?!d)|stamp|^ts$|^when$|^created|^logged|^datum$|zeit/;
/** Times that are not when it happened. */
const laterTimeName = /receiv|ingest|index|observ|end|expir|updat|modif/;
const levelName = /level|severity|^sev$|^lvl$|priority/;
const measureName = /duration|dauer|latency|elapsed|took|taken|time|bytes|size|length|(?<!ac)count(?!r)|ms$|seconds/;
const totalsLabel =
	/^(?:(?:grand |sub-?)?totals?|sum|average|mean|count|summe|gesamt(?:ergebnis|summe)?|ergebnis|totale|totaal|summa)\b/i;
const figure = /^(?:-?|-?\d[\d., \x80-\xff]*(?:[A-Za-z]{1,2}|%)?)$/;
const usualLevel = /^(?:fatal|critical|error|warn|warning|info|information|debug|trace)$/i;

const DATE = String.raw`(?:[A-Z][a-z]{2,8},? )?(?:\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}|\d{8}|\d{1,2}\.?[-/ ][^\d ]{3,10}[-/ ,]+\d{2,4}|[A-Za-z]{3,9}\.? +\d{1,2}(?:\w\w)?(?:,? \d{4})?)`;
const CLOCK = String.raw`\d{1,2}[:.]?\d\d(?:[:.]?\d\d(?:[.,]\d+)?)?(?:[^\w+-]{0,3}[AaPp][Mm])?(?: ?(?:[A-Z]{1,5}|[+-][\d:]{2,5})){0,2}(?: \d{4})?`;
const dateAndClock = new RegExp(`^\\[?${DATE}(?:[T_:, @-]{1,3}| at )${CLOCK}]?$`);
const dateAlone = new RegExp(`^${DATE}$`);
const clockAlone = new RegExp(`^(?=\\d+:)${CLOCK}$`);
/** A spreadsheet's count of days since 1899-12-30, from 2001 to 2039. */
const serialDate = /^(?:3[7-9]|4\d|50)\d{3}[.,]\d{5,}$/;
const sinceEpoch = /^[12]\d{9}(?:\d{3}){0,3}(?:\.\d+)?$/;
const SERIAL_DATE_OF_1970 = 25_569;

function lettersOf(name: string): string {
	return name.toLowerCase().replace(/[^a-z]/g, '');
}

export function isTimeName(name: string): boolean {
	return anyTimeName.test(lettersOf(name)) && name.split(' ').length <= 3;
}

export function isLevelName(name: string): boolean {
	return levelName.test(lettersOf(name));
}

export function isMessageName(name: string): boolean {
	return messageNames.includes(lettersOf(name));
}

export function isTimeValue(cell: string): boolean {
	return cell.length <= LONGEST_TIME && (dateAndClock.test(cell) || dateAlone.test(cell));
}

/** Writes a table's rows as JSON lines. The first rows show which columns hold the time, the level and the message. */
export class TableColumns {
	readonly numbers: TableNumbers;
	readonly #names: readonly string[];
	readonly #delimiter: string;
	readonly #keys: string[] = [];
	readonly #isMeasure: boolean[];
	#rowsSeen = 0;
	#time = -1;
	/** The time of day, where the time's column has only the date. */
	#clock = -1;
	/** What the name of the time's column says of its zone. */
	#zone = '';
	#level = -1;
	#message: number;

	constructor(names: readonly string[], delimiter: string) {
		this.#names = names;
		this.#delimiter = delimiter;
		this.numbers = new TableNumbers(delimiter);
		const letters = names.map(lettersOf);
		this.#isMeasure = letters.map(name => measureName.test(name));
		// A vague name such as `line` or `event` often holds a number, so the rows have to confirm it.
		this.#message = letters.findIndex(name => name === 'message' || name === 'msg');
	}

	lineOf(cells: readonly string[]): string {
		if (this.#rowsSeen++ < ROWS_TO_LEARN) {
			this.#learn(cells);
		}

		let members = '';
		for (let column = 0; column < cells.length; column++) {
			const hasRole = column === this.#time || column === this.#clock || column === this.#level;
			if (!hasRole && column !== this.#message) {
				const cell = cells[column]!;
				this.#isMeasure[column] ||= this.numbers.isFormatted(cell);
				const value = this.#isMeasure[column] ? this.numbers.plain(cell, this.#names[column] ?? '') : cell;
				members += member(this.#openingOf(column), value);
			}
		}

		const level = cellAt(cells, this.#level);
		return entryLine({time: this.#timeOf(cells), level, message: cellAt(cells, this.#message), members});
	}

	/** A spreadsheet's row of sums has a label, and otherwise only numbers, of which none is a time. */
	isTotals(row: readonly string[]): boolean {
		const label = row.findIndex(cell => cell !== '');
		const [word] = totalsLabel.exec(row[label] ?? '') ?? [];
		// Where a time belongs, the label may go on: `Total (2 rows)`. Elsewhere that would be a message.
		const isAlone = word === row[label]?.replace(/:$/, '') && this.#time >= 0 && !/\d/.test(row[this.#time] ?? '');
		const hasLabel = word !== undefined && (label === this.#time || isAlone);
		return hasLabel && row.slice(label + 1).every(cell => figure.test(cell));
	}

	/** A message in the last column may hold the delimiter without being quoted. */
	withWholeMessage(row: readonly string[]): readonly string[] {
		const last = this.#names.length - 1;
		if (this.#message !== last || row.length <= last + 1) {
			return row;
		}

		const end = row.findLastIndex(cell => cell !== '') + 1;
		return [...row.slice(0, last), row.slice(last, end).join(this.#delimiter)];
	}

	#timeOf(cells: readonly string[]): string {
		let time = cellAt(cells, this.#time) ?? '';
		if (this.#clock >= 0) {
			time += ` ${cells[this.#clock] ?? ''}`;
		} else if (serialDate.test(time)) {
			const days = Number(time.replace(',', '.')) - SERIAL_DATE_OF_1970;
			time = new Date(Math.round(days * DAY)).toISOString().slice(0, -1);
		}

		const takesZone = this.#zone !== '' && /[ T]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: [AP]M)?$/.test(time);
		return takesZone ? time + this.#zone : time;
	}

	/** `Duration (ms)` becomes `Duration_ms`, which a query can name. A column with no name of its own gets its number. */
	#openingOf(column: number): string {
		if (this.#keys[column] === undefined) {
			const name = this.#names[column] ?? '';
			const isOwn = name !== '' && this.#names.indexOf(name) === column;
			const written = (isOwn ? name : `${name || 'column'}${column + 1}`)
				.replace(/[)\]]$/, '')
				.replace(/[ \r\n()[\]]+/g, '_');
			this.#keys[column] = memberOpening(written, this.#level < 0 && isLevelName(name) ? '' : 'column.');
		}

		return this.#keys[column];
	}

	#learn(row: readonly string[]): void {
		if (this.#time < 0) {
			this.#findTime(row);
		}

		if (this.#level < 0) {
			this.#level = this.#findLevel(row);
		}

		if (this.#message < 0) {
			this.#message = this.#findMessage(row);
		}
	}

	#findTime(row: readonly string[]): void {
		const names = this.#names;
		const columns = [...names.keys()].sort((a, b) => rankAsTime(names[a]!) - rankAsTime(names[b]!));
		const find = (pattern: RegExp, needsName = false): number =>
			columns.find(column => {
				const cell = row[column] ?? '';
				return cell.length <= LONGEST_TIME && pattern.test(cell) && (!needsName || isTimeName(names[column]!));
			}) ?? -1;

		const whole = [find(dateAndClock), find(sinceEpoch, true), find(serialDate, true)].filter(column => column >= 0);
		const [best] = whole.sort((a, b) => rankAsTime(names[a]!) - rankAsTime(names[b]!));
		// Under these very names, a short or compact spelling is enough.
		const findNamed = (name: string): number =>
			names.findIndex((other, column) => lettersOf(other) === name && /^\d[\d/.-]{4,9}$/.test(row[column] ?? ''));
		const orElse = (column: number, other: number): number => (column < 0 ? other : column);
		const date = orElse(find(dateAlone), findNamed('date'));
		const clock = orElse(find(clockAlone), best === undefined ? findNamed('time') : -1);
		const isSplit = date >= 0 && clock >= 0 && (best === undefined || rankAsTime(names[best]!) > 0);
		this.#time = isSplit ? date : (best ?? Math.max(find(dateAlone, true), find(clockAlone, true)));
		this.#clock = isSplit ? clock : -1;
		// CloudWatch Logs Insights exports UTC, and does not say so.
		const isUtc = /utc|gmt/i.test(`${names[this.#time]} ${names[this.#clock]}`) || names.includes('@message');
		this.#zone = isUtc ? ' UTC' : '';
	}

	#findLevel(row: readonly string[]): number {
		const names = this.#names;
		const named = names.findIndex((name, column) => isLevelName(name) && levelOfName(row[column] ?? '') !== undefined);
		if (named >= 0 || names.some(isLevelName)) {
			return named;
		}

		return names.findIndex((_, column) => column !== this.#message && usualLevel.test(row[column] ?? ''));
	}

	#findMessage(row: readonly string[]): number {
		const isText = (column: number): boolean =>
			column !== this.#time && column !== this.#level && /[A-Za-z\x80-\xff]/.test(row[column] ?? '');
		const letters = this.#names.map(lettersOf);
		const named = messageNames.map(name => letters.indexOf(name)).find(isText);
		if (named !== undefined || this.#level < 0 || letters.some(name => messageNames.includes(name))) {
			return named ?? -1;
		}

		// A table with levels is a program's log, and its wordiest cell the message. Event Viewer gives that no name.
		const wordCounts = row.map((cell, column) => (isText(column) ? cell.split(' ').length : 0));
		const wordiest = wordCounts.reduce((best, count, column) => (count >= wordCounts[best]! ? column : best), 0);
		const isAgent = /agent|browser/.test(letters[wordiest] ?? '');
		return wordCounts[wordiest]! > 1 && !isAgent ? wordiest : -1;
	}
}

/** V8 takes an index of -1 for the name of a property, which is slow. */
function cellAt(cells: readonly string[], column: number): string | undefined {
	return column < 0 ? undefined : cells[column];
}

/** The lowest wins. */
function rankAsTime(name: string): number {
	const letters = lettersOf(name);
	if (usualTimeName.test(letters)) {
		return 0;
	}

	if (laterTimeName.test(letters)) {
		return 3;
	}

	return isTimeName(name) ? 1 : 2;
}
