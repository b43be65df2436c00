import type {BitReader} from './bit-reader.ts';

/** A canonical Huffman code. */
type Code = {
	/** The symbols, in the order of their codes. */
	readonly symbols: Uint16Array;
	/** By length: the first `LONGEST_CODE` bits of input are below this when the code is that short. */
	readonly limits: Int32Array;
	/** By length: what to add to a code to get its place in `symbols`. */
	readonly offsets: Int32Array;
};

export const LARGEST_BLOCK = 900_000;
const LONGEST_CODE = 20;
const SYMBOLS_PER_SELECTOR = 50;
const LAST_RUN_SYMBOL = 1;

// Shared by all streams, since a block is read without a pause.
const column = new Uint32Array(LARGEST_BLOCK);

/**
 * Reads the rest of a block after its checksum, and undoes the Huffman coding, the move-to-front coding and the
 * Burrows-Wheeler transform. The result, in `into`, is still run-length coded. Undefined when the block is invalid.
 */
export function readBlock(bits: BitReader, into: Buffer): Buffer | undefined {
	const isRandomised = bits.read(1) === 1;
	const origin = bits.read(24);
	const alphabet = readAlphabet(bits);
	const codeCount = bits.read(3);
	const selectors = readSelectors(bits, codeCount);
	if (isRandomised || alphabet.length === 0 || !selectors) {
		return undefined;
	}

	const codes = Array.from({length: codeCount}, () => readCode(bits, alphabet.length + 2));
	if (codes.includes(undefined)) {
		return undefined;
	}

	const codeOfGroup = selectors.map(selector => codes[selector]!);
	const length = readColumn(bits, codeOfGroup, alphabet, into.length);
	return origin < length && !bits.isOverrun ? unsort(origin, into.subarray(0, length)) : undefined;
}

/** The byte values that occur in the block. */
function readAlphabet(bits: BitReader): Uint8Array {
	const values: number[] = [];
	const ranges = bits.read(16);
	for (let range = 0; range < 16; range++) {
		const members = ranges & (0x8000 >> range) ? bits.read(16) : 0;
		for (let member = 0; member < 16; member++) {
			if (members & (0x8000 >> member)) {
				values.push(range * 16 + member);
			}
		}
	}

	return Uint8Array.from(values);
}

/** Which code each group of symbols uses. */
function readSelectors(bits: BitReader, codeCount: number): number[] | undefined {
	const recent = Array.from({length: codeCount}, (_, index) => index);
	const selectors: number[] = [];
	for (let left = bits.read(15); left > 0; left--) {
		let rank = 0;
		while (rank < codeCount && bits.read(1) === 1) {
			rank++;
		}

		if (rank >= codeCount) {
			return undefined;
		}

		recent.unshift(...recent.splice(rank, 1));
		selectors.push(recent[0]!);
	}

	return selectors;
}

function readCode(bits: BitReader, symbolCount: number): Code | undefined {
	const lengths = new Uint8Array(symbolCount);
	let current = bits.read(5);
	for (let symbol = 0; symbol < symbolCount; symbol++) {
		while (bits.read(1) === 1) {
			current += bits.read(1) === 1 ? -1 : 1;
		}

		if (current < 1 || current > LONGEST_CODE) {
			return undefined;
		}

		lengths[symbol] = current;
	}

	const symbols = new Uint16Array(symbolCount);
	const limits = new Int32Array(LONGEST_CODE + 1);
	const offsets = new Int32Array(LONGEST_CODE + 1);
	for (let length = 1, code = 0, place = 0; length <= LONGEST_CODE; length++, code *= 2) {
		offsets[length] = place - code;
		for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1)) {
			symbols[place++] = symbol;
			code++;
		}

		limits[length] = code << (LONGEST_CODE - length);
	}

	return {symbols, limits, offsets};
}

/** -1 for bits that are no code. */
function readSymbol(bits: BitReader, {symbols, limits, offsets}: Code): number {
	const ahead = bits.peek(LONGEST_CODE);
	for (let length = 1; length <= LONGEST_CODE; length++) {
		if (ahead < limits[length]!) {
			bits.position += length;
			return symbols[(ahead >> (LONGEST_CODE - length)) + offsets[length]!] ?? -1;
		}
	}

	bits.position += LONGEST_CODE;
	return -1;
}

/** Fills `column` with the transformed bytes, and gives their count, or -1. `recent` is reordered as it goes. */
function readColumn(bits: BitReader, codeOfGroup: readonly Code[], recent: Uint8Array, most: number): number {
	const endSymbol = recent.length + 1;
	let length = 0;
	// Symbols 0 and 1 are the digits of a run's length, the lowest first.
	let digitWeight = 1;
	for (const code of codeOfGroup) {
		for (let index = 0; index < SYMBOLS_PER_SELECTOR; index++) {
			const symbol = readSymbol(bits, code);
			if (symbol === endSymbol) {
				return length;
			}

			const count = symbol <= LAST_RUN_SYMBOL ? digitWeight * (symbol + 1) : 1;
			if (symbol < 0 || length + count > most) {
				return -1;
			}

			if (symbol <= LAST_RUN_SYMBOL) {
				digitWeight *= 2;
			} else {
				digitWeight = 1;
				moveToFront(recent, symbol - 1);
			}

			for (const end = length + count; length < end; length++) {
				column[length] = recent[0]!;
			}
		}
	}

	return -1;
}

function moveToFront(values: Uint8Array, rank: number): void {
	const value = values[rank]!;
	for (let index = rank; index > 0; index--) {
		values[index] = values[index - 1]!;
	}

	values[0] = value;
}

/** The inverse Burrows-Wheeler transform. Each entry of `column` gets the place of the next above its low byte. */
function unsort(origin: number, into: Buffer): Buffer {
	const {length} = into;
	const starts = new Int32Array(257);
	for (let index = 0; index < length; index++) {
		starts[column[index]! + 1]!++;
	}

	for (let value = 1; value < 256; value++) {
		starts[value]! += starts[value - 1]!;
	}

	for (let index = 0; index < length; index++) {
		column[starts[column[index]! & 0xff]!++]! |= index << 8;
	}

	for (let index = 0, entry = column[origin]!; index < length; index++) {
		entry = column[entry >>> 8]!;
		into[index] = entry;
	}

	return into;
}
