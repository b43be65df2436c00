/**
 * A source is one thing the user named. It feeds one or more channels: each file of a directory is a channel. A channel
 * is fed by streams, each a run of bytes that belong together: one generation of a file, a connection, a partition.
 */
export type Source = {
	readonly name: string;
	/**
	 * Resolves once the source has nothing more to give, or its signal is aborted, with every stream ended and every
	 * handle and child gone. Faults are reported through a channel's status; it rejects only for a bug.
	 */
	run(sink: Sink, signal: AbortSignal): Promise<void>;
};

export type Sink = {
	/** The channel of this name, made on first use. */
	channel(name: string): Channel;
	/** Every stream that exists from the start is open, so a merge by time can begin. */
	ready(): void;
	/** Tells the user of something skipped, cut or lost. */
	notice(text: string): void;
};

/** `failed` makes a command that reads to the end exit with 1. `skipped` does not: the user never named that file. */
export type ChannelState = 'reading' | 'waiting' | 'retrying' | 'ended' | 'skipped' | 'failed';

/** Starts the cause of a file that is `skipped` only because the system refuses it. A `down` rule counts such a file. */
export const UNREADABLE = 'cannot be read: ';

export type Channel = {
	/** `cause` names the fault in the user's terms, without the channel's name: `permission denied`. */
	status(state: ChannelState, cause?: string): void;
	/** How far the reading is behind. */
	lag(amount: number, unit: 'bytes' | 'messages'): void;
	open(info: StreamInfo): Stream;
	/** Tells the user, once, of a guess about its text. */
	notice?(text: string): void;
	/** Forgets a channel that is gone for good, such as a deleted file of a directory. Its counts stay in the totals. */
	close(): void;
	/** Says what the channel has from before its first record and has not read, or that there is no more of it. */
	offerOlder?(older: OlderRecords | undefined): void;
};

/** Records that are read only when the user asks for them, such as a log's rotations. */
export type OlderRecords = {
	/** When the newest of them was written, in milliseconds. */
	readonly newest: number;
	/** Reads the next part, or all parts that reach past `time`, in streams that are not live. */
	load(time?: number): Promise<void>;
};

export type StreamInfo = {
	/** False while the bytes are ones that were there before the start, until `caughtUp`. Only live records alert. */
	readonly live: boolean;
	/** The offset of the first byte on offer. Default 0. */
	readonly offset?: number;
	/** A file's modification time, in milliseconds. */
	readonly modified?: number;
	/** Set when the stream's bytes are a file's own, at the same offsets, so that they need not be kept in memory. */
	readonly file?: StreamFile;
	/** A finite stream that cannot be read again in place, such as a gzip file: worth a temporary copy. */
	readonly spool?: boolean;
	/** Fields that every record of the stream gets, such as its sender's address. A record cannot replace them. */
	readonly fields?: Readonly<Record<string, string>>;
	/** Fields for the records that lack them, such as a remote file's host. */
	readonly defaultFields?: Readonly<Record<string, string>>;
	/** The zone of the machine that wrote it, for times that state none. `--tz` wins over it. */
	readonly timeZone?: string;
	/** How many bytes `prepend` will be given, for the progress on the screen. */
	readonly backlogSize?: number;
	/**
	 * Set when the source knows where messages end. It then starts each later line of a message with a tab. Such a line
	 * always joins the record before it, and is never read as a header.
	 */
	readonly framed?: boolean;
	/**
	 * Streams with the same lane come from one input, such as the units of a journal. A merge by time takes their records
	 * as one sequence, in the order in which they were written, and never waits for one of them on behalf of another.
	 */
	readonly lane?: object;
	/** Set when more of it, or its end, is sure to come, though perhaps over a slow link. A merge by time never gives up on it. */
	readonly isSureToEnd?: boolean;
	/** What to hand back in `SourceOptions.resume` to go on from this offset of the stream. */
	readonly checkpoint?: (offset: number) => Checkpoint;
};

/** The `offset` of a stream that is to get older records through `prepend`. */
export const ROOM_TO_PREPEND = 2 ** 40;

export type StreamFile = {
	/** The size when the stream was opened. */
	readonly size: number;
	/**
	 * Fills `into` from `offset`, wherever the file has been renamed to, also after the stream has ended. Returns the
	 * count of bytes read, or -1 when the file is gone, truncated or overwritten. Never throws.
	 */
	read(into: Buffer, offset: number): number;
	/**
	 * Keeps the file open through rotation and deletion until `release`. Gives undefined when it is gone or descriptors
	 * are short; `read` may still work.
	 */
	hold(): {readonly fd: number; release(): void} | undefined;
};

export type Stream = {
	/** Where to start writing. With `file` it can be past `offset`: the engine then reads the part before by itself. */
	readonly from: number;
	/**
	 * Takes UTF-8 bytes, cut anywhere. Await it before the next call: that is the backpressure, and the turn-taking
	 * between sources. The buffer may be reused afterwards. One stream's write must never wait for another's.
	 */
	write(bytes: Buffer): Promise<void>;
	/**
	 * Takes whole records that are older than all the stream has had, and are not live. A source that reads newest first
	 * calls it again and again. Await it before the next `prepend`; a `write` may be under way meanwhile.
	 */
	prepend?(bytes: Buffer): Promise<void>;
	/** All that is written from now on is live. */
	caughtUp(): void;
	/** Ends the last record, and resolves once all that was written has been processed. For sources with framing. */
	flush(): Promise<void>;
	end(): Promise<void>;
};

/** Plain JSON, stored in the state file of `watch`. */
export type Checkpoint = Readonly<Record<string, string | number | boolean>>;

export type SourceOptions = {
	/** Whether to wait for more at the end, and for what is missing. */
	readonly follow: boolean;
	/** Whether what a source already holds must come oldest first. Otherwise its newest part should come first. */
	readonly ordered?: boolean;
	/** `--since`. A source may leave out what is older. */
	readonly earliest?: number | undefined;
	/** The time that a line states, or NaN. It tells a rewritten log from a new one, and which rotations hold a time. */
	readonly timeOf?: (line: Buffer, modified?: number, timeZone?: string) => number;
	/** `--encoding` */
	readonly encoding?: string;
	/**
	 * Set when an earlier run left positions: per channel, a checkpoint for each stream that was open. What came after
	 * them is live, and so is a file that has appeared since `savedAt`.
	 */
	readonly resume?: {
		readonly savedAt: number;
		readonly channels: Readonly<Record<string, readonly Checkpoint[]>>;
		/** The last checkpoints of channels that had gone before the stop. They only tell what was already read. */
		readonly absent?: Readonly<Record<string, readonly Checkpoint[]>>;
		/** Told when a channel goes on under another name than the earlier run gave it. */
		readonly onRenamed?: (from: string, to: string) => void;
		/** Sources that the earlier run did not have. For their files this is the first start. */
		readonly added?: readonly string[];
	};
	/** Whether logvisor itself writes this path, so that only naming it outright may read it. */
	readonly isOwnFile: (path: string) => boolean;
};
