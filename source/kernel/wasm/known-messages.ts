// Spares the host the search for known messages: a filter turns away nearly all messages that hold none of their
// literals, and a cache answers for those that differ from an earlier one only in their digits and ids.

import {ANSWER_SIZE, ANSWER_SLOTS, ANSWERS, CHECKED_FOR_ALIKE, LITERAL_BITS, NOT_CHECKED} from '../memory';
import {COLON, DOT, lanesBetween, lanesOf, SPACE, ZERO} from './bytes';
import {checkMessage} from './host';
import {IndexedLine} from './lines';
import {hashWords} from './word-hash';

/** What `checkMessage` has made of a line. */
@unmanaged
class Answer {
	hash: u64;
	/** From the message's start, or -1 where the line keeps its client. */
	clientStart: i16;
	clientLength: u16;
	messageFields: u16;
	level: u8;
	flags: u8;
	layout: u8;
}

/** A literal has seven bytes or more, so six of its first seven stand at an even distance from any start. */
const SIX_BYTES: u64 = 0xffffffffffff;
const BIT_SHIFT: u64 = 45;

/** As the host's `checkMessage`. */
export function checkKnownMessage(line: IndexedLine, reader: u64, program: i32, start: i32, end: i32): bool {
	const message = line.messageStart;
	const client = line.clientStart;
	const facts = (<i32>line.layout << 16) | (line.flags << 8) | (line.level << 1) | <i32>(client != line.clientEnd);
	const seed = reader * 0x9e3779b97f4a7c15 + ((<u64>program << 32) | <u64>facts);
	const hash = hashWords(seed, message, line.messageEnd) | 1;
	const answer = changetype<Answer>(ANSWERS + (<i32>(hash >> 40) & (ANSWER_SLOTS - 1)) * ANSWER_SIZE);
	if (answer.hash != hash) {
		const outcome = checkMessage(changetype<i32>(line), program, start, end);
		if (outcome == CHECKED_FOR_ALIKE) {
			answer.hash = hash;
			answer.clientStart = <i16>(line.clientStart == client ? -1 : line.clientStart - message);
			answer.clientLength = <u16>(line.clientEnd - line.clientStart);
			answer.messageFields = line.messageFields;
			answer.level = <u8>line.level;
			answer.flags = <u8>line.flags;
			answer.layout = line.layout;
		}

		return outcome != NOT_CHECKED;
	}

	if (answer.clientStart >= 0) {
		line.clientStart = message + answer.clientStart;
		line.clientEnd = line.clientStart + answer.clientLength;
	}

	line.messageFields = answer.messageFields;
	line.level = answer.level;
	line.flags = answer.flags;
	line.layout = answer.layout;
	return true;
}

export function addLiteral(start: i32): void {
	for (let at = start; at < start + 2; at++) {
		const bit = bitOf(at);
		store<u8>(bit >> 3, <i32>load<u8>(bit >> 3, LITERAL_BITS) | (1 << (bit & 7)), LITERAL_BITS);
	}
}

/** False where the range is sure to hold none of the literals. */
export function mayHoldLiteral(start: i32, end: i32): bool {
	let found = 0;
	for (let at = start; at + 6 <= end; at += 2) {
		const bit = bitOf(at);
		found |= <i32>load<u8>(bit >> 3, LITERAL_BITS) >> (bit & 7);
	}

	return (found & 1) != 0;
}

/** An address has three dots or two colons, none of them before a space. */
@inline
export function mayHoldAddress(start: i32, end: i32): bool {
	let weight = 0;
	for (let at = start; at < end; at += 16) {
		const bytes = v128.load(at);
		const marks = i8x16.bitmask(v128.or(lanesOf(bytes, DOT), lanesOf(bytes, COLON))) & ((1 << min(16, end - at)) - 1);
		if (marks != 0) {
			const next = v128.load(at, 1);
			const dots = i8x16.bitmask(v128.and(lanesOf(bytes, DOT), lanesBetween(next, ZERO, 10)));
			const colons = i8x16.bitmask(v128.andnot(lanesOf(bytes, COLON), lanesOf(next, SPACE)));
			weight += 2 * popcnt(dots & marks) + 3 * popcnt(colons & marks);
		}
	}

	return weight >= 6;
}

@inline
function bitOf(at: i32): i32 {
	return <i32>(((load<u64>(at) & SIX_BYTES) * 0x9e3779b97f4a7c15) >> BIT_SHIFT);
}
