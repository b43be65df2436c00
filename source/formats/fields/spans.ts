import type {Column, NumberReader, Spans} from '../../records/columns/column.ts';
import {type Kernel, runningKernel} from './kernel.ts';
import * as memory from './memory.ts';

/** The different values among some spans, in the order in which they first come. Valid until the kernel is next used. */
export type SpanGroups = Spans & {
	/** Each row's place among them, or -1. */
	readonly places: Int32Array;
};

// Fewer rows do not pay for the copying.
const FEWEST_ROWS = 64;
const MOST_BYTES_A_ROW = 256;

/** Undefined where the kernel cannot take the spans, or they are too few. */
export function groupSpans(spans: Spans): SpanGroups | undefined {
	const loaded = loadSpans(spans);
	if (!loaded) {
		return undefined;
	}

	const {kernel, base} = loaded;
	const count = kernel.run.groupSpans(base, spans.count);
	return {...listedSpans(kernel, spans.bytes, count), places: kernel.words.subarray(memory.SPAN_ID / 4)};
}

/** Gives a column that has just been reset the routes of those paths that the kernel can fold. */
export function foldUsualPaths(paths: Column, routes: Column): void {
	const loaded = loadSpans(paths);
	if (loaded) {
		const {kernel, base} = loaded;
		const folded = kernel.bytes.subarray(memory.FOLDED, memory.FOLDED + kernel.run.foldPaths(base, paths.count));
		routes.copyFrom(listedSpans(kernel, folded, paths.count));
	}
}

export const readPlainNumbers: NumberReader = (spans, numbers, numberEnd) => {
	const loaded = loadSpans(spans);
	if (!loaded) {
		return undefined;
	}

	const {kernel, base} = loaded;
	const leftCount = kernel.run.readNumbers(base, spans.count);
	numbers.set(kernel.view(8, memory.NUMBERS, spans.count));
	numberEnd.set(kernel.view(4, memory.SPAN_END, spans.count));
	return kernel.words.subarray(memory.LEFT_ROWS / 4, memory.LEFT_ROWS / 4 + leftCount);
};

/** The spans that the kernel has just listed. */
export function listedSpans({words}: Kernel, bytes: Buffer, count: number): Spans {
	return {bytes, start: words.subarray(memory.SPAN_START / 4), end: words.subarray(memory.SPAN_END / 4), count};
}

/** Gives the kernel the spans, and their bytes unless those are its input. `base` is where it has the bytes. */
export function loadSpans({bytes, start, end, count}: Spans): {kernel: Kernel; base: number} | undefined {
	const kernel = runningKernel();
	if (!kernel || count < FEWEST_ROWS || count > memory.MOST_ROWS) {
		return undefined;
	}

	const isInput = kernel.holds(bytes, 0, bytes.length);
	if (!isInput && bytes.length > Math.min(count * MOST_BYTES_A_ROW, memory.MOST_COLUMN_BYTES)) {
		return undefined;
	}

	if (!isInput) {
		kernel.bytes.set(bytes, memory.OUTPUT);
	}

	kernel.words.set(start.subarray(0, count), memory.VALUE_START / 4);
	kernel.words.set(end.subarray(0, count), memory.VALUE_END / 4);
	return {kernel, base: isInput ? 0 : memory.OUTPUT};
}
