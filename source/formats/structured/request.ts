import {WARN} from '../../records/levels.ts';
import {
	BACKSLASH,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	DASH,
	findByte,
	isDigit,
	numberAt,
	OPEN_SQUARE,
	QUESTION,
	SPACE,
	skipLetters,
} from '../bytes.ts';
import {refusedClientInValue, tellsOfRefusal} from '../known/programs/refused-client.ts';
import type {Line} from '../line.ts';
import {startOfPath, takeUrl} from '../requests/url.ts';
import type {BestValues} from './best-values.ts';
import {unescaped} from './escapes.ts';
import {clientKey, firstVagueClientKey, pathKey} from './keys.ts';
import {CLIENT, MESSAGE, METHOD, QUERY, STATUS, TARGET} from './roles.ts';

// source/kernel/wasm/pick.ts follows the same rules, and a property test holds the two equal.

/** Caddy gives every request this message, so the request itself is shown before it. */
export const ROUTINE_TEXT = 'handled request';

/** Whether the values are those of a request: a status, and a method and target, apart or as one request line. */
export function isRequest(line: Line, best: BestValues): boolean {
	return best.has(STATUS) && best.has(TARGET) && (best.has(METHOD) || endOfLeadingMethod(line, best) >= 0);
}

/** Gives the line its status and path. In a full parse it adds the request's fields, and returns `GET /cart 200`. */
export function takeRequest(line: Line, best: BestValues): string {
	const {bytes} = line;
	const methodEnd = endOfLeadingMethod(line, best);
	const start = methodEnd < 0 ? best.starts[TARGET]! : methodEnd + 1;
	const end = findByte(bytes, SPACE, start, best.ends[TARGET]!);
	const pathStart = startOfPath(bytes, start, end);
	const pathEnd = findByte(bytes, QUESTION, start, end);
	const escaped = best.escaped[TARGET] === 1;
	const plain =
		pathEnd > pathStart && !isDash(bytes, start, pathEnd) && findByte(bytes, BACKSLASH, start, pathEnd) === pathEnd;
	line.status = numberAt(bytes, best.starts[STATUS]!, best.ends[STATUS]!);
	line.pathStart = plain ? pathStart : -1;
	line.pathEnd = pathEnd;
	if (!line.wantsFields) {
		return '';
	}

	const text = (from: number, to: number): string => (escaped ? unescaped(line.slice(from, to)) : line.slice(from, to));
	const method = methodEnd < 0 ? best.text(line, METHOD) : line.slice(best.starts[TARGET]!, methodEnd);
	const status = String(line.status);
	addUnlessBlank(line, 'method', method);
	addUnlessBlank(line, 'path', takeUrl(line, text(start, end)));
	line.addField('status', status);
	// The field `path` has just lost its query, which no other field holds.
	if (best.keys[TARGET] === pathKey && pathEnd + 1 < end && !best.has(QUERY)) {
		line.addField('query', text(pathEnd + 1, end));
	}

	return [method, text(start, end), status].filter(part => part !== '').join(' ');
}

/** Gives the line its client, if it names one. Under another name than `client`, that is the bare address. */
export function takeClient(line: Line, best: BestValues, trustsVagueKey: boolean): void {
	const key = best.keys[CLIENT]!;
	if (!best.has(CLIENT) || (!trustsVagueKey && key >= firstVagueClientKey)) {
		return;
	}

	const {bytes} = line;
	line.clientStart = best.starts[CLIENT]!;
	line.clientEnd = best.ends[CLIENT]!;
	if (best.escaped[CLIENT] === 1) {
		line.clientStart = -1;
		addUnlessBlank(line, 'client', line.wantsFields ? best.text(line, CLIENT) : '');
		return;
	}

	if (isDash(bytes, line.clientStart, line.clientEnd)) {
		line.clientEnd = line.clientStart;
	} else if (key !== clientKey) {
		narrowToAddress(line);
	}

	if (line.wantsFields && line.clientEnd > line.clientStart) {
		line.addField('client', line.slice(line.clientStart, line.clientEnd));
	}
}

/** For a line with no key that is surely a client's. The message of a failed login or a refusal may name or imply one. */
export function takeRefusedClient(line: Line, best: BestValues): void {
	const start = best.starts[MESSAGE]!;
	const end = best.ends[MESSAGE]!;
	const found = refusedClientInValue(line.bytes, start, end);
	if (found) {
		[line.clientStart, line.clientEnd] = found;
		line.addField('client', line.slice(...found));
	} else if (best.has(CLIENT) && line.level <= WARN) {
		takeClient(line, best, tellsOfRefusal(line.bytes, start, end));
	}
}

/** Leaves out the proxies of `192.0.2.1, 192.0.2.9`, and the port of `192.0.2.1:5100` or `[2001:db8::1]:5100`. */
function narrowToAddress(line: Line): void {
	const {bytes, clientStart: start} = line;
	const end = findByte(bytes, COMMA, start + 1, line.clientEnd);
	const colon = findByte(bytes, COLON, start, end);
	const close = findByte(bytes, CLOSE_SQUARE, start, end);
	if (bytes[start] === OPEN_SQUARE && close < end) {
		line.clientStart = start + 1;
		line.clientEnd = close;
	} else {
		const hasPort = isDigit(bytes[start]!) && colon < end && findByte(bytes, COLON, colon + 1, end) === end;
		line.clientEnd = hasPort ? colon : end;
	}
}

/** The space after the method, where the target's value is a whole request line. Otherwise -1. */
function endOfLeadingMethod({bytes}: Line, best: BestValues): number {
	const start = best.starts[TARGET]!;
	const end = skipLetters(bytes, start);
	return end > start && end < best.ends[TARGET]! && bytes[end] === SPACE ? end : -1;
}

function isDash(bytes: Buffer, start: number, end: number): boolean {
	return end === start + 1 && bytes[start] === DASH;
}

function addUnlessBlank(line: Line, name: string, value: string): void {
	if (value !== '' && value !== '-') {
		line.addField(name, value);
	}
}
