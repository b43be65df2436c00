import type {OnGuess} from '../types.ts';
import {BatchLines} from './batch-lines.ts';
import {batchKeyOf, isCompact} from './batch-opening.ts';
import type {LineConverter} from './converter.ts';
import {isJsonDocument, JsonLines} from './json-lines.ts';
import {findTableHeader, type TableHeader} from './table-header.ts';
import {TableLines} from './table-lines.ts';

/** A text whose records are not its lines. `lines` is any other text. */
export type Framing =
	| {readonly kind: 'lines' | 'json'}
	| {readonly kind: 'batch'; readonly key: string; readonly isCompact: boolean}
	| {readonly kind: 'table'; readonly header: TableHeader};

/** How many bytes decide. The head that is kept of a file has as many, so a file and a pipe are read alike. */
export const FRAMING_SAMPLE = 1024;

/** Up to the last line feed that stands outside quotes. */
const wholeRows = /^(?:[^"]|"[^"]*")*\n/;

/** How a text that starts with these bytes holds its records. Undefined if more bytes may come, and are needed to tell. */
export function framingOf(start: Buffer, mayGrow: boolean): Framing | undefined {
	const text = start.toString('latin1', 0, FRAMING_SAMPLE);
	const canWait = mayGrow && text.length < FRAMING_SAMPLE;
	const key = batchKeyOf(text, canWait);
	if (key !== false) {
		return key === undefined ? undefined : {kind: 'batch', key, isCompact: isCompact(text)};
	}

	const isJson = isJsonDocument(start);
	if (isJson || (isJson === undefined && canWait)) {
		return isJson ? {kind: 'json'} : undefined;
	}

	const header = findTableHeader(text, {canWait, isCut: text.length === FRAMING_SAMPLE});
	if (header !== false) {
		return header === undefined ? undefined : {kind: 'table', header};
	}

	return {kind: 'lines'};
}

/** If a file with this head is a table, its header and its whole rows before `end`. Otherwise nothing. */
export function startOfTable(head: Buffer, end: number): Buffer {
	const lines = framingOf(head, false)?.kind === 'table' ? head.toString('latin1', 0, end) : '';
	return head.subarray(0, wholeRows.exec(lines)?.[0].length ?? 0);
}

export function converterFor(framing: Framing, notice?: OnGuess): LineConverter | undefined {
	switch (framing.kind) {
		case 'table':
			return new TableLines(framing.header, notice);
		case 'batch':
			return new BatchLines(framing.key, framing.isCompact);
		case 'json': {
			const json = new JsonLines();
			return {convert: bytes => [json.convert(bytes)], end: () => []};
		}

		default:
			return undefined;
	}
}
