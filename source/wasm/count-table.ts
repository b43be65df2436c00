// Counts values in a table of stats/count-table.ts, with the hashes of stats/hash-spans.ts. New values are left to the host.

import {HASHES, SPAN_END, SPAN_START, VALUE_END, VALUE_START} from '../formats/fields/memory';

const SLOT_SIZE = 16;

/** How many of the last call's spans were not empty. */
export let spanCount = 0;
/** Keeps the compiler from dropping reads whose values are not needed. */
const PREFETCHED = memory.data(4, 4);

/**
 * Adds `weight` to the count of each span in `VALUE_START` and `VALUE_END` that the table has. Lists the others in
 * `SPAN_START` and `SPAN_END`, with their `HASHES`, and returns how many they are.
 */
export function countKnownSpans(base: i32, count: i32, table: i32, slots: i32, weight: f64): i32 {
	const spans = listFilledSpans(count);
	spanCount = spans;
	for (let span = 0; span < spans; span++) {
		store<u64>(span * 8, hashOf(base + load<i32>(span * 4, SPAN_START), base + load<i32>(span * 4, SPAN_END)), HASHES);
	}

	// With no branch to guess, the processor waits for many cache misses at once.
	let touched = 0;
	for (let span = 0; span < spans; span++) {
		touched ^= load<i32>(table + firstSlot(load<u64>(span * 8, HASHES), slots) * SLOT_SIZE);
	}

	store<i32>(PREFETCHED, touched);
	let unknown = 0;
	for (let span = 0; span < spans; span++) {
		const hash = load<u64>(span * 8, HASHES);
		const address = findSlot(table, slots, hash);
		if (load<u64>(address) == hash) {
			store<f64>(address, load<f64>(address, 8) + weight, 8);
		} else {
			store<i32>(unknown * 4, load<i32>(span * 4, SPAN_START), SPAN_START);
			store<i32>(unknown * 4, load<i32>(span * 4, SPAN_END), SPAN_END);
			store<u64>(unknown++ * 8, hash, HASHES);
		}
	}

	return unknown;
}

@inline
function listFilledSpans(count: i32): i32 {
	let filled = 0;
	for (let row = 0; row < count; row++) {
		const start = load<i32>(row * 4, VALUE_START);
		const end = load<i32>(row * 4, VALUE_END);
		store<i32>(filled * 4, start, SPAN_START);
		store<i32>(filled * 4, end, SPAN_END);
		filled += <i32>(start >= 0) & <i32>(end > start);
	}

	return filled;
}

@inline
function hashOf(start: i32, end: i32): u64 {
	const last = max(start, end - 4);
	const unusedBits = max(0, 4 - (end - start)) * 8;
	let first = <u32>(end - start);
	let second: u32 = 0x811c9dc5;
	for (let at = start; at < end; at += 16) {
		for (let step = 0; step < 16; step += 4) {
			const word = <u32>((load<i32>(min(at + step, last)) << unusedBits) >> unusedBits);
			first = (first ^ (first >> 15)) * 0x85ebca6b + word;
			second = (second ^ (second >> 13) ^ word) * 0x5bd1e995;
		}
	}

	return <u64>(((first ^ (first >> 15)) * 0x85ebca6b) | 1) | (<u64>((second ^ (second >> 15)) * 0x9e3779b1) << 32);
}

@inline
function firstSlot(hash: u64, slots: i32): i32 {
	return <i32>(hash >> 46) & (slots - 1);
}

/** The address of the slot with this hash, or of the empty one where it would go. */
@inline
function findSlot(table: i32, slots: i32, hash: u64): i32 {
	let slot = firstSlot(hash, slots);
	while (load<u64>(table + slot * SLOT_SIZE) != hash && load<u64>(table + slot * SLOT_SIZE) != 0) {
		slot = (slot + 1) & (slots - 1);
	}

	return table + slot * SLOT_SIZE;
}
