import {endOfRows, type ScannedRows} from '../../records/columns/reader.ts';
import {kernelFor} from './kernel.ts';
import {OUTPUT} from './memory.ts';
import {messageFieldsOf} from './message-fields.ts';

let latest: {readonly scanned: ScannedRows; readonly labels: string} | undefined;

/**
 * Text that holds every name that the rows put before a value, with its sign, as in `took=` or `"path":`. It has one
 * character for each byte, and is short where the kernel runs.
 */
export function labelsIn(scanned: ScannedRows): string {
	if (latest?.scanned !== scanned) {
		latest = {scanned, labels: `${writtenLabels(scanned)} ${patternLabels(scanned)}`};
	}

	return latest.labels;
}

function writtenLabels(scanned: ScannedRows): string {
	const [start, end] = [scanned.rows.start[0]!, endOfRows(scanned)];
	const kernel = kernelFor(scanned.bytes, start, end);
	return kernel
		? kernel.bytes.toString('latin1', OUTPUT, OUTPUT + kernel.run.listLabels(start, end))
		: scanned.bytes.toString('latin1', start, end);
}

/** A pattern, such as that of a known message, names fields that the line itself does not. */
function patternLabels({rows: {messageFields}, count}: ScannedRows): string {
	const numbers = new Set<number>();
	for (let row = 0; row < count; row++) {
		if (messageFields[row] !== 0) {
			numbers.add(messageFields[row]!);
		}
	}

	const names = [...numbers].flatMap(number => messageFieldsOf(number)?.names ?? []);
	return names.map(name => `${name}=`).join('');
}
