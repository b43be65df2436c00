import {expect, vi} from 'vitest';
import {OPEN_CURLY} from '../../source/formats/bytes.ts';
import {printJsonRows} from '../../source/formats/fields/print-json.ts';
import {Lines} from '../../source/formats/records/lines.ts';
import {INPUT_SIZE} from '../../source/kernel/memory.ts';
import {Batch} from '../../source/records/batch.ts';
import {allFields, fieldOf} from '../../source/records/columns/fields.ts';
import {FIRST_ENDING} from '../../source/records/columns/layouts.ts';
import {toJson} from '../../source/records/json.ts';
import {cleanJson} from '../../source/support/clean.ts';
import {readerFor, scan} from './read.ts';

const FACTS = ['start', 'end', 'level', 'time', 'flags', 'status', 'messageFields'];
const tooLargeForKernel = Buffer.alloc(INPUT_SIZE + 1);

/** A fixed seed and number of runs. For a longer search: FUZZ_RUNS=100000 FUZZ_SEED=7 */
export function fuzzSettings(runs: number) {
	return {seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? runs)};
}

export const each = (batch, read) => Array.from({length: batch.count}, (_, row) => read(row));
// A half of a surrogate pair has no UTF-8.
const wellFormed = text => text && Buffer.from(text).toString();

/** A span is given as its text, or as undefined where the row leaves that to a parse. */
function spansOf(bytes, rows, row) {
	const textOf = name => {
		const [start, end] = [rows[`${name}Start`][row], rows[`${name}End`][row]];
		return start < 0 ? undefined : bytes.toString('latin1', start, end);
	};

	return {message: textOf('message'), client: textOf('client'), path: rows.status[row] === 0 ? '' : textOf('path')};
}

export function expectRowsAsRead(bytes) {
	bytes.copy(tooLargeForKernel);
	const readers = [readerFor(bytes), readerFor(bytes)];
	const expected = scan(readers[0], tooLargeForKernel, 0, bytes.length);
	const rows = scan(readers[1], bytes);
	// Only the kernel marks a message that has fields after it.
	rows.messageFields.set(rows.messageFields.map(number => (number < FIRST_ENDING ? number : 0)));
	const factsOf = from => each(from, row => FACTS.map(name => from[name][row]));
	expect(factsOf(rows)).toEqual(factsOf(expected));
	expect(readers[1].format).toBe(readers[0].format);
	for (let row = 0; row < rows.count; row++) {
		const found = spansOf(bytes, rows, row);
		const read = spansOf(bytes, expected, row);
		if (bytes[rows.start[row]] !== OPEN_CURLY || read.message !== undefined) {
			expect(found).toEqual(read);
		} else if (rows.status[row] === 0 && found.message !== undefined) {
			// Only the kernel finds a span inside a JSON envelope.
			const {message, fields} = readers[0].parse(bytes, rows.start[row], rows.end[row]);
			expect(Buffer.from(found.message, 'latin1').toString()).toBe(message);
			const client = fields.client === '-' ? '' : (fields.client ?? '');
			expect(found.client ?? client).toBe(client);
		}
	}
}

export function expectPrintedAsParsed(batch) {
	const lineOf = row => `${cleanJson(toJson(batch.source, batch.record(row)))}\n`;
	const parts = [];
	printJsonRows(batch, {lines: lines => parts.push(lines.toString()), row: row => parts.push(lineOf(row))});
	expect(parts.join('')).toBe(each(batch, lineOf).join(''));
}

export function expectColumnsAsParsed(batch) {
	const records = each(batch, row => batch.record(row));
	const names = new Set(records.flatMap(record => allFields(record).map(([name]) => name)));
	expect(new Set(batch.fieldNames())).toEqual(names);
	names.delete('source');
	for (const name of [...names, 'message', 'level', 'time', 'absent']) {
		const expected = records.map(record => wellFormed(fieldOf(record, name)));
		expect([name, each(batch, row => batch.column(name).text(row))]).toEqual([name, expected]);
		expect([name, each(batch, row => wellFormed(batch.value(row, name)))]).toEqual([name, expected]);
	}
}

export const batchOf = (bytes: Buffer) => Batch.scan({source: 'app.log', live: false, reader: readerFor(bytes)}, bytes);

/** In a second scan, when the heads are known. */
export function linesLeftToReaders(batch: Batch): number {
	const takeLine = vi.spyOn(Lines.prototype, 'next');
	Batch.scan(batch, batch.bytes);
	const linesRead = takeLine.mock.calls.length;
	takeLine.mockRestore();
	return linesRead;
}
