import {NO_LAYOUT} from '../../records/columns/layouts.ts';
import {NONE} from '../../records/levels.ts';
import {CLOSED, HEADED, OPAQUE, PENDING, type Rows, STACKED} from '../../records/rows.ts';
import {RECORD_LIMIT} from '../../records/types.ts';
import {NEWLINE} from '../bytes.ts';
import type {FormatDetector} from '../detector.ts';
import type {Line} from '../line.ts';
import {hasLayout} from '../skim/layout.ts';
import {type RunKind, Skimmer} from '../skim/run.ts';
import {classify, statesOnlyLevel} from './classify.ts';
import {FormatCounts} from './format-counts.ts';
import {HeadedLine, hasRoutinePriority, mayHaveStackBehindHeader} from './headed-line.ts';
import {hasEscapedNewline, mayBeDetail, mayHoldStackLine} from './hints.ts';
import {LONGEST_GAP, LONGEST_PAUSE_MS} from './limits.ts';
import type {Lines} from './lines.ts';
import {type LogTraits, ONE_WRITER, traitsOf, writersOf} from './log-traits.ts';
import type {OpenRecord} from './open-record.ts';
import {type ParagraphRole, paragraphFor} from './paragraphs.ts';
import {isFrameBehind, noPrefix, prefixOf} from './prefixed-frames.ts';
import {RecentRecords} from './recent-records.ts';
import {RowWriter} from './row-writer.ts';
import {SingleLineReader} from './single-line.ts';
import {
	BLANK,
	CRASH,
	DETAIL,
	EXCEPTION,
	endsTraceback,
	FRAME,
	HEADER,
	INDENTED,
	isFrame,
	LINK,
	looseLinesAfter,
	opensBlock,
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

const JOINED = Symbol('joined');

// Shared by all assemblers, which never run inside one another.
const recent = new RecentRecords();
const headedLine = new HeadedLine();

/** Groups lines into records, and writes each as a row. */
export class Assembler {
	readonly detector: FormatDetector;
	readonly traits: LogTraits;
	readonly #line: Line;
	readonly #lines: Lines;
	readonly #writer: RowWriter;
	readonly #formats = new FormatCounts();
	readonly #skimmer: Skimmer;
	/** Reads a line again that the kernel has read. */
	#rereader: SingleLineReader | undefined;
	#listener: LineListener | undefined;
	/** Up to this line number, any line with a header may belong to a stack. */
	#headedStackUntil = 0;
	#metParagraph = false;
	/** The next scan will likely start with lines like those. */
	#lastRun: RunKind | undefined;

	constructor(line: Line, lines: Lines, detector: FormatDetector) {
		this.#line = line;
		this.#lines = lines;
		this.#writer = new RowWriter(line, lines);
		this.detector = detector;
		this.traits = traitsOf(line.options.sample);
		this.#skimmer = new Skimmer(line, detector, this.traits, this.#formats);
	}

	/** How many records each format has read. */
	get counts(): Map<string, number> {
		return this.#formats.counts;
	}

	/** See `Reader.scan`. */
	scan(bytes: Buffer, start: number, end: number, rows: Rows): void {
		this.#skimmer.open(bytes);
		this.#assemble(bytes.subarray(start, end), start, rows);
		this.#skimmer.open();
	}

	/** As `scan`, with every line read in full. */
	study(bytes: Buffer, rows: Rows, listener?: LineListener): void {
		this.#assemble(bytes, 0, rows, listener);
	}

	/** `bytes` lie at `base` in what the rows refer to. */
	#assemble(bytes: Buffer, base: number, rows: Rows, listener?: LineListener): void {
		const line = this.#line;
		const lines = this.#lines;
		this.#writer.startScan(base, bytes.length);
		this.#listener = listener;
		this.#headedStackUntil = 0;
		this.#metParagraph = false;
		rows.count = 0;
		line.clock.startScan();
		lines.open(bytes);
		recent.clear();
		const describe = (record: OpenRecord): void => this.#describeSkimmed(record, bytes, rows);
		if (this.#lastRun !== undefined && listener === undefined && this.#skimmer.isReady()) {
			this.#skim(this.#lastRun, rows, describe);
		}

		while (lines.next()) {
			const kind = classify(line, lines, this.detector);
			this.#place(kind, rows);
			if (kind === FRAME && listener === undefined) {
				this.#joinPlainFrames(bytes, rows);
			}

			if (this.#maySkim(rows)) {
				this.#skimAfter(kind, rows, describe);
			}
		}

		if (listener === undefined && rows.count > 0) {
			recent.markPending(rows);
			// The rest of a framed message joins even a JSON record.
			rows.flags[rows.count - 1]! |= line.options.framed ? PENDING : 0;
		}

		this.#formats.flush();
		this.#listener = undefined;
		recent.clear();
		lines.close();
		this.#rereader?.lines.close();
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

		const shared = writersOf(line, lines, kind, this.traits) !== ONE_WRITER;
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

		const headed = mayHaveStackBehindHeader(line, kind) ? this.#joinHeaded(kind, rows) : undefined;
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
		const isTooLong = !this.traits.hasLongParagraphs && recent.lineNumber - record.firstLine > LONGEST_GAP;
		const role = isTooLong || !this.#isInReach(record, false) ? 'outside' : record.paragraph!.take(line);
		if (role === 'outside') {
			return false;
		}

		recent.assign(record);
		record.lines++;
		this.#writer.extendParagraph(rows, record.row, role);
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
		const pausedTooLong =
			!followsAtOnce && Math.abs(writtenAt(this.#line, this.#lines) - record.lastTime) > LONGEST_PAUSE_MS;
		return this.#lines.from - record.start <= RECORD_LIMIT && !pausedTooLong;
	}

	#begin(kind: number, rows: Rows, shared: boolean, headed: HeadedLine | undefined): void {
		const line = this.#line;
		const lines = this.#lines;
		const record = recent.create();
		record.start = lines.from;
		record.shared = shared;
		this.#openRecord(record, line, lines, kind, headed);
		const standsAlone = kind === HEADER && headed === undefined;
		const hasOneLineStack = kind === CRASH || (kind === HEADER && hasEscapedNewline(line));
		// A line that is still coming in pieces may turn out to be of any kind.
		const flags = lines.unfinished ? line.flags & OPAQUE : line.flags | (standsAlone ? HEADED : 0);
		record.open = (flags & CLOSED) === 0;
		record.row = this.#writer.add(rows, record.shownLevel, flags | (hasOneLineStack ? STACKED : 0));
		if (this.#listener === undefined) {
			this.#formats.add(lines.wrapper?.name ?? line.format);
			return;
		}

		const textStart = kind === HEADER && line.messageStart >= 0 ? line.messageStart : line.start;
		this.#listener.onLine(record.firstLine, headed?.start ?? textStart, false, kind === HEADER);
	}

	#openRecord(record: OpenRecord, line: Line, lines: Lines, kind: number, headed?: HeadedLine): void {
		const {envelope} = lines;
		const isRoutine = kind === HEADER && hasRoutinePriority(line);
		const level = isRoutine && headed !== undefined ? NONE : line.level;
		record.begin(line.bytes, line.start, line.end, kind === HEADER || headed !== undefined, level);
		record.writer = envelope.writer;
		record.lastTime = writtenAt(line, lines);
		record.fallbackLevel = isRoutine ? line.level : envelope.level;
		record.awaitsLevel = line.awaitsLevel;
		record.awaitsMessage = line.messageStart === line.messageEnd || kind === TRACEBACK || kind === POINTER;
		if (headed !== undefined) {
			this.#beginHeadedStack(record, headed);
		} else if (kind === HEADER) {
			record.paragraph = paragraphFor(line.format);
			this.#metParagraph ||= record.paragraph !== undefined;
		} else {
			record.opener = kind;
			record.takesIndented = line.level !== NONE || opensBlock(line);
			record.add(kind, looseLinesAfter(line, line.start, kind));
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
		const givesMessage = record.takesMessageFrom(kind, headed !== undefined || lines.continues);
		if (givesMessage) {
			// An indented line is all message, whatever it looks like.
			if (kind !== HEADER) {
				line.setMessage(textStart);
			}

			this.#writer.replaceMessage(rows, row);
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
		record.lastTime = Number.isNaN(writtenAt(line, lines)) ? record.lastTime : writtenAt(line, lines);
		record.lines++;
		if (kind !== BLANK) {
			record.add(kind, record.tracebackLines === 0 ? looseLinesAfter(line, textStart, kind) : 0);
		}

		if (headed !== undefined && record.lastStackLine === recent.lineNumber) {
			record.hasHeadedStack = true;
			this.#headedStackUntil = recent.lineNumber + LONGEST_GAP;
		}

		rows.level[row] = record.shownLevel;
		this.#writer.extend(
			rows,
			row,
			(kind === HEADER ? line.flags & OPAQUE : 0) | (record.hasStack ? STACKED : 0),
			textStart,
		);
		this.#listener?.onLine(record.firstLine, textStart, givesMessage, kind === HEADER);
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
		// The lone line may have been in pieces or colours, which hide its words from a search of the bytes.
		if (rows.layout[lone.row] === NO_LAYOUT && lone.writer !== '') {
			rows.layout[before.row] = NO_LAYOUT;
		}

		rows.flags[before.row]! |= rows.flags[lone.row]! & OPAQUE;
		this.#listener?.onMerge(lone.firstLine, before.firstLine);
		this.#formats.takeBack();
		recent.remove(lone, rows);
		return before;
	}

	/** After a frame: joins the frames that follow it to the same record, with no more than a look at their starts. */
	#joinPlainFrames(bytes: Buffer, rows: Rows): void {
		const lines = this.#lines;
		const record = recent.current!;
		const limit = Math.min(lines.plainEnd, record.start + RECORD_LIMIT);
		const isLastRow = record.row === rows.count - 1;
		if (!isLastRow || !record.open || record.lines < 2 || record.paragraph || this.#line.options.framed) {
			return;
		}

		const prefix = lines.wrapper === undefined ? noPrefix : prefixOf(this.#line, lines);
		if (prefix === undefined) {
			return;
		}

		let newline = bytes.indexOf(NEWLINE, lines.position);
		while (newline >= 0 && newline < limit && isFrameBehind(prefix, bytes, lines.position)) {
			recent.advance(lines.envelope.writer !== '');
			recent.assign(record);
			record.lines++;
			record.add(FRAME, 0);
			lines.position = newline + 1;
			rows.end[record.row] = this.#writer.base + lines.position;
			newline = bytes.indexOf(NEWLINE, lines.position);
		}
	}

	/** Whether the next lines are likely ordinary ones, and sure to start records of their own if they are. */
	#maySkim(rows: Rows): boolean {
		const lines = this.#lines;
		const {format, flags, copied} = this.#line;
		// A line with escapes, or with fields after its message, has no layout. Those after it may be read by the kernel.
		const wasOrdinary =
			rows.layout[rows.count - 1] !== NO_LAYOUT || (flags & OPAQUE) !== 0 || copied || hasLayout(format);
		return (
			wasOrdinary &&
			lines.position < lines.plainEnd &&
			!lines.isNextIndented &&
			this.#skimmer.isReady() &&
			!recent.awaitsLines
		);
	}

	#skimAfter(kind: number, rows: Rows, describe: (record: OpenRecord) => void): void {
		const line = this.#line;
		const lines = this.#lines;
		const {row, hasHeadedStack, shared} = recent.current!;
		const format = lines.wrapper === undefined ? line.format : undefined;
		const run = {format, columnLayout: line.columnLayout, writers: writersOf(line, lines, kind, this.traits)};
		if (!this.#skim(run, rows, describe)) {
			return;
		}

		// The columns of a W3C log depend on the place in it.
		this.#lastRun = run.columnLayout === NO_LAYOUT ? run : undefined;
		if (kind !== HEADER && !hasHeadedStack && !shared) {
			this.#skimmer.teachStack(rows, row);
		}
	}

	/** False where the kernel has refused the next line. */
	#skim(run: RunKind, rows: Rows, describe: (record: OpenRecord) => void): boolean {
		const lines = this.#lines;
		const {base} = this.#writer;
		const first = rows.count;
		const [start, limit] = [base + lines.position, base + lines.plainEnd];
		if (this.#skimmer.skim(run, {start, limit, isNearStack: recent.lineNumber < this.#headedStackUntil}, rows) === 0) {
			return false;
		}

		lines.position = rows.end[rows.count - 1]! - base;
		recent.addSkimmed(first, rows.count, run.writers, describe);
		return true;
	}

	#describeSkimmed(record: OpenRecord, bytes: Buffer, rows: Rows): void {
		const {base} = this.#writer;
		const {clock} = this.#line;
		const {hasOuterTime} = clock;
		this.#rereader ??= new SingleLineReader(this.#line, this.detector);
		const reader = this.#rereader;
		record.start = rows.start[record.row]! - base;
		reader.open(bytes.subarray(record.start, rows.end[record.row]! - base));
		this.#openRecord(record, reader.line, reader.lines, reader.classify());
		record.open = (rows.flags[record.row]! & CLOSED) === 0;
		clock.hasOuterTime = hasOuterTime;
	}
}

/** The time that the line's envelope states, or else its header. */
function writtenAt(line: Line, {envelope}: Lines): number {
	return Number.isNaN(envelope.time) ? line.time : envelope.time;
}
