import {INNER_LAYOUT_BITS, NO_LAYOUT} from '../../records/columns/layouts.ts';
import {INFERRED, OPAQUE, PENDING, type Rows} from '../../records/rows.ts';
import {QUARTER} from '../../support/time-zone.ts';
import {hasText, isCapital, skipLetters} from '../bytes.ts';
import type {Line} from '../line.ts';
import {headerLengthOf, layoutOf} from '../skim/layout.ts';
import type {Lines} from './lines.ts';
import type {ParagraphRole} from './paragraphs.ts';

/** Writes what the current line says into the row of its record. */
export class RowWriter {
	/** Where the scanned bytes lie in what the rows refer to. */
	base = 0;
	readonly #line: Line;
	readonly #lines: Lines;
	#length = 0;
	/** Where the last piece ends of a line whose pieces have other lines between them. */
	#coveredTo = 0;

	constructor(line: Line, lines: Lines) {
		this.#line = line;
		this.#lines = lines;
	}

	startScan(base: number, length: number): void {
		this.base = base;
		this.#length = length;
		this.#coveredTo = 0;
	}

	/** Starts a row with the line, and returns its index. */
	add(rows: Rows, level: number, flags: number): number {
		const line = this.#line;
		const lines = this.#lines;
		const row = rows.add();
		rows.start[row] = this.base + lines.from;
		rows.level[row] = level;
		rows.time[row] = timeOfRecord(line, lines);
		rows.flags[row] = 0;
		rows.status[row] = line.status;
		rows.layout[row] = layoutOf(line, lines);
		rows.headerLength[row] = headerLengthOf(line, lines, rows.layout[row]! & INNER_LAYOUT_BITS);
		rows.messageFields[row] = line.messageFields;
		this.#writeMessage(rows, row);
		this.#writeRequest(rows, row);
		this.#cover(rows, row, flags);
		return row;
	}

	/** Makes the line the last of the row. Its first line still tells its fields, unless this one may bring more. */
	extend(rows: Rows, row: number, flags: number, textStart: number): void {
		if (!this.#lines.isVerbatim || row < rows.count - 1 || startsWithDetail(this.#line.bytes, textStart)) {
			rows.layout[row] = NO_LAYOUT;
		}

		this.#cover(rows, row, flags);
	}

	#cover(rows: Rows, row: number, flags: number): void {
		const {copied, hasPriority} = this.#line;
		const {from, to, unfinished, scatteredPieces} = this.#lines;
		rows.end[row] = this.base + Math.min(to, this.#length);
		rows.flags[row]! |= flags | (copied || hasPriority ? OPAQUE : 0) | (unfinished ? PENDING : 0);
		// Rows whose lines alternate are all opaque: none is simply the text of its bytes.
		const alternates = row < rows.count - 1 || from < this.#coveredTo;
		for (let other = row; alternates && other < rows.count; other++) {
			rows.flags[other]! |= OPAQUE;
		}

		if (scatteredPieces !== undefined) {
			this.#coveredTo = Math.max(this.#coveredTo, to);
		}
	}

	/** As `extend`. Any line of a paragraph can give it its message, its level, its time or its client. */
	extendParagraph(rows: Rows, row: number, role: ParagraphRole): void {
		const line = this.#line;
		if (role === 'message') {
			this.#writeMessage(rows, row);
		} else if (role === 'rest of message') {
			rows.messageStart[row] = -1;
		}

		if (line.level < rows.level[row]!) {
			rows.level[row] = line.level;
			rows.flags[row] = (rows.flags[row]! & ~INFERRED) | (line.flags & INFERRED);
		}

		if (Number.isNaN(rows.time[row])) {
			rows.time[row] = line.time;
		}

		if (line.clientStart < 0) {
			rows.clientStart[row] = -1;
		}

		// Its fields have other names and units than the bytes spell.
		rows.layout[row] = NO_LAYOUT;
		this.#cover(rows, row, OPAQUE);
	}

	/** Makes the line's message that of the row, in place of the one in its first line. */
	replaceMessage(rows: Rows, row: number): void {
		rows.layout[row] = NO_LAYOUT;
		this.#writeMessage(rows, row);
	}

	#writeMessage(rows: Rows, row: number): void {
		const line = this.#line;
		rows.messageStart[row] = line.copied || line.messageStart < 0 ? -1 : this.base + line.messageStart;
		rows.messageEnd[row] = this.base + line.messageEnd;
	}

	#writeRequest(rows: Rows, row: number): void {
		const {clientStart, clientEnd, pathStart, pathEnd, status, copied} = this.#line;
		let isInBytes = clientStart >= 0 && !(copied && clientEnd > clientStart);
		if (status !== 0) {
			isInBytes &&= !copied && pathStart >= 0;
			rows.pathStart[row] = isInBytes ? this.base + pathStart : -1;
			rows.pathEnd[row] = this.base + pathEnd;
		}

		rows.clientStart[row] = isInBytes ? this.base + clientStart : -1;
		rows.clientEnd[row] = this.base + clientEnd;
	}
}

/** The line's own time is the more exact, but only its envelope's knows the zone and the year. */
export function timeOfRecord({time, zoned}: Line, {envelope}: Lines): number {
	const outer = envelope.time;
	// In the journal, as in syslog, the system's time counts.
	if (Number.isNaN(time) || envelope.app !== undefined) {
		return outer;
	}

	return zoned || Number.isNaN(outer) ? time : time + Math.round((outer - time) / QUARTER) * QUARTER;
}

/** Whether the text may be PostgreSQL's `DETAIL:  ` or the like, which becomes a field. */
function startsWithDetail(bytes: Buffer, start: number): boolean {
	return isCapital(bytes[start]!) && hasText(bytes, skipLetters(bytes, start), ':  ');
}
