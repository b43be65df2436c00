import type {
	Channel,
	ChannelState,
	Checkpoint,
	OlderRecords,
	Sink,
	Stream,
	StreamInfo,
} from '../../source/sources/types.ts';

export type FakeOptions = {
	/** Chooses `Stream.from`, as the engine does for a large file. */
	from?: (info: StreamInfo) => number;
	/** Awaited inside each write, before the bytes are copied: backpressure. */
	beforeWrite?: (stream: FakeStream, bytes: Buffer) => Promise<void> | void;
};

/** Records all that a source does, and throws when it breaks the contract. */
export class FakeSink implements Sink {
	readonly channels = new Map<string, FakeChannel>();
	readonly notices: string[] = [];
	/** Every stream, in the order they were opened. */
	readonly streams: FakeStream[] = [];
	isReady = false;

	constructor(readonly options: FakeOptions = {}) {}

	channel(name: string): FakeChannel {
		const channel = this.channels.get(name) ?? new FakeChannel(name, this);
		channel.isClosed = false;
		this.channels.set(name, channel);
		return channel;
	}

	ready() {
		this.isReady = true;
	}

	notice(text: string) {
		this.notices.push(text);
	}

	/** The lines of every stream, or of one channel's, stream by stream. Blank lines and NULs are left out. */
	lines(name?: string): string[] {
		return this.#of(name).flatMap(stream => linesOf(stream.text));
	}

	/** As `lines`, but only those written as live. */
	liveLines(name?: string): string[] {
		return this.#of(name).flatMap(stream => linesOf(stream.liveText));
	}

	/** What `watch` would save now. */
	resume() {
		const channels: Record<string, Checkpoint[]> = {};
		for (const {info, channel, offset, isEnded} of this.streams) {
			if (info.checkpoint && !isEnded) {
				channels[channel.name] = [...(channels[channel.name] ?? []), info.checkpoint(offset)];
			}
		}

		return {savedAt: Date.now(), channels: JSON.parse(JSON.stringify(channels)) as typeof channels};
	}

	#of(name?: string) {
		return this.streams.filter(stream => name === undefined || stream.channel.name === name);
	}
}

export class FakeChannel implements Channel {
	readonly statuses: Array<{state: ChannelState; cause?: string}> = [];
	readonly streams: FakeStream[] = [];
	readonly lags: number[] = [];
	older: OlderRecords | undefined;
	isClosed = false;

	constructor(
		readonly name: string,
		readonly sink: FakeSink,
	) {}

	get state() {
		return this.statuses.at(-1)?.state;
	}

	get cause() {
		return this.statuses.at(-1)?.cause;
	}

	status(state: ChannelState, cause?: string) {
		this.statuses.push({state, cause});
	}

	lag(amount: number) {
		this.lags.push(amount);
	}

	open(info: StreamInfo): FakeStream {
		const stream = new FakeStream(this, info);
		this.streams.push(stream);
		this.sink.streams.push(stream);
		return stream;
	}

	offerOlder(older: OlderRecords | undefined) {
		this.older = older;
	}

	close() {
		this.isClosed = true;
	}
}

export class FakeStream implements Stream {
	readonly from: number;
	readonly chunks: Array<{bytes: Buffer; live: boolean}> = [];
	/** The offset after the last byte written. */
	offset: number;
	isLive: boolean;
	isEnded = false;
	flushes = 0;
	#isWriting = false;

	constructor(
		readonly channel: FakeChannel,
		readonly info: StreamInfo,
	) {
		this.from = (info.file && channel.sink.options.from?.(info)) ?? info.offset ?? 0;
		this.offset = this.from;
		this.isLive = info.live;
	}

	get text() {
		return Buffer.concat(this.chunks.map(chunk => chunk.bytes)).toString();
	}

	get liveText() {
		return Buffer.concat(this.chunks.filter(chunk => chunk.live).map(chunk => chunk.bytes)).toString();
	}

	async write(bytes: Buffer) {
		this.#check('write');
		this.#isWriting = true;
		await this.channel.sink.options.beforeWrite?.(this, bytes);
		this.chunks.push({bytes: Buffer.from(bytes), live: this.isLive});
		this.offset += bytes.length;
		this.#isWriting = false;
	}

	async prepend(bytes: Buffer) {
		this.chunks.unshift({bytes: Buffer.from(bytes), live: false});
	}

	caughtUp() {
		this.isLive = true;
	}

	async flush() {
		this.#check('flush');
		this.flushes++;
		if (this.chunks.length > 0 && this.chunks.at(-1)!.bytes.at(-1) !== 10) {
			this.chunks.push({bytes: Buffer.from('\n'), live: this.isLive});
		}
	}

	async end() {
		this.#check('end');
		this.isEnded = true;
	}

	#check(call: string) {
		if (this.isEnded || this.#isWriting) {
			throw new Error(`${call} on ${this.channel.name} ${this.isEnded ? 'after its end' : 'during a write'}`);
		}
	}
}

function linesOf(text: string) {
	return text.replaceAll('\0', '').split(/\r?\n/).filter(Boolean);
}
