import {CLOSED, OPAQUE} from '../records/rows.ts';
import {COMMA, DASH, findByte, isCapital, QUESTION, SLASH, SPACE, ZERO} from './bytes.ts';
import {levelOfStatus} from './level-words.ts';
import type {Line} from './line.ts';

export type WebRequest = {
	/** Empty where the request line was junk. */
	readonly method: string;
	readonly target: string;
	readonly status: number;
	readonly client: string;
	readonly remark?: string;
};

/** Makes the line a web record, from its request line as the client sent it and the three digits at `statusAt`. */
export function takeRequestLine(line: Line, start: number, end: number, statusAt: number): void {
	const {bytes} = line;
	const status = (bytes[statusAt]! - ZERO) * 100 + (bytes[statusAt + 1]! - ZERO) * 10 + bytes[statusAt + 2]! - ZERO;
	const methodEnd = endOfMethod(bytes, start);
	const proper = methodEnd >= 0 && methodEnd < end;
	const pathStart = proper ? methodEnd + 1 : start;
	const targetEnd = proper ? endOfTarget(bytes, methodEnd, end) : end;
	line.status = status;
	line.level = levelOfStatus(status);
	line.flags |= CLOSED;
	line.messageStart = start;
	line.messageEnd = end;
	line.pathStart = pathStart;
	line.pathEnd = proper ? findByte(bytes, QUESTION, pathStart, targetEnd) : start;
	if (line.detail === undefined) {
		return;
	}

	const method = proper ? line.slice(start, methodEnd) : '';
	if (proper) {
		line.addField('method', method);
		line.addField('path', line.slice(pathStart, line.pathEnd));
		line.field('query', line.pathEnd + 1, targetEnd);
		line.field('protocol', targetEnd + 1, end);
	}

	line.addField('status', String(status));
	line.detail.message = requestMessage(method, line.slice(pathStart, targetEnd), status);
}

/** Of a list of addresses, the first is the client, and the others are proxies. */
export function takeClient(line: Line, start: number, end: number): void {
	const comma = findByte(line.bytes, COMMA, start, end);
	line.clientStart = start;
	line.clientEnd = comma === start + 1 && line.bytes[start] === DASH ? start : comma;
	line.field('client', start, comma);
	if (comma < end) {
		line.field('forwarded', start, end);
	}
}

/** The space after the method that starts here, or -1. */
export function endOfMethod(bytes: Buffer, start: number): number {
	let at = start;
	while (isCapital(bytes[at]!) || (bytes[at] === DASH && at > start)) {
		at++;
	}

	return at > start && bytes[at] === SPACE ? at : -1;
}

/** Makes the line a web record, where the request is not written in one piece. Its spans come from the full parse. */
export function setRequest(line: Line, {method, target, status, client, remark = ''}: WebRequest): void {
	line.status = status;
	line.messageStart = -1;
	line.pathStart = -1;
	line.flags |= OPAQUE;
	if (line.detail !== undefined) {
		line.detail.message = requestMessage(method, target, status) + remark;
		const path = method === '' ? '' : target.split('?', 1)[0]!;
		for (const [name, value] of Object.entries({client, method, path, status: String(status)})) {
			if (value !== '' && value !== '-') {
				line.addField(name, value);
			}
		}
	}
}

function requestMessage(method: string, target: string, status: number): string {
	return [method, target, status].filter(part => part !== '').join(' ');
}

/** Before ` HTTP/1.1`, if that is there. */
function endOfTarget(bytes: Buffer, methodEnd: number, end: number): number {
	for (let at = end - 9; at < end - 5; at++) {
		if (at > methodEnd && bytes[at] === SPACE && bytes[at + 1] === 72 && bytes[at + 5] === SLASH) {
			return at;
		}
	}

	return end;
}
