// Picks a line's time, level, message and request, by the rules of structured/picker.ts and structured/request.ts.
// It refuses what is rare, and a property test holds the rest equal.

import {
	CLIENT_NAME,
	ESCAPED_MESSAGE,
	ESCAPED_VALUE,
	FIELD_SIZE,
	METHOD_NAME,
	NAME_BITS,
	NO_MESSAGE,
	PATH_NAME,
	PLAIN_MESSAGE,
	QUERY_NAME,
	REQUEST_MESSAGE,
	ROUTINE_MESSAGE,
	STATUS_NAME,
	URL_NAME,
	VHOST_NAME,
} from '../memory';
import {
	CLIENT,
	DATE,
	LEVEL,
	MESSAGE,
	METHOD,
	PROGRAM,
	QUERY,
	RANK_BITS,
	ROLES,
	STACK,
	STATUS,
	TAGS,
	TARGET,
	TIME,
	ZONE,
} from '../../formats/structured/roles';
import {
	areEqual,
	BACKSLASH,
	byteAt,
	CLOSE_SQUARE,
	COLON,
	COMMA,
	findByte,
	firstBytes,
	isDash,
	isDigit,
	isLetter,
	mix,
	OPEN_SQUARE,
	QUESTION,
	SLASH,
	SPACE,
	skipSpaces,
	ZERO,
} from './bytes';
import {findRefusedClient, readLevel, readTags, tellsOfRefusal} from './host';
import {mayHoldAddress, mayHoldLiteral} from './known-messages';
import {addField, Field, fieldAt, IndexedLine} from './lines';
import {ERROR, INFO, NONE, OPAQUE, OWN_MESSAGE, STACKED, WARN} from './records';
import {timeIsZoned, timeOf} from './times';

/** The key of a field that has no role. */
export const NO_KEY = ROLES << RANK_BITS;
export const HANDLED_REQUEST = memory.data<u8>([104, 97, 110, 100, 108, 101, 100, 32, 114, 101, 113, 117, 101, 115, 116, 34]);

const AT_SIGN = 64;
/** The bytes of "://", ":443" and ":80". */
const AFTER_SCHEME = 0x2f2f3a;
const PORT_443: u32 = 0x3334343a;
const PORT_80: u32 = 0x30383a;

const UNSET = i32.MAX_VALUE;
/** By role, the lowest `Field.key` of the line. */
const BEST = memory.data(16 * 4, 16);
const LEVEL_SLOTS = 256;
const LEVEL_SLOT_SIZE = 32;
/** The host's answers on levels: the value, then the name and program key, then the level. */
const LEVELS = memory.data(LEVEL_SLOTS * LEVEL_SLOT_SIZE, 16);

// Those of structured/keys.ts.
let pathKey = 0;
let clientKey = 0;
let elasticTimeKey = 0;
let compactTimeKey = 0;
let firstErrorKey = 0;
let firstVagueClientKey = 0;

export function setSpecialKeys(path: i32, client: i32, elastic: i32, compact: i32, error: i32, vagueClient: i32): void {
	pathKey = path;
	clientKey = client;
	elasticTimeKey = elastic;
	compactTimeKey = compact;
	firstErrorKey = error;
	firstVagueClientKey = vagueClient;
}

export function forgetLevels(): void {
	memory.fill(LEVELS, 0, LEVEL_SLOTS * LEVEL_SLOT_SIZE);
}

@inline
export function clearOffers(): void {
	const unset = i32x4.splat(UNSET);
	v128.store(BEST, unset);
	v128.store(BEST, unset, 16);
	v128.store(BEST, unset, 32);
	v128.store(BEST, unset, 48);
}

/** Writes a field and offers it to its role, with no branch: keys come in any order, so none could be foreseen. */
@inline
export function offerField(address: i32, place: i32, name: i32, rankedKey: i32, start: i32, end: i32): void {
	const key = (select(rankedKey, NO_KEY, end > start) << 16) | place;
	const field = fieldAt(address);
	field.name = name;
	field.key = key;
	field.start = start;
	field.end = end;
	const best = BEST + (key >> (16 + RANK_BITS)) * 4;
	store<i32>(best, min(load<i32>(best), key));
}

@inline
export function has(role: i32): bool {
	return load<i32>(BEST + role * 4) != UNSET;
}

@inline
function keyOf(role: i32): i32 {
	return load<i32>(BEST + role * 4) >> 16;
}

@inline
function best(line: IndexedLine, role: i32): Field {
	return fieldAt(line.fields + (load<i32>(BEST + role * 4) & 0xffff));
}

@inline
function isEscaped(field: Field): bool {
	return (field.name & ESCAPED_VALUE) != 0;
}

/** The best value of a role has turned out to be none of its kind, so the next best takes its place. */
function dropBest(line: IndexedLine, role: i32): void {
	const dropped = load<i32>(BEST + role * 4);
	let next = UNSET;
	for (let address = line.fields; address < line.fieldsEnd; address += FIELD_SIZE) {
		const key = fieldAt(address).key;
		if (key > dropped && key >> (16 + RANK_BITS) == role) {
			next = min(next, key);
		}
	}

	store<i32>(BEST + role * 4, next);
}

/** Fills the line from the fields that were offered. False when it is left to the readers in TypeScript. */
export function pick(line: IndexedLine): bool {
	if (!pickTime(line) || !pickLevel(line)) {
		return false;
	}

	const isRequest = findRequest(line);
	line.flags |= has(STACK) ? STACKED : 0;
	line.clientStart = 0;
	line.clientEnd = 0;
	pickMessage(line, isRequest);
	if (!isRequest && keyOf(MESSAGE) < firstErrorKey && keyOf(CLIENT) >= firstVagueClientKey) {
		return pickRefusedClient(line, best(line, MESSAGE));
	}

	return pickClient(line, isRequest) && (!isRequest || pickRequest(line));
}

/** For keys that only add to a line of text, which has its own time, level and message. */
export function pickRequestAndClient(line: IndexedLine): bool {
	const isRequest = findRequest(line);
	return pickClient(line, isRequest) && (!isRequest || pickRequest(line));
}

@inline
function findRequest(line: IndexedLine): bool {
	while (has(STATUS) && !isStatus(best(line, STATUS))) {
		dropBest(line, STATUS);
	}

	line.status = 0;
	return has(STATUS) && has(TARGET) && (has(METHOD) || endOfLeadingMethod(best(line, TARGET)) >= 0);
}

@inline
function pickTime(line: IndexedLine): bool {
	line.time = NaN;
	while (has(TIME)) {
		const field = best(line, TIME);
		const time = isEscaped(field) ? Infinity : timeOf(field.start, field.end);
		if (!isNaN(time)) {
			line.time = time;
			field.name = 0;
			return isFinite(time) && (timeIsZoned || !has(ZONE));
		}

		dropBest(line, TIME);
	}

	if (has(DATE)) {
		const field = best(line, DATE);
		line.time = isEscaped(field) ? Infinity : timeOf(field.start, field.end);
	}

	return line.time != Infinity;
}

@inline
function pickLevel(line: IndexedLine): bool {
	while (has(LEVEL)) {
		const field = best(line, LEVEL);
		if (isEscaped(field)) {
			return false;
		}

		line.level = levelOf(field);
		if (line.level != NONE) {
			field.name = 0;
			return true;
		}

		dropBest(line, LEVEL);
	}

	if (has(TAGS) && keyOf(TIME) == elasticTimeKey) {
		line.level = readTags(best(line, TAGS).start, best(line, TAGS).end);
	} else {
		line.level = keyOf(TIME) == compactTimeKey ? INFO : NONE;
	}

	return true;
}

@inline
function levelOf(field: Field): i32 {
	const programKey = has(PROGRAM) ? keyOf(PROGRAM) : -1;
	const length = field.end - field.start;
	if (length > 16) {
		return readLevel(field.name & NAME_BITS, programKey, field.start, field.end);
	}

	const value = firstBytes(field.start, length);
	const tag = field.name | (programKey << 20);
	const slot = LEVELS + <i32>(mix(<u64>tag << 32, value) >> 56) * LEVEL_SLOT_SIZE;
	if (load<i32>(slot, 16) != tag || !areEqual(v128.load(slot), value)) {
		v128.store(slot, value);
		store<i32>(slot, tag, 16);
		store<i32>(slot, readLevel(field.name & NAME_BITS, programKey, field.start, field.end), 20);
	}

	return load<i32>(slot, 20);
}

@inline
function pickMessage(line: IndexedLine, isRequest: bool): void {
	line.messageStart = -1;
	line.messageKind = isRequest ? REQUEST_MESSAGE : NO_MESSAGE;
	if (keyOf(MESSAGE) >= firstErrorKey) {
		line.flags |= OPAQUE;
		return;
	}

	const field = best(line, MESSAGE);
	line.textStart = field.start;
	line.textEnd = field.end;
	if (isRequest && areEqual(v128.load(field.start), v128.load(HANDLED_REQUEST))) {
		line.messageKind |= ROUTINE_MESSAGE;
		line.flags |= OPAQUE;
	} else if (isEscaped(field)) {
		line.messageKind = ESCAPED_MESSAGE;
	} else {
		line.textStart = min(skipSpaces(field.start), field.end);
		while (line.textEnd > line.textStart && byteAt(line.textEnd - 1) == SPACE) {
			line.textEnd--;
		}

		line.messageKind = PLAIN_MESSAGE;
		line.messageStart = line.textStart;
		line.messageEnd = line.textEnd;
	}

	field.name = 0;
}

@inline
function pickClient(line: IndexedLine, trustsVagueKey: bool): bool {
	if (!has(CLIENT) || (!trustsVagueKey && keyOf(CLIENT) >= firstVagueClientKey)) {
		return true;
	}

	const field = best(line, CLIENT);
	line.clientStart = field.start;
	line.clientEnd = field.end;
	if (isDash(field.start, field.end)) {
		line.clientEnd = field.start;
	} else if (keyOf(CLIENT) != clientKey) {
		narrowToAddress(line);
	}

	if (line.clientEnd > line.clientStart) {
		addField(line, CLIENT_NAME, line.clientStart, line.clientEnd);
	}

	return !isEscaped(field);
}

@inline
function pickRefusedClient(line: IndexedLine, message: Field): bool {
	const start = message.start;
	const end = message.end;
	const found = mayHoldAddress(start, end) && mayHoldLiteral(start, end) ? findRefusedClient(start, end) : 0;
	if (found != 0) {
		line.clientStart = start + (found >> 16);
		line.clientEnd = line.clientStart + (found & 0xffff);
		addField(line, CLIENT_NAME, line.clientStart, line.clientEnd);
		return true;
	}

	return !has(CLIENT) || line.level > WARN || pickClient(line, mayHoldLiteral(start, end) && tellsOfRefusal(start, end));
}

function narrowToAddress(line: IndexedLine): void {
	const start = line.clientStart;
	const end = findByte(COMMA, start + 1, line.clientEnd);
	if (byteAt(start) == OPEN_SQUARE && findByte(CLOSE_SQUARE, start, end) < end) {
		line.clientStart = start + 1;
		line.clientEnd = findByte(CLOSE_SQUARE, start, end);
	} else {
		const colon = findByte(COLON, start, end);
		const hasPort = isDigit(byteAt(start)) && colon < end && findByte(COLON, colon + 1, end) == end;
		line.clientEnd = hasPort ? colon : end;
	}
}

function pickRequest(line: IndexedLine): bool {
	const target = best(line, TARGET);
	const leadingMethodEnd = endOfLeadingMethod(target);
	const start = leadingMethodEnd < 0 ? target.start : leadingMethodEnd + 1;
	const end = findByte(SPACE, start, target.end);
	const pathEnd = findByte(QUESTION, start, end);
	line.methodStart = leadingMethodEnd < 0 ? best(line, METHOD).start : target.start;
	line.methodEnd = leadingMethodEnd < 0 ? best(line, METHOD).end : leadingMethodEnd;
	const pathStart = startOfPath(start, pathEnd);
	const hasPlainPath = pathEnd > pathStart && !isDash(start, pathEnd) && findByte(BACKSLASH, start, pathEnd) == pathEnd;
	if (!hasPlainPath || skipLetters(line.methodStart) != line.methodEnd) {
		return false;
	}

	const digits = best(line, STATUS).start;
	line.status = (byteAt(digits) - ZERO) * 100 + (byteAt(digits + 1) - ZERO) * 10 + byteAt(digits + 2) - ZERO;
	line.pathStart = pathStart;
	line.pathEnd = pathEnd;
	addField(line, METHOD_NAME, line.methodStart, line.methodEnd);
	if (pathStart > start) {
		addUrlFields(line, start, pathStart, end, target.name & ESCAPED_VALUE);
	}

	addField(line, PATH_NAME, pathStart, pathEnd);
	addField(line, STATUS_NAME, digits, digits + 3);
	if (keyOf(TARGET) == pathKey && pathEnd + 1 < end && !has(QUERY)) {
		addField(line, QUERY_NAME | (target.name & ESCAPED_VALUE), pathEnd + 1, end);
	}

	const hasOwnMessage = (line.messageKind & REQUEST_MESSAGE) == 0;
	if (!hasOwnMessage) {
		line.textStart = start;
		line.textEnd = end;
		line.messageKind |= isEscaped(target) ? ESCAPED_MESSAGE : 0;
	}

	weighStatus(line, hasOwnMessage);
	return true;
}

/** As in requests/url.ts: past `https://host:443`, if the target starts so. */
@inline
function startOfPath(start: i32, end: i32): i32 {
	const schemeEnd = skipLetters(start);
	const isUrl = schemeEnd > start && schemeEnd + 3 <= end && (load<i32>(schemeEnd) & 0xffffff) == AFTER_SCHEME;
	return isUrl ? findByte(SLASH, schemeEnd + 3, end) : start;
}

function addUrlFields(line: IndexedLine, start: i32, pathStart: i32, end: i32, escaped: i32): void {
	const authority = skipLetters(start) + 3;
	const atSign = findByte(AT_SIGN, authority, pathStart);
	const hostStart = atSign < pathStart ? atSign + 1 : authority;
	const ending = load<u32>(pathStart - 4);
	let hostEnd = pathStart;
	if (ending == PORT_443) {
		hostEnd -= 4;
	} else if (ending >> 8 == PORT_80) {
		hostEnd -= 3;
	}

	if (hostEnd > hostStart && !hasField(line, VHOST_NAME)) {
		addField(line, VHOST_NAME, hostStart, hostEnd);
	}

	if (!hasField(line, URL_NAME)) {
		addField(line, URL_NAME | escaped, start, end);
	}
}

function hasField(line: IndexedLine, name: i32): bool {
	for (let address = line.fields; address < line.fieldsEnd; address += FIELD_SIZE) {
		if ((fieldAt(address).name & NAME_BITS) == name) {
			return true;
		}
	}

	return false;
}

@inline
function weighStatus(line: IndexedLine, hasOwnMessage: bool): void {
	const stated = line.level;
	const implied = line.status >= 500 ? ERROR : line.status >= 400 ? WARN : INFO;
	line.level = stated == NONE || (implied == ERROR && stated > ERROR) ? implied : stated;
	if (hasOwnMessage && stated > WARN && line.level <= WARN) {
		line.messageStart = -1;
	} else if (hasOwnMessage) {
		line.flags |= OWN_MESSAGE;
	}
}

@inline
function isStatus(field: Field): bool {
	const start = field.start;
	const hasDigits = isDigit(byteAt(start)) && isDigit(byteAt(start + 1)) && isDigit(byteAt(start + 2));
	return field.end == start + 3 && hasDigits && byteAt(start) > ZERO;
}

@inline
function endOfLeadingMethod(target: Field): i32 {
	const end = skipLetters(target.start);
	return end > target.start && end < target.end && byteAt(end) == SPACE ? end : -1;
}

@inline
function skipLetters(start: i32): i32 {
	let at = start;
	while (isLetter(byteAt(at))) {
		at++;
	}

	return at;
}
