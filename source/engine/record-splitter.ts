import {beforeLineEnd, NEWLINE} from '../formats/bytes.ts';
import {Batch} from '../records/batch.ts';
import {CLOSED, HEADED, Rows} from '../records/rows.ts';
import {RECORD_LIMIT, type Reader} from '../records/types.ts';

export type SplitterTarget = {
	/** Records as soon as they are seen. One that then grows is taken back, with a weight of -1, and counted anew. */
	count?(batch: Batch, weight: 1 | -1): void;
	/** Every record once, when nothing more is expected of it. */
	settle(batch: Batch): void;
	/** A settled record grew after all: `batch` holds it whole, and the news starts at `batch.bytes[from]`. */
	extend?(batch: Batch, from: number): void;
	/** A record reached the size limit. */
	cut(): void;
};

// A little past the limit, so that the reader sees that the line was longer.
const LINE_KEPT = RECORD_LIMIT + 8;
const CARRY_LIMIT = 6 * RECORD_LIMIT;
const HUGE_RECORD = 32 * 1024;
const MOST_DELAY_MS = 100;

// Shared by all cutters, which never run inside one another, so that 2,000 files do not hold 2,000 buffers.
let scratch = Buffer.allocUnsafeSlow(0);
const rows = new Rows(8192);
const earlierRows = new Rows();

/**
 * Cuts a stream of bytes into whole records. It carries over the records that may still grow and scans them again with
 * the next bytes, so the outcome does not depend on how the bytes were chunked.
 */
export class RecordSplitter {
	reader: Reader;
	/** Records that start at or after this offset are live. */
	liveFrom = Number.POSITIVE_INFINITY;
	readonly #source: string;
	readonly #target: SplitterTarget;
	#carry: Buffer[] = [];
	#carried = 0;
	/** The stream offset of the first carried byte. */
	#offset: number;
	/** How many of the carried bytes are a line that has no newline yet. */
	#unfinished = 0;
	#skippingLine = false;
	/** How many bytes were carried over from the last scan, and whether whole lines have come since. */
	#scanned = 0;
	#scannedAt = 0;
	#putOff = false;
	/** Where each carried record ended when it was counted. */
	#countedEnds: number[] = [];
	#settledTo: number;

	constructor(source: string, reader: Reader, offset: number, target: SplitterTarget) {
		this.#source = source;
		this.reader = reader;
		this.#offset = offset;
		this.#settledTo = offset;
		this.#target = target;
	}

	/** The offset of the next byte to be written. */
	get position(): number {
		return this.#offset + this.#carried;
	}

	/** The offset up to which every record has been settled. */
	get settledTo(): number {
		return Math.max(this.#offset, this.#settledTo);
	}

	/** Where to read the next bytes to, for a `write` that follows at once: they then need no copying. */
	room(size: number): Buffer {
		return scratchOf(this.#carried + size).subarray(this.#carried);
	}

	write(chunk: Buffer): void {
		const bytes = this.#skippingLine ? this.#skipLine(chunk) : chunk;
		const complete = bytes.lastIndexOf(NEWLINE) + 1;
		this.#unfinished = complete > 0 ? bytes.length - complete : this.#unfinished + bytes.length;
		// Scanning a huge record again for every piece of it would take quadratic time.
		const growing = this.#scanned > HUGE_RECORD && this.#carried + bytes.length < 2 * this.#scanned;
		if (complete > 0 && !(growing && performance.now() < this.#scannedAt + MOST_DELAY_MS)) {
			this.#advance(this.#join(bytes));
		} else if (bytes.length > 0) {
			this.#carry.push(Buffer.from(bytes));
			this.#carried += bytes.length;
			this.#putOff ||= complete > 0;
		}

		if (this.#unfinished > LINE_KEPT) {
			this.#cutLine();
		}
	}

	/** Counts all that has come, also a last line that has no newline yet, so that it shows. */
	countUnfinished(): void {
		this.#catchUp();
		if (this.#unfinished > 0) {
			this.#count(this.#scan(this.#join(), this.#carried));
		}
	}

	/** Settles the records that could still grow, because the stream has gone quiet. */
	settleOpen(withUnfinished: boolean): void {
		this.#catchUp();
		if (this.settledTo < this.position) {
			this.#settle(this.#scan(this.#join(), this.#carried - (withUnfinished ? 0 : this.#unfinished)));
		}
	}

	/** Ends the last record. Later bytes start a new one. */
	flush(): void {
		this.#close(this.#join(), this.#carried, this.#carried);
		this.#unfinished = 0;
		this.#skippingLine = false;
	}

	#catchUp(): void {
		if (this.#putOff) {
			this.#advance(this.#join());
		}
	}

	#advance(data: Buffer): void {
		const batch = this.#scan(data, data.length - this.#unfinished);
		const closed = batch.count - (data.length > CARRY_LIMIT ? 0 : openRecords(batch.rows));
		this.#count(batch);
		this.#settle(batch.slice(0, closed));
		this.#keep(data, closed < batch.count ? batch.rows.start[closed]! : batch.bytes.length);
	}

	#cutLine(): void {
		const data = this.#join();
		const lineStart = data.length - this.#unfinished;
		let textStart = lineStart;
		while (data[textStart] === 0) {
			textStart++;
		}

		// A run of NULs is the hole that copytruncate leaves, and no part of the line after it.
		if (textStart > lineStart) {
			this.#close(data, lineStart, textStart);
			this.#unfinished = this.#carried;
		} else {
			this.#close(data, lineStart + LINE_KEPT, data.length);
			this.#unfinished = 0;
			this.#skippingLine = true;
		}
	}

	#skipLine(chunk: Buffer): Buffer {
		const newline = chunk.indexOf(NEWLINE);
		const skipped = newline < 0 ? chunk.length : newline + 1;
		this.#skippingLine = newline < 0;
		this.#offset += skipped;
		return chunk.subarray(skipped);
	}

	#close(data: Buffer, end: number, keepFrom: number): void {
		const batch = this.#scan(data, end);
		this.#count(batch);
		this.#settle(batch);
		this.#keep(data, keepFrom);
	}

	#join(bytes?: Buffer): Buffer {
		if (bytes && this.#carried === 0) {
			return bytes;
		}

		const joined = scratchOf(this.#carried + (bytes?.length ?? 0));
		let length = 0;
		for (const part of this.#carry) {
			length += part.copy(joined, length);
		}

		if (bytes && (bytes.buffer !== joined.buffer || bytes.byteOffset !== length)) {
			bytes.copy(joined, length);
		}

		return joined;
	}

	#keep(data: Buffer, from: number): void {
		this.#carry = from < data.length ? [Buffer.from(data.subarray(from))] : [];
		this.#carried = data.length - from;
		this.#scanned = this.#carried;
		this.#scannedAt = this.#scanned > HUGE_RECORD ? performance.now() : 0;
		this.#putOff = false;
		this.#offset += from;
		this.#countedEnds = this.#countedEnds.filter(end => end > from).map(end => end - from);
	}

	#scan(data: Buffer, end: number, into = rows): Batch {
		const origin = {source: this.#source, live: this.#offset >= this.liveFrom, reader: this.reader};
		return Batch.scan(origin, data.subarray(0, end), this.#offset, into);
	}

	#count(batch: Batch): void {
		if (!this.#target.count) {
			return;
		}

		const ends = this.#countedEnds;
		let same = 0;
		while (same < ends.length && same < batch.count && batch.rows.end[same] === ends[same]) {
			same++;
		}

		if (same < ends.length) {
			const earlier = this.#scan(batch.bytes, ends.at(-1)!, earlierRows).slice(same);
			for (const part of this.#byLiveness(earlier).reverse()) {
				this.#target.count(part, -1);
			}
		}

		for (const part of this.#byLiveness(batch.slice(same))) {
			this.#target.count(part, 1);
		}

		// At most two open records and an unfinished line are ever carried.
		this.#countedEnds = [...batch.rows.end.subarray(Math.max(0, batch.count - 3), batch.count)];
	}

	#settle(batch: Batch): void {
		const {start, end} = batch.rows;
		const settled = this.#settledTo - batch.offset;
		let first = 0;
		for (; first < batch.count && start[first]! < settled; first++) {
			if (end[first]! > settled) {
				this.#target.extend?.(batch.slice(first, first + 1), settled);
			}
		}

		for (let index = first; batch.bytes.length >= RECORD_LIMIT && index < batch.count; index++) {
			if (beforeLineEnd(batch.bytes, start[index]!, end[index]!) - start[index]! > RECORD_LIMIT) {
				this.#target.cut();
			}
		}

		if (batch.count > 0) {
			this.#settledTo = Math.max(this.#settledTo, batch.offset + end[batch.count - 1]!);
		}

		for (const part of this.#byLiveness(batch.slice(first))) {
			this.#target.settle(part);
		}
	}

	#byLiveness(batch: Batch): Batch[] {
		const boundary = this.liveFrom - batch.offset;
		if (batch.live || boundary >= batch.bytes.length) {
			return batch.count > 0 ? [batch] : [];
		}

		let old = 0;
		while (old < batch.count && batch.rows.start[old]! < boundary) {
			old++;
		}

		const live = batch.slice(old, batch.count, {source: batch.source, live: true, reader: batch.reader});
		return [batch.slice(0, old), live].filter(part => part.count > 0);
	}
}

function scratchOf(size: number): Buffer {
	if (size > scratch.length) {
		scratch = Buffer.allocUnsafeSlow(Math.ceil(size * 1.5));
	}

	return scratch.subarray(0, size);
}

/** How many of the last records more bytes could still change. */
function openRecords({count, flags}: Rows): number {
	const last = flags[count - 1] ?? CLOSED;
	if (last & CLOSED) {
		return 0;
	}

	return last & HEADED || count === 1 || flags[count - 2]! & CLOSED ? 1 : 2;
}
