import {ACCESS_LAYOUT, JSON_LAYOUT} from '../../records/columns/layouts.ts';
import type {Rows} from '../../records/rows.ts';
import type {Line} from '../line.ts';
import {type Kernel, kernelFor} from './kernel.ts';
import {
	LINE_CLIENT_END,
	LINE_CLIENT_START,
	LINE_END,
	LINE_ENDS,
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

/**
 * Has the kernel scan a run of JSON, logfmt or access lines into the rows, and returns where the run ends. It keeps the
 * fields of the first two kinds for `Batch.column`.
 */
export function skimInKernel(kernel: Kernel, layout: number, from: number, limit: number, rows: Rows): number {
	const {run} = kernel;
	const readStructured = layout === JSON_LAYOUT ? run.readJsonLines : run.readLogfmtLines;
	const count = layout === ACCESS_LAYOUT ? run.readAccessLines(from, limit) : readStructured(from, limit);
	if (count === 0) {
		return from;
	}

	copyLines(kernel, count, layout, rows);
	kernel.scannedEnd += layout === ACCESS_LAYOUT ? 0 : count * LINE_SIZE;
	return rows.end[rows.count - 1]!;
}

/** The first newline from `start` on, or -1. Lines must be asked for in order. */
export function newlineAfter(kernel: Kernel, start: number): number {
	const {words} = kernel;
	let entry = kernel.nextLineEnd;
	while (entry < kernel.lineEndsEnd && words[entry]! < start) {
		entry++;
	}

	if (entry >= kernel.lineEndsEnd) {
		entry = LINE_ENDS / 4;
		kernel.lineEndsEnd = entry + kernel.run.listLineEnds(start, kernel.input!.length);
	}

	kernel.nextLineEnd = entry;
	return entry < kernel.lineEndsEnd ? words[entry]! : -1;
}

function copyLines({words, doubles, scannedEnd}: Kernel, count: number, layout: number, rows: Rows): void {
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
