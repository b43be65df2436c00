/** Takes decoded bytes. The buffer may be reused once the promise has settled. */
export type Emit = (bytes: Buffer) => Promise<void>;

/** Turns bytes, cut anywhere, into UTF-8. Await each call before the next. Bad input rejects with a `Failure`. */
export type Decoder = {
	write(bytes: Buffer): Promise<void>;
	end(): Promise<void>;
};
