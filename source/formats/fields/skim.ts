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

/**
 * Has the kernel scan a run of JSON or logfmt lines into the rows, and returns where the run ends. The offsets are those
 * of `line.bytes`, which lie at `base` in what the rows refer to. The kernel keeps the lines' fields for `Batch.column`.
 */
export function skimInKernel(
	line: Line,
	layout: number,
	from: number,
	limit: number,
	rows: Rows,
	base: number,
): number {
	const {scanned, bytes} = line;
	const isInPlace = scanned?.buffer === bytes.buffer && scanned.byteOffset + base === bytes.byteOffset;
	const kernel = isInPlace && from < limit ? kernelFor(scanned) : undefined;
	if (!kernel) {
		return from;
	}

	const {run} = kernel;
	kernel.host.clock = line.clock;
	const read = layout === JSON_LAYOUT ? run.readJsonLines : run.readLogfmtLines;
	const count = read(base + from, base + limit);
	if (count === 0) {
		return from;
	}

	copyLines(kernel, count, layout, rows);
	kernel.scannedEnd += count * LINE_SIZE;
	return rows.end[rows.count - 1]! - base;
}

function copyLines({words, doubles, scannedEnd}: Kernel, count: number, layout: number, rows: Rows): void {
	const first = rows.addMany(count);
	const {start, end, time, level, flags, status} = rows;
	const {messageStart, messageEnd, clientStart, clientEnd, pathStart, pathEnd} = rows;
	rows.layout.fill(layout, first, first + count);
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
