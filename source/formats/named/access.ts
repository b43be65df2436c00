import {
	BACKSLASH,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	DASH,
	findByte,
	findClosingQuote,
	isCapital,
	isDigit,
	OPEN_SQUARE,
	QUESTION,
	QUOTE,
	SPACE,
	skipBlanks,
	skipWord,
	ZERO,
} from '../bytes.ts';
import type {Format} from '../format.ts';
import {levelOfStatus} from '../level-words.ts';
import type {Line} from '../line.ts';
import {CLOSED} from '../rows.ts';
import {requestMessage} from '../web.ts';

const MOST_WORDS = 12;
// Where each word before the time starts, and then the time's bracket.
const words = new Int32Array(MOST_WORDS + 1);
const extra = /([A-Za-z_][\w.-]*)=(?:"((?:[^"\\]|\\.)*)"|(\S*))|"((?:[^"\\]|\\.)*)"|(\S+)/g;
const addresses = /^[\da-f:.]*[:.][\da-f:.]*[:.][\da-f]+(?:, ?[\w:.]+)*$/i;
const requestId = /^(?:[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;

/** The common and combined formats of Apache and nginx, with a virtual host before them or more fields after. */
export const access: Format = {
	name: 'access',
	fields: [
		'vhost',
		'client',
		'forwarded',
		'user',
		'method',
		'path',
		'query',
		'protocol',
		'status',
		'bytes',
		'referrer',
		'agent',
		'request_id',
		'extra',
	],
	samples: [
		{
			text: '192.0.2.1 - ann [01/Jan/2026:20:04:05 -0700] "GET /q?x=1 HTTP/1.1" 503 17 "https://example.org/" "curl/8"',
			time: '2026-01-02T03:04:05.000Z',
			level: 'error',
			message: 'GET /q?x=1 503',
			fields: {
				client: '192.0.2.1',
				user: 'ann',
				method: 'GET',
				path: '/q',
				query: 'x=1',
				protocol: 'HTTP/1.1',
				status: '503',
				bytes: '17',
				referrer: 'https://example.org/',
				agent: 'curl/8',
			},
		},
		{
			text: 'example.org:443 2001:db8::1, 192.0.2.9 - - [02/Jan/2026:03:04:05 +0000] "\\x16\\x03\\x01" 400 0 "-" "-" rt=0.002',
			time: '2026-01-02T03:04:05.000Z',
			level: 'warn',
			message: '\\x16\\x03\\x01 400',
			fields: {
				vhost: 'example.org:443',
				client: '2001:db8::1',
				forwarded: '2001:db8::1, 192.0.2.9',
				status: '400',
				bytes: '0',
				rt: '0.002',
			},
		},
	],
	read,
	skim: (line, start) =>
		isDigit(line.bytes[start]!) &&
		line.end - start > 20 &&
		line.bytes[start + 4] !== DASH &&
		line.bytes[start + 10] !== 84 &&
		read(line, start),
};

function read(line: Line, start: number): boolean {
	const {bytes, end} = line;
	let count = 0;
	let at = start;
	for (; bytes[at] !== OPEN_SQUARE || bytes[at + 1] === COLON || bytes[at + 5] === COLON; at++) {
		words[count++] = at;
		at = skipWord(bytes, at);
		if (bytes[at] !== SPACE || count === MOST_WORDS) {
			return false;
		}
	}

	words[count] = at;
	const timeEnd = line.recent.read(line, at + 1, CLOSE_SQUARE);
	// One more word may stand before the request: a host, or the time taken.
	const open =
		timeEnd < 0 || bytes[timeEnd] !== CLOSE_SQUARE || bytes[timeEnd + 1] !== SPACE
			? -1
			: findOpeningQuote(bytes, timeEnd + 2);
	if (open < 0) {
		return false;
	}

	const close = findRequestEnd(bytes, open, end);

	let methodEnd = open + 1;
	while (isCapital(bytes[methodEnd]!) || (bytes[methodEnd] === DASH && methodEnd > open + 1)) {
		methodEnd++;
	}

	const proper = methodEnd > open + 1 && bytes[methodEnd] === SPACE;
	if (close >= end || (!proper && count < 3)) {
		return false;
	}

	line.takeTime();
	line.status = (bytes[close + 2]! - ZERO) * 100 + (bytes[close + 3]! - ZERO) * 10 + bytes[close + 4]! - ZERO;
	line.level = levelOfStatus(line.status);
	line.flags |= CLOSED;
	line.messageStart = open + 1;
	line.messageEnd = close;
	const targetEnd = !proper ? open + 1 : endOfTarget(bytes, methodEnd, close);
	line.pathStart = proper ? methodEnd + 1 : targetEnd;
	line.pathEnd = findByte(bytes, QUESTION, line.pathStart, targetEnd);
	const client = findClient(line, count);
	if (line.detail !== undefined) {
		addFields(line, count, client, targetEnd);
	}

	return true;
}

function findOpeningQuote(bytes: Buffer, start: number): number {
	if (bytes[start] === QUOTE) {
		return start;
	}

	const end = skipWord(bytes, start);
	return bytes[end] === SPACE && bytes[end + 1] === QUOTE && !isCapital(bytes[start]!) ? end + 1 : -1;
}

/** The quote before the status, or `end`. A client can write quotes too, which not every server escapes. */
function findRequestEnd(bytes: Buffer, open: number, end: number): number {
	let close = bytes.indexOf(QUOTE, open + 1);
	if (close >= 0 && close < end && bytes[close - 1] === BACKSLASH) {
		close = findClosingQuote(bytes, open + 1, end);
	}

	while (close >= 0 && close < end && !isStatus(bytes, close + 1)) {
		close = findByte(bytes, QUOTE, close + 1, end);
	}

	return close < 0 ? end : close;
}

function isStatus(bytes: Buffer, at: number): boolean {
	return (
		bytes[at] === SPACE &&
		isDigit(bytes[at + 1]!) &&
		isDigit(bytes[at + 2]!) &&
		isDigit(bytes[at + 3]!) &&
		bytes[at + 4]! <= SPACE
	);
}

/** Where the target ends: before ` HTTP/1.1`, if that is there. */
function endOfTarget(bytes: Buffer, methodEnd: number, close: number): number {
	for (let at = close - 9; at < close - 5; at++) {
		if (at > methodEnd && bytes[at] === SPACE && bytes[at + 1] === 72 && bytes[at + 5] === 47) {
			return at;
		}
	}

	return close;
}

/** Sets the client's span and returns its place among the words. Of a list of proxies, the first is the client. */
function findClient(line: Line, count: number): number {
	const {bytes} = line;
	let client = count > 3 ? count - 3 : 0;
	// A user's name may hold spaces. The identity before it is a dash.
	for (let index = 1; index < count - 2; index++) {
		if (bytes[words[index]!] === DASH && bytes[words[index + 1]!] !== DASH) {
			client = index - 1;
			break;
		}
	}

	while (client > 0 && bytes[words[client]! - 2] === COMMA) {
		client--;
	}

	const quoted = bytes[words[client]!] === QUOTE;
	line.clientStart = words[client]! + Number(quoted);
	const wordEnd = count === 0 ? line.clientStart : words[client + 1]! - 1;
	line.clientEnd = findByte(
		bytes,
		COMMA,
		line.clientStart,
		quoted ? findByte(bytes, QUOTE, line.clientStart, wordEnd) : wordEnd,
	);
	if (line.clientEnd === line.clientStart + 1 && bytes[line.clientStart] === DASH) {
		line.clientEnd = line.clientStart;
	}

	return client;
}

function addFields(line: Line, count: number, client: number, targetEnd: number): void {
	const {bytes, messageStart, messageEnd, pathStart, pathEnd, status} = line;
	let last = client;
	while (last < count && bytes[words[last + 1]! - 2] === COMMA) {
		last++;
	}

	line.field('vhost', words[0]!, words[client]! - 1);
	line.field('client', line.clientStart, line.clientEnd);
	if (count > 0 && bytes[line.clientEnd] === COMMA) {
		line.field(
			'forwarded',
			line.clientStart,
			findByte(bytes, QUOTE, line.clientStart, words[Math.min(count, last + 1)]! - 1),
		);
	}

	line.field('user', words[Math.min(count, last + 2)]!, words[count]! - 1);
	const proper = pathStart > messageStart;
	const method = proper ? line.slice(messageStart, pathStart - 1) : '';
	if (proper) {
		line.addField('method', method);
		line.addField('path', line.slice(pathStart, pathEnd));
		line.field('query', pathEnd + 1, targetEnd);
		line.field('protocol', targetEnd + 1, messageEnd);
	}

	line.addField('status', String(status));
	line.detail!.message = requestMessage(method, line.slice(pathStart, proper ? targetEnd : messageEnd), status);
	const sizeStart = skipBlanks(bytes, messageEnd + 5);
	const sizeEnd = bytes[sizeStart] === QUOTE ? sizeStart : skipWord(bytes, sizeStart);
	line.field('bytes', sizeStart, sizeEnd);
	addTrailingFields(line, line.slice(sizeEnd, Math.min(line.end, sizeEnd + 16_384)));
}

function addTrailingFields(line: Line, text: string): void {
	const quotedNames = ['referrer', 'agent'];
	const others: string[] = [];
	for (const [, key, keyQuoted, keyPlain, quoted, plain] of text.matchAll(extra)) {
		const value = keyQuoted ?? keyPlain ?? quoted ?? plain!;
		const name =
			key ??
			(quoted === undefined ? undefined : (quotedNames.shift() ?? (addresses.test(value) ? 'forwarded' : undefined))) ??
			(requestId.test(value) ? 'request_id' : undefined);
		if (value !== '' && value !== '-') {
			if (name === undefined) {
				others.push(value);
			} else if (!reserved.has(name)) {
				line.addField(name, value);
			}
		}
	}

	if (others.length > 0) {
		line.addField('extra', others.join(' '));
	}
}

const reserved = new Set(['client', 'method', 'path', 'status']);
