import {levels} from '../../records/levels.ts';
import {INFERRED, Rows} from '../../records/rows.ts';
import {type LogRecord, RECORD_LIMIT} from '../../records/types.ts';
import {beforeLineEnd} from '../bytes.ts';
import type {Line, ParsedParts} from '../line.ts';
import {decodeText, withoutColours} from '../text.ts';
import type {Assembler} from './assembler.ts';
import type {Lines} from './lines.ts';

const rows = new Rows(4);

/** Decodes one record, by scanning it again with everything kept. */
export function decodeRecord(bytes: Buffer, line: Line, lines: Lines, assembler: Assembler): LogRecord {
	const fields: Record<string, string> = Object.create(null);
	let body: string[] = [];
	let message = '';
	let format = 'plain';
	let count = 0;
	let repeats: number | undefined;
	let madeOfFields: boolean | undefined;
	line.detail = {fields: []};
	try {
		assembler.scan(bytes, 0, rows, (givesMessage, ownHeader) => {
			const detail = line.detail as ParsedParts;
			if (count === 0 || givesMessage) {
				const text = count === 0 || ownHeader ? detail.message : undefined;
				message = text ?? line.slice(line.messageStart, line.messageEnd);
				madeOfFields = count === 0 && detail.madeOfFields;
			}

			if (count === 0) {
				const {wrapper, envelope} = lines;
				format = wrapper?.name ?? line.format;
				body = detail.body ?? [];
				repeats = detail.repeats;
				for (const [name, value] of wrapper
					? [[envelope.field, envelope.origin] as const, ...detail.fields]
					: detail.fields) {
					fields[name] = value;
				}
			} else if (!(count === 1 && givesMessage)) {
				body.push(line.slice(line.start, line.end));
			}

			count++;
			line.detail = {fields: []};
		});
	} finally {
		line.detail = undefined;
	}

	const start = rows.count === 0 ? 0 : rows.start[0]!;
	const end = beforeLineEnd(bytes, start, bytes.length);
	const time = count === 0 || Number.isNaN(rows.time[0]) ? null : rows.time[0]!;
	const raw = rawText(bytes, start, Math.min(end, start + RECORD_LIMIT));
	return {
		time,
		level: count === 0 ? 'none' : levels[rows.level[0]!]!,
		message,
		fields,
		raw,
		body,
		format,
		cut: end - start > RECORD_LIMIT,
		...(count > 0 && (rows.flags[0]! & INFERRED) !== 0 && {inferred: true}),
		...(repeats !== undefined && {repeats}),
		...(madeOfFields && {madeOfFields}),
	};
}

function rawText(bytes: Buffer, start: number, end: number): string {
	const text = withoutColours(decodeText(bytes, start, end));
	const untidy = (text.includes('\n') && /[\r\0\ufeff]/.test(text)) || text.endsWith('\r');
	return untidy ? text.split('\n').map(trimLine).join('\n') : text;
}

function trimLine(text: string): string {
	let end = text.length;
	while (text[end - 1] === '\r') {
		end--;
	}

	return text.slice(0, end).replace(/^[\0\ufeff]+/, '');
}
