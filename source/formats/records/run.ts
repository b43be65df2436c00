import {HEADED, type Rows} from '../../records/rows.ts';
import {RECORD_LIMIT} from '../../records/types.ts';
import {NEWLINE, RETURN} from '../bytes.ts';
import type {Format} from '../format.ts';
import type {Line} from '../line.ts';

/**
 * Scans a run of ordinary lines of one format, each a record by itself, and returns where it ends. Nearly all lines of
 * a large log pass here, and are spared the search for envelopes, other formats and stacks, which takes as long as
 * reading them. `line` points at the source's own bytes, which hold no colour code before `limit`.
 */
export function scanRun(
	line: Line,
	from: number,
	limit: number,
	skim: Format['read'],
	rows: Rows,
	base: number,
): number {
	const {bytes} = line;
	const {start, end, level, time, flags, status, messageStart, messageEnd} = rows;
	let row = rows.count;
	let at = from;

	for (; row < start.length && at < limit; row++) {
		const newline = bytes.indexOf(NEWLINE, at);
		const lineEnd = bytes[newline - 1] === RETURN ? newline - 1 : newline;
		if (newline >= limit || lineEnd - at > RECORD_LIMIT || bytes[lineEnd - 1]! <= RETURN) {
			break;
		}

		line.start = at;
		line.end = lineEnd;
		line.clear(at);
		if (!skim(line, at)) {
			break;
		}

		start[row] = base + at;
		end[row] = base + newline + 1;
		level[row] = line.level;
		time[row] = line.time;
		flags[row] = line.flags | HEADED;
		status[row] = line.status;
		messageStart[row] = line.messageStart < 0 ? -1 : base + line.messageStart;
		messageEnd[row] = base + line.messageEnd;
		writeRequest(line, rows, row, base);
		at = newline + 1;
	}

	rows.count = row;
	return at;
}

/** Writes the client, which any record may have, and the path of a request. To be called for every row. */
export function writeRequest(line: Line, rows: Rows, row: number, base: number): void {
	const {clientStart, clientEnd, copied} = line;
	let plain = clientStart >= 0 && !(copied && clientEnd > clientStart);
	if (line.status !== 0) {
		plain &&= !copied && line.pathStart >= 0;
		rows.pathStart[row] = plain ? base + line.pathStart : -1;
		rows.pathEnd[row] = base + line.pathEnd;
	}

	rows.clientStart[row] = plain ? base + clientStart : -1;
	rows.clientEnd[row] = base + clientEnd;
}
