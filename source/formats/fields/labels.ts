import {endOfRows, type ScannedRows} from '../../records/columns/reader.ts';
import {isAllZero} from '../../records/rows.ts';
import {kernelFor} from './kernel.ts';
import {OUTPUT} from './memory.ts';
import {messageFieldsOf} from './message-fields.ts';

/** A name in quotes or a bare one, and the sign after it: `"time taken":` or `took=`. */
const label = /(?:"([^"=:\n]{1,128}?)\\*"|(?<![\wµ.-])([\wµ.-]{1,128})["'\\]*) ?[=:]/g;

let latest: {readonly scanned: ScannedRows; readonly labels: readonly string[]} | undefined;

/** The names that the rows put before a value. Every field that a text line names is among them, with some that are none. */
export function labelsIn(scanned: ScannedRows): readonly string[] {
	if (latest?.scanned !== scanned) {
		latest = {scanned, labels: [...new Set([...writtenLabels(scanned), ...patternLabels(scanned)])]};
	}

	return latest.labels;
}

function writtenLabels(scanned: ScannedRows): string[] {
	const [start, end] = [scanned.rows.start[0]!, endOfRows(scanned)];
	const kernel = kernelFor(scanned.bytes, start, end);
	// The kernel leaves little of the text but its labels.
	const text = kernel
		? kernel.bytes.toString('utf8', OUTPUT, OUTPUT + kernel.run.listLabels(start, end))
		: scanned.bytes.toString('utf8', start, end);
	return Array.from(text.matchAll(label), ([, quoted, bare]) => quoted ?? bare!);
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
