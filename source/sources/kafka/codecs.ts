import {gunzipSync} from 'node:zlib';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import {codeOf} from '../../support/errors.ts';
import {unzstd} from '../decoding/zstd.ts';

export const BATCH_LIMIT = 64 * 1024 * 1024;
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER = 16;
const LZ4_MAGIC = 0x184d2204;

/** By the number that a batch states. */
const codecs: readonly ((bytes: Buffer) => Buffer)[] = [bytes => bytes, gunzip, unsnappy, unlz4, unzstdBatch];

/** Throws when the data is damaged, or would be larger than the limit. Await `loadZstd` before the first call. */
export function decompress(codec: number, bytes: Buffer): Buffer {
	if (!codecs[codec]) {
		throw new Error(`unknown compression ${codec}`);
	}

	return codecs[codec](bytes);
}

function gunzip(bytes: Buffer): Buffer {
	try {
		return gunzipSync(bytes, {maxOutputLength: BATCH_LIMIT});
	} catch (error) {
		throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : new Error('damaged gzip data');
	}
}

/** librdkafka writes one bare block, and Java a series of them, each after its length. */
function unsnappy(bytes: Buffer): Buffer {
	const isFramed = bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC);
	const blocks: Uint8Array[] = [];
	let size = 0;
	for (let at = isFramed ? XERIAL_HEADER : 0; at < bytes.length; ) {
		const start = isFramed ? at + 4 : at;
		at = isFramed ? start + bytes.readUInt32BE(at) : bytes.length;
		const block = snappy.uncompress(bytes.subarray(start, at), BATCH_LIMIT);
		blocks.push(block);
		size += block.length;
		if (size > BATCH_LIMIT) {
			throw tooLarge();
		}
	}

	return Buffer.concat(blocks);
}

/** The library's own reading of frames misplaces block checksums and trusts the stated size, so it gets the blocks. */
function unlz4(bytes: Buffer): Buffer {
	if (bytes.readUInt32LE(0) !== LZ4_MAGIC) {
		throw new Error('damaged lz4 data');
	}

	const flags = bytes[4]!;
	const [checksumSize, statedSize] = [flags & 0x10 ? 4 : 0, flags & 0x08 ? 8 : 0];
	const largestBlock = 2 ** (8 + 2 * ((bytes[5]! >> 4) & 7));
	let output = Buffer.alloc(0);
	let length = 0;
	for (let at = 7 + statedSize; bytes.readUInt32LE(at) !== 0; ) {
		const header = bytes.readUInt32LE(at);
		const block = bytes.subarray(at + 4, at + 4 + (header & 0x7fffffff));
		at += 4 + block.length + checksumSize;
		// One buffer for all, as a block may refer back to those before it.
		if (length + largestBlock > output.length) {
			output = Buffer.concat([output], Math.max(length * 2, length + largestBlock));
		}

		length =
			header >>> 31 ? length + block.copy(output, length) : lz4.decompressBlock(block, output, 0, block.length, length);
		if (length > Math.min(BATCH_LIMIT, output.length)) {
			throw length > BATCH_LIMIT ? tooLarge() : new Error('damaged lz4 data');
		}
	}

	return output.subarray(0, length);
}

function unzstdBatch(bytes: Buffer): Buffer {
	try {
		return unzstd(bytes, BATCH_LIMIT);
	} catch (error) {
		throw error instanceof RangeError ? tooLarge() : new Error('damaged zstd data');
	}
}

function tooLarge(): Error {
	return new Error(`a batch is larger than the limit of ${BATCH_LIMIT / 1024 ** 2} MiB`);
}
