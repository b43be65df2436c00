import {INFERRED, OPAQUE, PENDING, type Rows} from '../../records/rows.ts';
import {MINUTE} from '../../support/duration.ts';
import type {Line} from '../line.ts';
import type {Lines} from './lines.ts';
import type {ParagraphRole} from './paragraphs.ts';
import {writeRequest} from './run.ts';

const QUARTER = 15 * MINUTE;

/** Writes what the current line says into the row of its record. */
export class RowWriter {
	/** Where the scanned bytes lie in what the rows refer to. */
	base = 0;
	/** The flags that every row of this stream has. */
	readonly streamFlags: number;
	readonly #line: Line;
	readonly #lines: Lines;
	#length = 0;
	/** Where the last piece ends of a line whose pieces have other lines between them. */
	#coveredTo = 0;

	constructor(line: Line, lines: Lines) {
		this.#line = line;
		this.#lines = lines;
		this.streamFlags = line.options.fields === undefined ? 0 : OPAQUE;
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
		rows.time[row] = lines.wrapper === undefined ? line.time : this.#wrappedTime();
		rows.flags[row] = this.streamFlags;
		rows.status[row] = line.status;
		this.writeMessage(rows, row);
		this.extend(rows, row, flags);
		writeRequest(line, rows, row, this.base);
		return row;
	}

	/** Makes the line the last of the row. */
	extend(rows: Rows, row: number, flags: number): void {
		const {from, to, unfinished, scatteredPieces} = this.#lines;
		rows.end[row] = this.base + Math.min(to, this.#length);
		rows.flags[row]! |= flags | (this.#line.copied ? OPAQUE : 0) | (unfinished ? PENDING : 0);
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
			this.writeMessage(rows, row);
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
		this.extend(rows, row, OPAQUE);
	}

	writeMessage(rows: Rows, row: number): void {
		const line = this.#line;
		rows.messageStart[row] = line.copied || line.messageStart < 0 ? -1 : this.base + line.messageStart;
		rows.messageEnd[row] = this.base + line.messageEnd;
	}

	/** The line's own time is the more exact, but only the container's knows the zone and the year. */
	#wrappedTime(): number {
		const {time, zoned} = this.#line;
		const {time: outer, app} = this.#lines.envelope;
		// In the journal, as in syslog, the system's time counts.
		if (Number.isNaN(time) || app !== undefined) {
			return outer;
		}

		return zoned || Number.isNaN(outer) ? time : time + Math.round((outer - time) / QUARTER) * QUARTER;
	}
}
