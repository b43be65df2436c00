// Scans runs of lines that are not plain JSON or logfmt, and joins known stacks to them. Their fields are found later, and
// only if they are asked for.

import {ACCESS_LAYOUT} from '../../records/columns/layouts';
import {FORMAT_COUNTS, LINE_SIZE, LINES, MOST_ROWS, ONE_WRITER} from '../memory';
import {readAccessLine} from './access';
import {byteAt, findByte, NEWLINE, pastLineEnd, RETURN, SPACE} from './bytes';
import {hasColumns, scanColumns} from './cells';
import {hasRoomForFields, IndexedLine, nextLine} from './lines';
import {CLOSED, HEADED, STACKED, WARN} from './records';
import {isKnownStack} from './stacks';
import {reading, readLine, startRun} from './text-lines';

const LONGEST_LINE = 64 * 1024;
const LONGEST_STACK = 64 * 1024;

/** What the times of the last run leave out, as the host's clock notes it. */
export let omissionsMet = 0;

/**
 * Reads records from `start` until a line is refused or would end past `limit`, and returns how many it has read. They
 * are written from `nextLine` on, but not kept. A `reader` below 0 is the layout of plain requests, negated.
 */
export function readTextLines(reader: i32, epoch: i32, writers: i32, start: i32, limit: i32, isNearStack: bool): i32 {
	const joinsStacks = reader >= 0 && writers == ONE_WRITER && !isNearStack;
	let address = nextLine;
	let at = start;
	omissionsMet = 0;
	startRun(reader, epoch, writers, isNearStack);
	while (address < LINES + MOST_ROWS * LINE_SIZE && hasRoomForFields()) {
		while (at < limit && pastLineEnd(at) >= 0) {
			at = pastLineEnd(at);
		}

		// An exception has no head, and a try to learn one is slow. So that comes last.
		const line = changetype<IndexedLine>(address);
		const mayBeStack = joinsStacks && address > nextLine && mayHaveStack(recordBefore(line));
		const isRead = mayBeStack && (readLineAt(line, at, limit, reader, false) || readAfterStack(line, limit, reader));
		if (!isRead && !readLineAt(line, at, limit, reader, true)) {
			break;
		}

		if (reader >= 0) {
			const count = FORMAT_COUNTS + reading.format * 4;
			store<i32>(count, load<i32>(count) + 1);
			omissionsMet |= reading.omissions;
		}

		at = line.end;
		address += LINE_SIZE;
	}

	return (address - nextLine) / LINE_SIZE;
}

function readLineAt(line: IndexedLine, start: i32, limit: i32, reader: i32, mayLearn: bool): bool {
	const newline = findByte(NEWLINE, start, limit);
	const end = byteAt(max(start, newline - 1)) == RETURN ? newline - 1 : newline;
	if (newline >= limit || end == start || end - start > LONGEST_LINE || (byteAt(end - 1) <= RETURN && !hasColumns(-reader))) {
		return false;
	}

	line.start = start;
	line.end = newline + 1;
	line.flags = HEADED;
	line.layout = <u8>-reader;
	line.headerLength = 0;
	line.messageFields = 0;
	if (reader >= 0) {
		return readLine(line, end, mayLearn);
	}

	return -reader == ACCESS_LAYOUT ? readAccessLine(line, end) : scanColumns(line, -reader, start, end);
}

/** Reads the next line that has a header, if the lines before it are a known stack, and joins those to their record. */
function readAfterStack(line: IndexedLine, limit: i32, reader: i32): bool {
	const record = recordBefore(line);
	const searchLimit = min(limit, record.end + LONGEST_STACK);
	let stackEnd = record.end;
	let at = record.end;
	do {
		const next = findByte(NEWLINE, at, searchLimit) + 1;
		if (next >= searchLimit) {
			return false;
		}

		// Blank lines at its end are no part of a record.
		stackEnd = pastLineEnd(at) < 0 ? next : stackEnd;
		at = next;
	} while (byteAt(at) <= SPACE || !readLineAt(line, at, searchLimit, reader, false) || (line.flags & HEADED) == 0);

	if (!isKnownStack(reader, record.level, record.end, stackEnd)) {
		return false;
	}

	record.end = stackEnd;
	record.flags |= STACKED;
	return true;
}

@inline
function recordBefore(line: IndexedLine): IndexedLine {
	return changetype<IndexedLine>(changetype<i32>(line) - LINE_SIZE);
}

@inline
function mayHaveStack(record: IndexedLine): bool {
	return record.level <= WARN && (record.flags & (HEADED | CLOSED)) == HEADED;
}
