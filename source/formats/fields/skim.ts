import {JSON_LAYOUT} from '../../records/columns/layouts.ts';
import type {Rows} from '../../records/rows.ts';
import type {Line} from '../line.ts';
import {type Kernel, kernelFor} from './kernel.ts';
import {
	LINE_CLIENT_END,
	LINE_CLIENT_START,
	LINE_END,
	LINE_FLAGS,
	LINE_LEVEL,
	LINE_MESSAGE_END,
	LINE_MESSAGE_START,
	LINE_PATH_END,
	LINE_PATH_START,
	LINE_SIZE,
	LINE_START,
	LINE_STATUS,
} from './memory.ts';

/** The kernel with the bytes that are being scanned, where `line.bytes` are those at `base`. */
export function kernelOfScan({scanned, bytes}: Line, base: number): Kernel | undefined {
	const isInPlace = scanned?.buffer === bytes.buffer && scanned.byteOffset + base === bytes.byteOffset;
	return isInPlace ? kernelFor(scanned) : undefined;
}

/** Adds a run of JSON or logfmt lines to the rows, and returns how many. The kernel keeps their fields for columns. */
export function skimStructured(kernel: Kernel, layout: number, from: number, limit: number, rows: Rows): number {
	const {run} = kernel;
	const count = layout === JSON_LAYOUT ? run.readJsonLines(from, limit) : run.readLogfmtLines(from, limit);
	copyLines(kernel, count, layout, rows);
	kernel.scannedEnd += count * LINE_SIZE;
	return count;
}

/** Adds the lines that the kernel has just read to the rows. */
export function copyLines({words, doubles, scannedEnd}: Kernel, count: number, layout: number, rows: Rows): void {
	const first = rows.addMany(count);
	const {start, end, time, level, flags, status} = rows;
	const {messageStart, messageEnd, clientStart, clientEnd, pathStart, pathEnd} = rows;
	rows.layout.fill(layout, first, first + count);
	rows.messageFields.fill(0, first, first + count);
	for (let row = first, line = scannedEnd / 4; row < first + count; row++, line += LINE_SIZE / 4) {
		time[row] = doubles[line >> 1]!;
		start[row] = words[line + LINE_START]!;
		end[row] = words[line + LINE_END]!;
		level[row] = words[line + LINE_LEVEL]!;
		flags[row] = words[line + LINE_FLAGS]!;
		status[row] = words[line + LINE_STATUS]!;
		messageStart[row] = words[line + LINE_MESSAGE_START]!;
		messageEnd[row] = words[line + LINE_MESSAGE_END]!;
		clientStart[row] = words[line + LINE_CLIENT_START]!;
		clientEnd[row] = words[line + LINE_CLIENT_END]!;
		pathStart[row] = words[line + LINE_PATH_START]!;
		pathEnd[row] = words[line + LINE_PATH_END]!;
	}
}
