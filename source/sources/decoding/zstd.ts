import {ZSTDDecoder} from 'zstddec/stream';
import {Failure} from '../../support/errors.ts';
import {cutOff, damaged} from './codecs/faults.ts';
import type {Unpacker} from './types.ts';

/** The reference library's functions, which zstddec has compiled to WebAssembly. */
type Library = {
	readonly memory: {readonly buffer: ArrayBuffer};
	malloc(size: number): number;
	free(pointer: number): void;
	ZSTD_createDCtx(): number;
	ZSTD_freeDCtx(context: number): void;
	ZSTD_decompressStream(context: number, output: number, input: number): number;
};

const BUFFER_SIZE = 128 * 1024;
// ZSTD_inBuffer and ZSTD_outBuffer are each three 32-bit words: pointer, size and position.
const STRUCT_SIZE = 12;
const POSITION = 2;
const WINDOW_TOO_LARGE = -16;
const WRONG_CHECKSUM = -22;
const WRONG_DICTIONARY = -32;
const OUT_OF_MEMORY = -64;

let library: Library;
let loading: Promise<void> | undefined;
let shared: ZstdUnpacker | undefined;

/** Must be awaited once before anything else here is used. */
export function loadZstd(): Promise<void> {
	loading ??= instantiate();
	return loading;
}

/** Decompresses a small input whole. Throws a `Failure` when it is damaged, and a `RangeError` past `limit` bytes. */
export function unzstd(bytes: Buffer, limit: number): Buffer {
	// One context for all calls, as making one costs more than a small input does.
	shared ??= new ZstdUnpacker();
	const pieces: Buffer[] = [];
	let size = 0;
	try {
		for (const piece of shared.unpack(bytes)) {
			size += piece.length;
			if (size > limit) {
				throw new RangeError(`more than ${limit} bytes of zstd data`);
			}

			pieces.push(Buffer.from(piece));
		}

		shared.finish();
	} catch (error) {
		shared.close();
		shared = undefined;
		throw error;
	}

	return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
}

/** Calls the library directly: zstddec's own streaming cannot wait for input, and loops for ever on damaged data. */
export class ZstdUnpacker implements Unpacker {
	readonly #context = library.ZSTD_createDCtx();
	readonly #input = library.malloc(STRUCT_SIZE + BUFFER_SIZE);
	readonly #output = library.malloc(STRUCT_SIZE + BUFFER_SIZE);
	/** Output is copied here, since another stream may move the library's memory while a piece is in use. */
	readonly #piece = Buffer.allocUnsafeSlow(BUFFER_SIZE);
	#isInsideFrame = false;

	*unpack(bytes: Buffer): Iterable<Buffer> {
		if (!this.#context || !this.#input || !this.#output) {
			throw faultOf(OUT_OF_MEMORY);
		}

		for (let start = 0; start < bytes.length; start += BUFFER_SIZE) {
			const part = bytes.subarray(start, start + BUFFER_SIZE);
			dataOf(this.#input, part.length).set(part);
			structAt(this.#input).set([this.#input + STRUCT_SIZE, part.length, 0]);
			let hasMore = true;
			while (hasMore) {
				const length = this.#step();
				const mayHoldOutput = length === BUFFER_SIZE && this.#isInsideFrame;
				hasMore = mayHoldOutput || structAt(this.#input)[POSITION]! < part.length;
				if (length > 0) {
					yield this.#piece.subarray(0, length);
				}
			}
		}
	}

	finish(): Iterable<Buffer> {
		if (this.#isInsideFrame) {
			throw cutOff('zstd');
		}

		return [];
	}

	close(): void {
		library.ZSTD_freeDCtx(this.#context);
		library.free(this.#input);
		library.free(this.#output);
	}

	/** Fills the piece, and gives its length. */
	#step(): number {
		structAt(this.#output).set([this.#output + STRUCT_SIZE, BUFFER_SIZE, 0]);
		const result = library.ZSTD_decompressStream(this.#context, this.#output, this.#input);
		if (result < 0) {
			throw faultOf(result);
		}

		this.#isInsideFrame = result > 0;
		const length = structAt(this.#output)[POSITION]!;
		this.#piece.set(dataOf(this.#output, length));
		return length;
	}
}

function structAt(pointer: number): Uint32Array {
	return new Uint32Array(library.memory.buffer, pointer, STRUCT_SIZE / 4);
}

function dataOf(pointer: number, length: number): Uint8Array {
	return new Uint8Array(library.memory.buffer, pointer + STRUCT_SIZE, length);
}

function faultOf(code: number): Failure {
	switch (code) {
		case WINDOW_TOO_LARGE:
			return new Failure('the zstd data needs a window of more than 128 MiB; pipe it through zstd -dc --long=31');
		case WRONG_DICTIONARY:
			return new Failure('the zstd data needs a dictionary; pipe it through zstd -dc -D FILE');
		case OUT_OF_MEMORY:
			return new Failure('not enough memory for so many zstd files at once');
		default:
			return damaged('zstd', code === WRONG_CHECKSUM ? 'incorrect checksum' : 'invalid frame');
	}
}

function instantiate(): Promise<void> {
	const decoder = new ZSTDDecoder();
	const initialise = decoder._init;
	decoder._init = result => {
		initialise(result);
		library = result.instance.exports as unknown as Library;
	};

	// Where it sees `fetch`, zstddec reads its own code through a data: URL, which would load Node's whole HTTP client.
	const fetchProperty = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
	Reflect.deleteProperty(globalThis, 'fetch');
	try {
		return decoder.init();
	} finally {
		if (fetchProperty) {
			Object.defineProperty(globalThis, 'fetch', fetchProperty);
		}
	}
}
