// Remembers the stacks that the host has joined to the line above them. Most stacks come again and again, and the kernel
// then joins them by their text alone, whatever their language.

import {STACK_SLOTS, STACKS} from '../memory';
import {byteAt, findByte, firstBytes, mix, NEWLINE, SPACE} from './bytes';
import {hashWords} from './word-hash';

/** The range is that of a whole record. */
export function learnStack(reader: i32, level: i32, start: i32, end: i32): void {
	const hash = hashOfStack(reader, level, findByte(NEWLINE, start, end) + 1, end);
	store<u64>(slotOf(hash), hash);
}

/** Whether these lines belong to a first line of this level. */
export function isKnownStack(reader: i32, level: i32, start: i32, end: i32): bool {
	const hash = hashOfStack(reader, level, start, end);
	return load<u64>(slotOf(hash)) == hash;
}

/** Frames count as they stand. An exception's message counts without its digits and ids. */
function hashOfStack(reader: i32, level: i32, start: i32, end: i32): u64 {
	let hash = (<u64>reader << 32) + <u64>level;
	for (let at = start; at < end; ) {
		const lineEnd = findByte(NEWLINE, at, end) + 1;
		if (byteAt(at) > SPACE) {
			hash = hashWords(hash, at, lineEnd);
		} else {
			for (; at < lineEnd; at += 16) {
				hash = mix(hash, firstBytes(at, lineEnd - at));
			}
		}

		at = lineEnd;
	}

	return hash | 1;
}

@inline
function slotOf(hash: u64): i32 {
	return STACKS + (<i32>(hash >> 40) & (STACK_SLOTS - 1)) * 8;
}
