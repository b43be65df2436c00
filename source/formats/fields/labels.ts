import {kernelForRows, kernelHolding} from '../../kernel/kernel.ts';
import {OUTPUT} from '../../kernel/memory.ts';
import {endOfRows, type ScannedRows} from '../../records/columns/reader.ts';
import {isAllZero} from '../../records/rows.ts';
import {messageFieldsOf} from './message-fields.ts';

/**
 * A name in quotes or a bare one, and the sign after it: `"time taken":` or `took=`. Looking back from each sign is many
 * times quicker than trying each word. A sign after a digit is mostly part of a time.
 */
const label = /[=:](?<!\d.)(?<=(?:"([^"=:\n]{1,128}?)\\*"|(?<![\wµ.-])([\wµ.-]{1,128})["'\\]*) ?.)/g;

/** A cache of labels, for when the kernel is off. Each statistic asks about the same rows in turn. */
const labelsByRows = new WeakMap<ScannedRows, readonly string[]>();

/**
 * The names that the rows put before a value. Every field that a text line names is among them, with some that are none,
 * and maybe those of the lines around.
 */
export function labelsIn(scanned: ScannedRows): readonly string[] {
	return [...writtenLabels(scanned), ...patternLabels(scanned)];
}

/** Makes a test that spares a search of the bytes: it is true only where their labels are listed already, and none matches. */
export function lackOfLabel(pattern: RegExp): (scanned: ScannedRows) => boolean {
	let last = {labels: undefined as readonly string[] | undefined, lacks: false};
	return ({bytes}) => {
		const kernel = kernelHolding(bytes);
		const labels = kernel?.holds(bytes, 0, bytes.length) ? kernel.labels : undefined;
		if (labels !== last.labels) {
			last = {labels, lacks: labels?.some(label => pattern.test(label)) === false};
		}

		return last.lacks;
	};
}

function writtenLabels(scanned: ScannedRows): readonly string[] {
	const {bytes, rows} = scanned;
	const kernel = kernelForRows(scanned);
	if (!kernel) {
		const names = labelsByRows.get(scanned) ?? namesIn(bytes.toString('utf8', rows.start[0], endOfRows(scanned)));
		labelsByRows.set(scanned, names);
		return names;
	}

	// The kernel leaves little of the text but its labels. The screen and the reports ask about the same input in turn.
	const {run, inputStart, inputEnd} = kernel;
	kernel.labels ??= namesIn(kernel.bytes.toString('utf8', OUTPUT, OUTPUT + run.listLabels(inputStart, inputEnd)));
	return kernel.labels;
}

function namesIn(text: string): string[] {
	return [...new Set(Array.from(text.matchAll(label), ([, quoted, bare]) => quoted ?? bare!))];
}

/** A pattern, such as that of a known message, names fields that the line itself does not. */
function patternLabels({rows: {messageFields}, count}: ScannedRows): string[] {
	const numbers = new Set<number>();
	for (let row = isAllZero(messageFields, count) ? count : 0; row < count; row++) {
		if (messageFields[row] !== 0) {
			numbers.add(messageFields[row]!);
		}
	}

	return [...numbers].flatMap(number => messageFieldsOf(number)?.names ?? []);
}
