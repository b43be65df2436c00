import {INFO, NONE} from '../../records/levels.ts';
import {CLOSED, HEADED, INFERRED, OPAQUE, PENDING, type Rows, STACKED} from '../../records/rows.ts';
import {RECORD_LIMIT} from '../../records/types.ts';
import {MINUTE} from '../../support/duration.ts';
import {COLON, LESS, OPEN_CURLY, OPEN_ROUND, OPEN_SQUARE} from '../bytes.ts';
import type {FormatDetector} from '../detector.ts';
import type {Line} from '../line.ts';
import {classify, isSharedFormat, statesOnlyLevel} from './classify.ts';
import {HeadedLine, hasRoutinePriority} from './headed-line.ts';
import {hasComparableMessage, hasEscapedNewline, mayBeDetail, mayHoldStackLine} from './hints.ts';
import {LONGEST_GAP, LONGEST_PAUSE_MS} from './limits.ts';
import type {Lines} from './lines.ts';
import type {OpenRecord} from './open-record.ts';
import {isParagraphLog, type ParagraphRole, paragraphFor} from './paragraphs.ts';
import {RecentRecords} from './recent-records.ts';
import {scanRun, writeRequest} from './run.ts';
import {
	BLANK,
	CRASH,
	DETAIL,
	EXCEPTION,
	endsTraceback,
	HEADER,
	INDENTED,
	isFrame,
	LINK,
	looseLinesAfter,
	PLAIN,
	POINTER,
	THROWN,
	TRACEBACK,
	TRAILER,
} from './stack-lines.ts';

/** Is told of each line in a full parse, while `Line` still holds it. Records go by the number of their first line. */
export type LineListener = {
	/** `textStart` is where the line starts without any header that only repeats the record's. */
	onLine(record: number, textStart: number, givesMessage: boolean, hasHeader: boolean): void;
	onParagraphLine(record: number, role: ParagraphRole): void;
	onMerge(from: number, into: number): void;
};

const QUARTER = 15 * MINUTE;
const JOINED = Symbol('joined');

// Shared by all assemblers, which never run inside one another.
const recent = new RecentRecords();
const headedLine = new HeadedLine();

/** Groups lines into records, and writes each as a row. */
export class Assembler {
	/** How many records each format has read. */
	readonly counts = new Map<string, number>();
	readonly detector: FormatDetector;
	/** Whether a paragraph may be of any length. */
	readonly hasLongParagraphs: boolean;
	readonly #line: Line;
	readonly #lines: Lines;
	/** The flags that every row of this stream has. */
	readonly #streamFlags: number;
	// The map of counts is touched only when the format changes.
	#format = '';
	#recordsInFormat = 0;
	/** Where the scanned bytes lie in what the rows refer to, and their length. */
	#base = 0;
	#length = 0;
	#listener: LineListener | undefined;
	/** Up to this line number, any line with a header may belong to a stack. */
	#headedStackUntil = 0;
	/** Where the last piece ends of a line whose pieces have other lines between them. */
	#coveredTo = 0;
	#metParagraph = false;

	constructor(line: Line, lines: Lines, detector: FormatDetector) {
		this.#line = line;
		this.#lines = lines;
		this.detector = detector;
		this.hasLongParagraphs = isParagraphLog(line.options.sample);
		this.#streamFlags = line.options.fields === undefined ? 0 : OPAQUE;
	}

	/** Scans `bytes`, which lie at `base` in what the rows refer to. */
	scan(bytes: Buffer, base: number, rows: Rows, listener?: LineListener): void {
		const line = this.#line;
		const lines = this.#lines;
		this.#base = base;
		this.#length = bytes.length;
		this.#listener = listener;
		this.#headedStackUntil = 0;
		this.#coveredTo = 0;
		this.#metParagraph = false;
		rows.count = 0;
		line.clock.startScan();
		lines.open(bytes);
		recent.clear();
		while (lines.next()) {
			const kind = classify(line, lines, this.detector);
			this.#place(kind, rows);
			const isPlainSource = !line.copied && lines.wrapper === undefined;
			const isInStack = recent.lineNumber < this.#headedStackUntil || recent.current?.paragraph !== undefined;
			if (kind === HEADER && listener === undefined && isPlainSource && !isInStack) {
				this.#skim(rows);
			}
		}

		if (listener === undefined && rows.count > 0) {
			recent.markPending(rows);
			// The rest of a framed message joins even a JSON record.
			rows.flags[rows.count - 1]! |= line.options.framed ? PENDING : 0;
		}

		this.#count('');
		this.#listener = undefined;
		recent.clear();
		lines.close();
	}

	/** Adds the current line to the record that it belongs to, or starts one with it. */
	#place(kind: number, rows: Rows): void {
		const line = this.#line;
		const lines = this.#lines;
		const {writer} = lines.envelope;
		if (lines.continues && this.#joinMessage(kind, rows)) {
			return;
		}

		if (lines.unfinished) {
			recent.markPending(rows);
		}

		const shared = writer !== '' || (kind === HEADER && isSharedFormat(line.format));
		recent.advance(shared);
		let record: OpenRecord | undefined;
		if (kind !== HEADER || this.#metParagraph || statesOnlyLevel(line)) {
			record = lines.wrapper === undefined ? recent.previous : recent.find(writer);
		}

		if (record?.paragraph !== undefined) {
			if (this.#joinParagraph(record, rows)) {
				return;
			}

			record = undefined;
		}

		if (record?.open && this.#isInReach(record, false) && this.#belongs(record, kind)) {
			this.#join(record, kind, rows, undefined);
			return;
		}

		const mayHaveHeader = kind === HEADER || (kind === PLAIN && line.bytes[line.start] === OPEN_SQUARE);
		const headed = mayHaveHeader && hasComparableMessage(line) ? this.#joinHeaded(kind, rows) : undefined;
		if (headed !== JOINED) {
			this.#begin(kind, rows, shared, headed);
		}
	}

	/** For a later line of a datagram or of an entry of the journal. */
	#joinMessage(kind: number, rows: Rows): boolean {
		const record = recent.current;
		if (record === undefined || this.#lines.from - record.start > RECORD_LIMIT) {
			return false;
		}

		this.#join(record, kind, rows, undefined);
		return true;
	}

	#joinParagraph(record: OpenRecord, rows: Rows): boolean {
		const line = this.#line;
		const isTooLong = !this.hasLongParagraphs && recent.lineNumber - record.firstLine > LONGEST_GAP;
		const role = isTooLong || !this.#isInReach(record, false) ? 'outside' : record.paragraph!.take(line);
		if (role === 'outside') {
			return false;
		}

		const {row} = record;
		if (role === 'message') {
			this.#writeMessage(rows, row);
		} else if (role === 'rest of message') {
			rows.messageStart[row] = -1;
		}

		if (line.level < record.level) {
			record.level = line.level;
			rows.level[row] = line.level;
			rows.flags[row] = (rows.flags[row]! & ~INFERRED) | (line.flags & INFERRED);
		}

		if (Number.isNaN(rows.time[row])) {
			rows.time[row] = line.time;
		}

		if (line.clientStart < 0) {
			rows.clientStart[row] = -1;
		}

		recent.assign(record);
		record.lines++;
		// Its fields have other names and units than the bytes spell.
		rows.flags[row]! |= OPAQUE | (this.#lines.unfinished ? PENDING : 0);
		this.#writeEnd(rows, row);
		this.#listener?.onParagraphLine(record.firstLine, role);
		return true;
	}

	#belongs(record: OpenRecord, kind: number): boolean {
		if (kind === HEADER) {
			return record.awaitsLevel && statesOnlyLevel(this.#line);
		}

		return record.accepts(kind, recent.lineNumber) || (kind === PLAIN && this.#endsTraceback(record, this.#line.start));
	}

	#endsTraceback(record: OpenRecord, start: number): boolean {
		return record.tracebackLines > 0 && record.isNearStack(recent.lineNumber) && endsTraceback(this.#line, start);
	}

	/** Joins a line of a stack that has a header. Otherwise gives what the header is followed by, if that is of note. */
	#joinHeaded(kind: number, rows: Rows): HeadedLine | typeof JOINED | undefined {
		const line = this.#line;
		const hinted = mayHoldStackLine(line) || mayBeDetail(line);
		if (!hinted && recent.lineNumber > this.#headedStackUntil) {
			return undefined;
		}

		headedLine.read(line, kind === HEADER);
		const inner = headedLine.kind;
		const isShapeless = inner === PLAIN || inner === INDENTED || inner === TRAILER;
		const isTagless = kind === PLAIN && headedLine.start <= line.messageStart;
		if (isTagless || (isShapeless && recent.lineNumber > this.#headedStackUntil)) {
			return undefined;
		}

		let record = recent.find(this.#lines.envelope.writer, headedLine);
		if (inner === LINK && record?.isLoneLine && record.opener === PLAIN && !this.#lines.pieced) {
			record = this.#mergeBack(record, inner, rows, headedLine, true);
		}

		if (
			record !== undefined &&
			!record.paragraph &&
			(hinted || record.hasHeadedStack) &&
			this.#isInReach(record, true)
		) {
			const endsStack = inner === PLAIN && record.hasHeadedStack && this.#endsTraceback(record, headedLine.start);
			if (endsStack || record.acceptsHeaded(headedLine, recent.lineNumber)) {
				this.#join(record, inner, rows, headedLine);
				return JOINED;
			}
		}

		return hinted && !isShapeless && inner !== DETAIL ? headedLine : undefined;
	}

	#isInReach(record: OpenRecord, byHeader: boolean): boolean {
		const followsAtOnce = !byHeader && record.lastLine === recent.lineNumber - 1;
		const pausedTooLong = !followsAtOnce && Math.abs(this.#writtenAt() - record.lastTime) > LONGEST_PAUSE_MS;
		return this.#lines.from - record.start <= RECORD_LIMIT && !pausedTooLong;
	}

	#begin(kind: number, rows: Rows, shared: boolean, headed: HeadedLine | undefined): void {
		const line = this.#line;
		const lines = this.#lines;
		const record = recent.create();
		const isRoutine = kind === HEADER && hasRoutinePriority(line);
		record.begin(line.bytes, line.start, line.end, kind === HEADER || headed !== undefined, line.level);
		record.start = lines.from;
		record.writer = lines.envelope.writer;
		record.shared = shared;
		record.lastTime = this.#writtenAt();
		record.level = isRoutine && headed !== undefined ? NONE : line.level;
		record.fallbackLevel = isRoutine ? line.level : lines.envelope.level;
		record.awaitsLevel = line.awaitsLevel;
		record.awaitsMessage = line.messageStart === line.messageEnd || kind === TRACEBACK || kind === POINTER;
		record.paragraph = kind === HEADER ? paragraphFor(line.format) : undefined;
		this.#metParagraph ||= record.paragraph !== undefined;
		if (headed !== undefined) {
			this.#beginHeadedStack(record, headed);
		} else if (kind !== HEADER) {
			record.opener = kind;
			record.takesIndented = line.level !== NONE || opensBlock(line);
			record.add(kind, looseLinesAfter(line, line.start, kind));
		}

		// A line that is still coming in pieces may turn out to be of any kind.
		const standsAlone = kind === HEADER && headed === undefined;
		const flags = lines.unfinished ? (line.flags & OPAQUE) | PENDING : line.flags | (standsAlone ? HEADED : 0);
		const isStacked = (record.hasStack && kind === CRASH) || (kind === HEADER && hasEscapedNewline(line));
		const row = rows.add();
		record.open = (flags & CLOSED) === 0;
		record.row = row;
		rows.start[row] = this.#base + lines.from;
		rows.level[row] = record.shownLevel;
		rows.time[row] = lines.wrapper === undefined ? line.time : this.#wrappedTime();
		rows.flags[row] = flags | this.#streamFlags | (line.copied ? OPAQUE : 0) | (isStacked ? STACKED : 0);
		rows.status[row] = line.status;
		this.#writeMessage(rows, row);
		this.#writeEnd(rows, row);
		writeRequest(line, rows, row, this.#base);
		if (this.#listener === undefined) {
			this.#count(lines.wrapper?.name ?? line.format);
		} else {
			const textStart = kind === HEADER && line.messageStart >= 0 ? line.messageStart : line.start;
			this.#listener.onLine(record.firstLine, headed?.start ?? textStart, false, kind === HEADER);
		}
	}

	#beginHeadedStack(record: OpenRecord, {kind, start, unleveled, levelIsInText}: HeadedLine): void {
		record.opener = kind;
		record.hasHeadedStack = true;
		record.lastStackLine = recent.lineNumber;
		record.awaitsMessage ||= kind === BLANK;
		this.#headedStackUntil = recent.lineNumber + LONGEST_GAP;
		// `ERROR Error: no pool` is a logger's line that only looks like an exception, and the real one may follow.
		const mayBeMessage = kind === THROWN || kind === EXCEPTION || kind === CRASH || kind === LINK;
		if (kind !== BLANK && (!mayBeMessage || unleveled || levelIsInText)) {
			record.add(kind, unleveled || kind === CRASH ? looseLinesAfter(this.#line, start, kind) : 0);
		}
	}

	#join(joined: OpenRecord, kind: number, rows: Rows, headed: HeadedLine | undefined): void {
		const line = this.#line;
		const lines = this.#lines;
		const mayRevealStack = (isFrame(kind) || kind === LINK) && joined.isLoneLine && !lines.continues && !lines.pieced;
		const record = mayRevealStack ? this.#mergeBack(joined, kind, rows, headed) : joined;
		const {row} = record;
		const textStart = headed?.start ?? line.start;
		const givesMessage = this.#givesMessage(record, kind, headed !== undefined || lines.continues);
		if (givesMessage) {
			// An indented line is all message, whatever it looks like.
			if (kind !== HEADER) {
				line.setMessage(textStart);
			}

			this.#writeMessage(rows, row);
			// Of chained exceptions, the last is the one that ended the program.
			record.awaitsMessage = record.opener === TRACEBACK && !record.headed;
		}

		recent.assign(record);
		if (kind === HEADER) {
			record.level = line.level;
		} else if (headed !== undefined && record.isUnleveled) {
			record.level = NONE;
		}

		record.awaitsLevel = false;
		record.lastTime = Number.isNaN(this.#writtenAt()) ? record.lastTime : this.#writtenAt();
		record.lines++;
		if (kind !== BLANK) {
			record.add(kind, record.tracebackLines === 0 ? looseLinesAfter(line, textStart, kind) : 0);
		}

		if (headed !== undefined && record.lastStackLine === recent.lineNumber) {
			record.hasHeadedStack = true;
			this.#headedStackUntil = recent.lineNumber + LONGEST_GAP;
		}

		const isOpaque = line.copied || (kind === HEADER && (line.flags & OPAQUE) !== 0);
		rows.level[row] = record.shownLevel;
		rows.flags[row]! |= (isOpaque ? OPAQUE : 0) | (record.hasStack ? STACKED : 0) | (lines.unfinished ? PENDING : 0);
		this.#writeEnd(rows, row);
		this.#listener?.onLine(record.firstLine, textStart, givesMessage, kind === HEADER);
	}

	/** Whether the line is the one that says what a record is about whose first line does not. */
	#givesMessage(record: OpenRecord, kind: number, sameHeader: boolean): boolean {
		if (kind === HEADER || (record.awaitsLevel && kind <= INDENTED)) {
			return true;
		}

		const namesException = kind === EXCEPTION || kind === THROWN || (kind === PLAIN && record.tracebackLines > 0);
		const opensWithStack = record.opener === TRACEBACK || record.opener === POINTER;
		if (opensWithStack && record.headed) {
			return namesException && sameHeader;
		}

		const isSecondLine = record.lines === 1 && !isFrame(kind) && kind !== TRACEBACK && kind !== BLANK;
		return record.awaitsMessage && (namesException || (isSecondLine && !opensWithStack));
	}

	/** A lone line turns out to be part of a stack only when a frame follows it. It may then belong further up. */
	#mergeBack(
		lone: OpenRecord,
		kind: number,
		rows: Rows,
		headed: HeadedLine | undefined,
		intoStack = false,
	): OpenRecord {
		// A line with a header is tied to the record before it only by the header of this frame.
		const before = lone.headed === (headed !== undefined) ? recent.findBefore(lone, headed) : undefined;
		if (before === undefined || !before.takesLoneLine(lone, kind) || !this.#isInReach(before, lone.headed)) {
			return lone;
		}

		if (intoStack && !(before.hasHeadedStack && before.hasStack && before.isNearStack(recent.lineNumber))) {
			return lone;
		}

		before.lines++;
		rows.flags[before.row]! |= rows.flags[lone.row]! & OPAQUE;
		this.#listener?.onMerge(lone.firstLine, before.firstLine);
		this.#recordsInFormat = Math.max(0, this.#recordsInFormat - 1);
		recent.remove(lone, rows);
		return before;
	}

	/** Takes the lines that go on in the format of this one the quick way. */
	#skim(rows: Rows): void {
		const line = this.#line;
		const lines = this.#lines;
		const {skims, last} = this.detector;
		if (!skims || last?.skim === undefined) {
			return;
		}

		const first = rows.count;
		lines.position = scanRun(line, lines.position, lines.plainEnd, last.skim, rows, this.#base);
		this.#recordsInFormat += rows.count - first;
		for (let row = first; this.#streamFlags !== 0 && row < rows.count; row++) {
			rows.flags[row]! |= this.#streamFlags;
		}

		const shared = isSharedFormat(last.name);
		const firstOpen = Math.max(first, rows.count - (shared ? LONGEST_GAP + 2 : 1));
		recent.skip(firstOpen - first);
		for (let row = firstOpen; row < rows.count; row++) {
			this.#reopen(rows, row, shared);
		}
	}

	/** Makes a row of the quick scan a record that later lines can find. */
	#reopen(rows: Rows, row: number, shared: boolean): void {
		const {bytes} = this.#line;
		const start = rows.start[row]! - this.#base;
		recent.advance(shared);
		const record = recent.create();
		record.begin(bytes, start, rows.end[row]! - this.#base - 1, true, rows.level[row]!);
		record.open = (rows.flags[row]! & CLOSED) === 0;
		record.row = row;
		record.start = start;
		record.writer = '';
		record.shared = shared;
		record.fallbackLevel = bytes[start] === LESS && record.level >= INFO ? record.level : NONE;
		record.lastTime = rows.time[row]!;
		record.awaitsMessage = rows.messageStart[row] === rows.messageEnd[row];
	}

	#writeMessage(rows: Rows, row: number): void {
		const line = this.#line;
		rows.messageStart[row] = line.copied || line.messageStart < 0 ? -1 : this.#base + line.messageStart;
		rows.messageEnd[row] = this.#base + line.messageEnd;
	}

	#writeEnd(rows: Rows, row: number): void {
		const {from, to} = this.#lines;
		rows.end[row] = this.#base + Math.min(to, this.#length);
		// Rows whose lines alternate are all opaque: none is simply the text of its bytes.
		const covered = row < rows.count - 1 || from < this.#coveredTo;
		if (this.#lines.scatteredPieces !== undefined) {
			this.#coveredTo = Math.max(this.#coveredTo, to);
		}

		for (let other = rows.count - 1; covered && other >= row; other--) {
			rows.flags[other]! |= OPAQUE;
		}
	}

	/** The time that the current line's envelope states, or else its header. */
	#writtenAt(): number {
		const {time} = this.#lines.envelope;
		return Number.isNaN(time) ? this.#line.time : time;
	}

	/** The line's own time is the more exact, but only the container's knows the zone and the year. */
	#wrappedTime(): number {
		const {time, zoned} = this.#line;
		const outer = this.#lines.envelope.time;
		// As in syslog, the journal's time counts.
		if (Number.isNaN(time) || this.#lines.envelope.app !== undefined) {
			return outer;
		}

		return zoned || Number.isNaN(outer) ? time : time + Math.round((outer - time) / QUARTER) * QUARTER;
	}

	#count(format: string): void {
		if (format !== this.#format) {
			this.counts.set(this.#format, (this.counts.get(this.#format) ?? 0) + this.#recordsInFormat);
			this.#format = format;
			this.#recordsInFormat = 0;
		}

		this.#recordsInFormat += format === '' ? 0 : 1;
	}
}

function opensBlock({bytes, messageEnd}: Line): boolean {
	const last = bytes[messageEnd - 1];
	return last === COLON || last === OPEN_CURLY || last === OPEN_SQUARE || last === OPEN_ROUND;
}
