import {ACCESS_LAYOUT, HEADER_LAYOUT, NO_LAYOUT} from '../../records/columns/layouts.ts';
import {CLOSED, HEADED, type Rows} from '../../records/rows.ts';
import {RECORD_LIMIT} from '../../records/types.ts';
import {NEWLINE, RETURN} from '../bytes.ts';
import type {Kernel} from '../fields/kernel.ts';
import {layoutOfFormat, layoutOfLine} from '../fields/layout.ts';
import {kernelOfScan, newlineAfter, skimInKernel} from '../fields/skim.ts';
import type {Format} from '../format.ts';
import type {Line} from '../line.ts';
import {needsAssembler} from './hints.ts';

type SkimmedRun = {
	readonly line: Line;
	readonly skim: Format['read'];
	readonly rows: Rows;
	readonly base: number;
	/** Finds the ends of the lines, where it is running. */
	readonly kernel: Kernel | undefined;
};

/** How many bytes are skimmed without the kernel before it is tried again. */
const REFUSED_STRETCH = 4096;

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
	const layout = layoutOfFormat(line.format);
	const kernel = from < limit ? kernelOfScan(line, base) : undefined;
	const run = {line, skim, rows, base, kernel};
	if (!kernel || layout === NO_LAYOUT || layout >= HEADER_LAYOUT) {
		return skimLines(run, from, limit);
	}

	kernel.host.clock = line.clock;
	const end = skimInKernel(kernel, layout, base + from, base + limit, rows) - base;
	// The line that the kernel has refused goes to the assembler, which then starts a new run. An access log may have
	// only such lines, as when each starts with a virtual host.
	const refusesLayout = layout === ACCESS_LAYOUT && end === from;
	return refusesLayout ? skimLines({...run, kernel: undefined}, from, Math.min(limit, from + REFUSED_STRETCH)) : end;
}

function skimLines({line, skim, rows, base, kernel}: SkimmedRun, from: number, limit: number): number {
	const {bytes, format} = line;
	const {start, end, level, time, flags, status, messageStart, messageEnd} = rows;
	let row = rows.count;
	let at = from;
	for (; row < start.length && at < limit; row++) {
		const newline = kernel ? newlineAfter(kernel, base + at) - base : bytes.indexOf(NEWLINE, at);
		const lineEnd = bytes[newline - 1] === RETURN ? newline - 1 : newline;
		if (newline < at || newline >= limit || lineEnd - at > RECORD_LIMIT || bytes[lineEnd - 1]! <= RETURN) {
			break;
		}

		line.start = at;
		line.end = lineEnd;
		line.clear(at);
		line.format = format;
		if (!skim(line, at) || ((line.flags & CLOSED) === 0 && needsAssembler(line))) {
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

/** Writes the layout, the client and the path of a request. To be called for every row, once its start is set. */
export function writeRequest(line: Line, rows: Rows, row: number, base: number): void {
	const {clientStart, clientEnd, copied} = line;
	let plain = clientStart >= 0 && !(copied && clientEnd > clientStart);
	if (line.status !== 0) {
		plain &&= !copied && line.pathStart >= 0;
		rows.pathStart[row] = plain ? base + line.pathStart : -1;
		rows.pathEnd[row] = base + line.pathEnd;
	}

	// A line that starts later than its row has an envelope before it.
	rows.layout[row] = rows.start[row] === base + line.start ? layoutOfLine(line) : NO_LAYOUT;
	rows.messageFields[row] = line.messageFields;
	rows.clientStart[row] = plain ? base + clientStart : -1;
	rows.clientEnd[row] = base + clientEnd;
}
