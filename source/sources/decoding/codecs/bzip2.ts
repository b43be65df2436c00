import type {Unpacker} from '../types.ts';
import {BitReader} from './bit-reader.ts';
import {LARGEST_BLOCK, readBlock} from './bzip2-block.ts';
import {cutOff, damaged} from './faults.ts';

const STREAM_MAGIC = 0x42_5a_68;
const BLOCK_MAGIC = 0x31_41_59_26_53_59;
const END_MAGIC = 0x17_72_45_38_50_90;
const FOOTER_SIZE = 11;
// Well above what the longest codes make of the largest block.
const LONGEST_PACKED_BLOCK = 4 * 1024 * 1024;
const PIECE_SIZE = 64 * 1024;
const LONGEST_RUN = 255;
const NOTHING: Buffer = Buffer.alloc(0);

const crcTable = Int32Array.from({length: 256}, (_, byte) => {
	let crc = byte << 24;
	for (let bit = 0; bit < 8; bit++) {
		crc = crc < 0 ? (crc << 1) ^ 0x04_c1_1d_b7 : crc << 1;
	}

	return crc;
});

/** Written here because npm's decoders expand a whole block at once, and one block can hold 45 MB. */
export class Bzip2Unpacker implements Unpacker {
	#input = NOTHING;
	/** How many bits of the first byte of input have been used. */
	#usedBits = 0;
	/** A block does not state its length. One that proved incomplete is tried again when this much input is there. */
	#retryAt = 0;
	#isInsideStream = false;
	#streamCrc = 0;
	readonly #block = Buffer.allocUnsafeSlow(LARGEST_BLOCK);
	readonly #piece = Buffer.allocUnsafeSlow(PIECE_SIZE + LONGEST_RUN);

	*unpack(bytes: Buffer): Iterable<Buffer> {
		this.#input = Buffer.concat([this.#input, bytes]);
		if (this.#input.length >= this.#retryAt || endsWithFooter(this.#input)) {
			yield* this.#readParts();
		}
	}

	*finish(): Iterable<Buffer> {
		yield* this.#readParts();
		if (this.#isInsideStream || this.#input.length > 0) {
			throw cutOff('bzip2');
		}
	}

	close(): void {
		this.#input = NOTHING;
	}

	/** Reads headers, blocks and footers for as long as they are complete. */
	*#readParts(): Iterable<Buffer> {
		while (this.#input.length > 0) {
			const bits = new BitReader(this.#input, this.#usedBits);
			const block = this.#isInsideStream ? this.#readBlockOrFooter(bits) : this.#readHeader(bits);
			if (bits.isOverrun && this.#input.length < LONGEST_PACKED_BLOCK) {
				this.#retryAt = this.#input.length * 1.5;
				return;
			}

			if (!block) {
				throw damaged('bzip2', 'invalid block');
			}

			this.#input = this.#input.subarray(bits.position >>> 3);
			this.#usedBits = bits.position & 7;
			this.#retryAt = 0;
			yield* expandRuns(block, this.#piece);
		}
	}

	#readHeader(bits: BitReader): Buffer | undefined {
		// Padding after a stream, as tapes and tar add.
		if (bits.peek(8) === 0) {
			bits.position += 8;
			return NOTHING;
		}

		const isValid = bits.read(24) === STREAM_MAGIC;
		// The block size is of no use: there is room for the largest.
		bits.position += 8;
		this.#isInsideStream = isValid && !bits.isOverrun;
		this.#streamCrc = 0;
		return isValid ? NOTHING : undefined;
	}

	#readBlockOrFooter(bits: BitReader): Buffer | undefined {
		const magic = readMagic(bits);
		const statedCrc = bits.readInt32();
		if (magic === END_MAGIC && !bits.isOverrun) {
			checkCrc(this.#streamCrc, statedCrc);
			bits.position += -bits.position & 7;
			this.#isInsideStream = false;
			return NOTHING;
		}

		const block = magic === BLOCK_MAGIC ? readBlock(bits, this.#block) : undefined;
		if (block) {
			// Before any of it is handed on: one wrong bit scrambles a whole block.
			checkCrc(crcOf(expandRuns(block, this.#piece)), statedCrc);
			this.#streamCrc = ((this.#streamCrc << 1) | (this.#streamCrc >>> 31)) ^ statedCrc;
		}

		return block;
	}
}

function readMagic(bits: BitReader): number {
	return bits.read(24) * 2 ** 24 + bits.read(24);
}

/** A footer is not aligned to bytes, so each of its eight places is tried. */
function endsWithFooter(input: Buffer): boolean {
	const last = input.subarray(-FOOTER_SIZE);
	return [1, 2, 3, 4, 5, 6, 7, 8].some(position => readMagic(new BitReader(last, position)) === END_MAGIC);
}

function* expandRuns(block: Buffer, piece: Buffer): Iterable<Buffer> {
	const run = {at: 0, byte: -1, count: 0};
	while (run.at < block.length) {
		yield piece.subarray(0, fillPiece(block, piece, run));
	}
}

/** Four equal bytes are followed by the count of further copies. */
function fillPiece(block: Buffer, piece: Buffer, run: {at: number; byte: number; count: number}): number {
	let {at, byte, count} = run;
	let length = 0;
	while (at < block.length && length < PIECE_SIZE) {
		const next = block[at++]!;
		if (count === 4) {
			piece.fill(byte, length, length + next);
			length += next;
			count = 0;
		} else {
			count = next === byte ? count + 1 : 1;
			byte = next;
			piece[length++] = next;
		}
	}

	Object.assign(run, {at, byte, count});
	return length;
}

function crcOf(pieces: Iterable<Buffer>): number {
	let crc = -1;
	for (const piece of pieces) {
		for (let index = 0; index < piece.length; index++) {
			crc = (crc << 8) ^ crcTable[(crc >>> 24) ^ piece[index]!]!;
		}
	}

	return ~crc;
}

function checkCrc(actual: number, stated: number): void {
	if (actual !== stated) {
		throw damaged('bzip2', 'incorrect checksum');
	}
}
