// Reads one line that is not plain JSON or logfmt: it peels the line's envelope, and looks up how its text starts.

import {ACCESS_LAYOUT, FIRST_ENDING, HEADER_LAYOUT, INNER_LAYOUT_BITS, JOURNAL_ENVELOPE, JSON_LAYOUT, LOGFMT_LAYOUT, MONOLOG_BLOCKS, NGINX_CONTEXT, TRAILING_JSON} from '../../records/columns/layouts';
import {LITERAL_NEEDS_HOST, NEEDS_ADDRESS, NEEDS_HOST, OUTER_TIME_WINS, STANDS_ALONE, WRITERS_IN_ENVELOPES, ZONED_TIME} from '../memory';
import {copyEnd, copyWithoutAddresses, hasAddressBefore, offsetInLine, takeAsItIs} from './addresses';
import {byteAt, findByte, HASH, OPEN_CURLY, SPACE} from './bytes';
import {hasColumns} from './cells';
import {envelopeTime, hashSender, peel, placeInInput, textEnd, textStart} from './envelopes';
import {addHead, firstHead, Head, headEnd, headTime, nextHead, Reading, readingOf} from './heads';
import {mayHoldStackLine} from './host';
import {checkKnownMessage, mayHoldAddress, mayHoldLiteral} from './known-messages';
import {IndexedLine, nextField, setMessage} from './lines';
import {readContext, startOfContext} from './nginx-context';
import {NONE, OPAQUE, WARN} from './records';
import {hasSign} from './signs';
import {readStructured} from './structured';
import {timeIsZoned} from './times';
import {mayEndInJson, readTrailingJson} from './trailing-json';

/** A head has no sign, but one may begin in its last bytes. */
const HEAD_MARGIN = 24;
const QUARTER_HOUR: f64 = 15 * 60_000;

/** The bits of a layout for the envelope of the current line, or 0. */
export let envelope = 0;
/** The `Reading` of the current line. */
export let reading = changetype<Reading>(0);
/** Whether the current line's own time is sure to state its zone, and whether it is sure not to. */
let isZoned = false;
let lacksZone = false;
/** A bit for each reader with an address in some head. The others are spared the search for addresses. */
let readersWithAddresses: u64 = 0;

// The same for all lines of a run.
let reader: u64 = 0;
let epoch = 0;
let writers = 0;
let neededTraits = 0;

@inline
export function startRun(runReader: i32, runEpoch: i32, runWriters: i32, isNearStack: bool): void {
	reader = <u64>runReader;
	epoch = runEpoch;
	writers = runWriters;
	neededTraits = isNearStack ? STANDS_ALONE : 0;
}

/** Without `mayLearn`, it refuses a line whose head is new. */
@inline
export function readLine(line: IndexedLine, end: i32, mayLearn: bool): bool {
	line.fields = nextField;
	line.fieldsEnd = nextField;
	if (byteAt(line.start) != OPEN_CURLY) {
		envelope = 0;
		return readText(line, line.start, end, reader << 32, mayLearn) && reading.writers == writers;
	}

	envelope = writers == WRITERS_IN_ENVELOPES ? peel(line) : 0;
	if (envelope == 0 || !readText(line, textStart, textEnd, hashSender((reader << 32) + (envelope << 8)), mayLearn)) {
		return false;
	}

	line.flags |= OPAQUE;
	placeSpansInInput(line);
	return takeOuterTime(line, envelopeTime, envelope == JOURNAL_ENVELOPE);
}

function readText(line: IndexedLine, start: i32, end: i32, seed: u64, mayLearn: bool): bool {
	if (byteAt(start) <= SPACE) {
		return false;
	}

	let text = ((readersWithAddresses >> reader) & 1) == 0 ? takeAsItIs(start, end) : copyWithoutAddresses(start, end);
	for (let head = firstHead(seed, text, copyEnd); head != 0; head = nextHead(text, copyEnd)) {
		reading = changetype<Reading>(readingOf(changetype<Head>(head), epoch, text, copyEnd));
		if (changetype<i32>(reading) == 0) {
			continue;
		}

		// What follows the same prefix as logfmt or a request may as well be a message, which has a longer head.
		const layout = reading.layout & INNER_LAYOUT_BITS;
		const isRead = readAfterHead(line, seed, start, headEnd - text, end);
		if (isRead || layout == JSON_LAYOUT || layout >= HEADER_LAYOUT) {
			return isRead;
		}
	}

	if (!mayLearn) {
		return false;
	}

	text = copyWithoutAddresses(start, end);
	const head = addHead(seed, text, copyEnd, !hasSign(start, end, startOfContext(start, end), false));
	if (head == 0) {
		return false;
	}

	readersWithAddresses |= <u64>hasAddressBefore(headEnd - text) << reader;
	reading = changetype<Reading>(readingOf(changetype<Head>(head), epoch, text, copyEnd));
	return changetype<i32>(reading) != 0 && readAfterHead(line, seed, start, headEnd - text, end);
}

function readAfterHead(line: IndexedLine, seed: u64, start: i32, headLength: i32, end: i32): bool {
	if ((reading.traits & neededTraits) != neededTraits) {
		return false;
	}

	line.layout = <u8>reading.layout;
	line.headerLength = <u8>offsetInLine(reading.headerLength);
	isZoned = (reading.traits & ZONED_TIME) != 0;
	lacksZone = !isZoned;
	if ((reading.layout & INNER_LAYOUT_BITS) < HEADER_LAYOUT) {
		return readInnerLine(line, start + line.headerLength, end);
	}

	line.time = headTime;
	line.level = reading.level;
	line.flags = reading.flags;
	line.status = 0;
	line.clientStart = reading.clientStart < 0 ? -1 : start + offsetInLine(reading.clientStart);
	line.clientEnd = start + offsetInLine(reading.clientEnd);
	if (!setMessage(line, start + line.headerLength, end)) {
		return false;
	}

	const kind = reading.messageFields;
	const hasContext = kind == NGINX_CONTEXT && startOfContext(line.messageStart, end) < end;
	if (hasContext && !readContext(line, end)) {
		return false;
	}

	const hasJson = !hasContext && mayEndInJson(line.messageEnd);
	const tail = start + offsetInLine(headLength);
	if (hasSign(max(start, tail - HEAD_MARGIN), tail, line.messageEnd, reading.level != NONE && !hasJson)) {
		return false;
	}

	if (hasJson && (kind < TRAILING_JSON || end - line.messageEnd > 1 || !readTrailingJson(line, kind == MONOLOG_BLOCKS))) {
		return false;
	}

	if ((mayBeKnown(line) || (reading.traits & NEEDS_HOST) != 0) && (line.status != 0 || !checkKnownMessage(line, seed, reading.program, start, end))) {
		return false;
	}

	// A row has room for one source of fields in its message.
	const messageFields = hasJson || hasContext || kind < FIRST_ENDING ? kind : 0;
	const isKnown = line.messageFields != 0;
	line.messageFields |= <u16>messageFields;
	return !isKnown || messageFields == 0;
}

@inline
function mayBeKnown(line: IndexedLine): bool {
	if ((reading.traits & LITERAL_NEEDS_HOST) == 0 || line.status != 0) {
		return false;
	}

	const lacksAddress = (reading.traits & NEEDS_ADDRESS) != 0 && !mayHoldAddress(line.messageStart, line.messageEnd);
	return !lacksAddress && mayHoldLiteral(line.messageStart, line.messageEnd);
}

function readInnerLine(line: IndexedLine, start: i32, end: i32): bool {
	const layout = reading.layout & INNER_LAYOUT_BITS;
	line.fieldsEnd = nextField;
	if (!readStructured(line, layout, start, end) || (layout == LOGFMT_LAYOUT && mayJoinRecord(line))) {
		return false;
	}

	line.level = line.level == NONE ? reading.level : line.level;
	line.flags |= reading.flags & OPAQUE;
	if ((reading.traits & OUTER_TIME_WINS) != 0) {
		// rsyslog writes the newlines of a stack as `#012`.
		line.time = headTime;
		return line.level > WARN || findByte(HASH, start, end) == end;
	}

	isZoned = layout == ACCESS_LAYOUT || (timeIsZoned && !hasColumns(layout));
	lacksZone = false;
	return takeOuterTime(line, headTime, false);
}

/** Unlike JSON and requests, a line of logfmt can be one of a stack. */
@inline
function mayJoinRecord(line: IndexedLine): bool {
	const start = line.messageStart;
	const end = line.messageEnd;
	return line.level == NONE || (start >= 0 && (mayHoldStackLine(start, end) || mayEndInJson(end) || hasSign(start, start, end, false)));
}

/** As `timeOfRecord` in formats/records/row-writer.ts. False where that depends on a zone which the kernel cannot see. */
function takeOuterTime(line: IndexedLine, outer: f64, outerWins: bool): bool {
	if (outerWins || isNaN(line.time)) {
		line.time = outer;
		return true;
	}

	const shift = isZoned || isNaN(outer) ? 0 : floor((outer - line.time) / QUARTER_HOUR + 0.5) * QUARTER_HOUR;
	line.time += shift;
	return shift == 0 || lacksZone;
}

function placeSpansInInput(line: IndexedLine): void {
	const message = line.messageStart < 0 ? -1 : placeInInput(line.messageStart, line.messageEnd);
	line.messageEnd += message - line.messageStart;
	line.messageStart = message;
	if (line.clientStart >= 0) {
		const client = line.clientEnd > line.clientStart ? placeInInput(line.clientStart, line.clientEnd) : 0;
		line.clientEnd += client - line.clientStart;
		line.clientStart = client;
	}

	if (line.status != 0) {
		const path = placeInInput(line.pathStart, line.pathEnd);
		line.pathEnd += path - line.pathStart;
		line.pathStart = path;
	}
}
