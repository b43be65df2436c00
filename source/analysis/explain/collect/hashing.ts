import type {Batch} from '../../../records/batch.ts';

/** The share of records that a sample keeps after it has been thinned this many times. */
export function shareKept(thinnings: number): number {
	return 0.6 ** thinnings;
}

/**
 * A number from 0 to 1 for each record, as if drawn by lot. A sample keeps those below a limit. It comes from the
 * record's place, so the same log gives the same sample on any number of threads.
 */
export function drawLots({rows, count, offset, source}: Batch): Float32Array {
	const lots = new Float32Array(count);
	const seed = hashText(source);
	for (let row = 0; row < count; row++) {
		const place = offset + rows.start[row]!;
		lots[row] = (scramble(scramble(place | 0) + seed + Math.floor(place / 2 ** 32)) >>> 8) / 2 ** 24;
	}

	return lots;
}

export function hashText(text: string): number {
	const bytes = Buffer.from(text);
	return hashBytes(0, bytes, 0, bytes.length);
}

/** Never 0, which stands for no value. */
export function hashBytes(seed: number, bytes: Uint8Array, start: number, end: number): number {
	let hash = seed;
	for (let at = start; at < end; at++) {
		hash = Math.imul(hash ^ bytes[at]!, 0x01_00_01_93);
	}

	// Small enough for V8 to keep as an integer in a Map.
	return scramble(hash + end - start) >> 1 || 1;
}

function scramble(value: number): number {
	let mixed = Math.imul(value ^ (value >>> 16), 0x7f_eb_35_2d);
	mixed = Math.imul(mixed ^ (mixed >>> 15), 0x84_6c_a6_8b);
	return mixed ^ (mixed >>> 16);
}
