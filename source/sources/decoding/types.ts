/** Takes decoded bytes. The buffer may be reused once the promise has settled. */
export type Emit = (bytes: Buffer) => Promise<void>;

/** Tells the user of a guess. */
export type OnGuess = ((text: string) => void) | undefined;

/** Turns bytes, cut anywhere, into UTF-8. Await each call before the next. Bad input rejects with a `Failure`. */
export type Decoder = {
	write(bytes: Buffer): Promise<void>;
	end(): Promise<void>;
};

/** Reads part of a compressed file. The result is valid until the next call. */
export type ReadPacked = (offset: number, length: number) => Buffer;

export type Codec = {
	decode(emit: Emit): Promise<Decoder>;
	/**
	 * The first `wanted` bytes or more of what a file holds, by which a compressed rotation is recognised. Fewer when
	 * the file is short or damaged. Undefined when the codec has yet to load: see `whenCodecsLoaded`.
	 */
	unpackStart(read: ReadPacked, wanted: number): Buffer | undefined;
};

/** Decompresses one stream synchronously. A piece is valid until the next is asked for. Bad input throws a `Failure`. */
export type Unpacker = {
	unpack(bytes: Buffer): Iterable<Buffer>;
	/** The input has ended. */
	finish(): Iterable<Buffer>;
	close(): void;
};
