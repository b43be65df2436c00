import {FATAL, NONE} from '../../records/levels.ts';
import {CLOSED, HEADED, OPAQUE, type Rows} from '../../records/rows.ts';
import {RECORD_LIMIT} from '../../records/types.ts';
import {MINUTE} from '../../support/duration.ts';
import {COLON, findByte, hasText, OPEN_CURLY, OPEN_ROUND, OPEN_SQUARE, SPACE} from '../bytes.ts';
import type {FormatDetector} from '../detector.ts';
import type {Line} from '../line.ts';
import {withoutColours} from '../text.ts';
import type {Lines} from './lines.ts';
import {LOOSE_LINES, OpenRecord} from './open-record.ts';
import {scanRun, writeRequest} from './run.ts';
import {
	CRASH,
	EXCEPTION,
	endsTraceback,
	GO_FRAME,
	INDENTED,
	isFrame,
	kindOf,
	LINK,
	PLAIN,
	POINTER,
	THROWN,
	TRACEBACK,
} from './stack-lines.ts';

/** Told of each line in a full parse, while `Line` still holds it. */
export type Listener = (givesMessage: boolean, hasHeader: boolean) => void;

/** The kind of a line that starts a record whatever stands before it. */
export const HEADER = -1;

const QUARTER = 15 * MINUTE;
const failure = /exception|traceback|stack ?trace|fail|crash|(?<![.\w])error\b/i;

/** Groups lines into records, and writes each as a row. */
export class Assembler {
	/** How many records each format has read. */
	readonly counts = new Map<string, number>();
	readonly #line: Line;
	readonly #lines: Lines;
	readonly #detector: FormatDetector;
	#draft = new OpenRecord();
	#before = new OpenRecord();
	// The map is touched only when the format changes.
	#format = '';
	#run = 0;

	constructor(line: Line, lines: Lines, detector: FormatDetector) {
		this.#line = line;
		this.#lines = lines;
		this.#detector = detector;
	}

	/** Scans `bytes`, which lie at `base` in what the rows refer to. */
	scan(bytes: Buffer, base: number, rows: Rows, listener?: Listener): void {
		const line = this.#line;
		const lines = this.#lines;
		rows.count = 0;
		line.clock.wind();
		lines.open(bytes);
		this.#draft.open = false;
		while (lines.next()) {
			const kind = this.classify();
			const draft = this.#draft;
			const fits = draft.open && lines.from - draft.start <= RECORD_LIMIT;
			let givesMessage = false;
			const joins = fits && (kind === HEADER ? draft.awaitsLevel && this.statesOnlyLevel() : this.#belongs(kind));
			if (joins) {
				givesMessage = this.#join(kind, rows, base);
			} else {
				this.#begin(kind, rows, base);
			}

			rows.end[rows.count - 1] = base + (lines.to < bytes.length ? lines.to : bytes.length);
			listener?.(givesMessage, kind === HEADER);
			if (kind === HEADER && listener === undefined && !line.copied && lines.wrapper === undefined) {
				this.#skim(rows, base);
			}
		}

		this.#count('');
		lines.close();
	}

	/** Reads the current line's header, and says what kind of line it is. */
	classify(): number {
		const line = this.#line;
		const {textStart} = this.#lines;
		const indent = textStart - line.start;
		let kind = indent > 0 ? kindOf(line, true) : PLAIN;
		if (kind > INDENTED) {
			line.clear(textStart);
			line.setMessage(textStart);
			return kind;
		}

		const found = this.#detector.read(line, textStart);
		const timed = !Number.isNaN(line.time);
		if (indent === 0 && !timed && (line.flags & CLOSED) === 0) {
			kind = kindOf(line, false);
		}

		if (kind > INDENTED) {
			// `Error:` and `fatal error:` state a level, but are part of what happened, and stay in the message.
			const level = kind === CRASH ? (hasText(line.bytes, textStart + 1, 'atal') ? FATAL : NONE) : line.level;
			line.detail &&= {fields: []};
			line.clear(textStart);
			line.setMessage(textStart);
			line.level = level;
			return kind;
		}

		// One space can be the padding of a short level.
		const flush =
			indent === 0 || (line.bytes[line.start] === SPACE && (indent === 1 || (timed && line.level !== NONE)));
		return found && flush ? HEADER : kind;
	}

	/** Whether the line is like the second of java.util.logging's two. */
	statesOnlyLevel(): boolean {
		const line = this.#line;
		return line.level !== NONE && Number.isNaN(line.time) && (line.flags & CLOSED) === 0;
	}

	/** Takes the lines that go on in the format of this one the quick way. */
	#skim(rows: Rows, base: number): void {
		const line = this.#line;
		const lines = this.#lines;
		const {skims, last} = this.#detector;
		if (!skims || last?.skim === undefined) {
			return;
		}

		const first = rows.count;
		lines.to = scanRun(line, lines.to, lines.plainEnd, last.skim, rows, base);
		const row = rows.count - 1;
		if (row >= first) {
			const draft = this.#draft;
			draft.begin(rows.start[row]! - base, lines.to, true, rows.level[row]!);
			draft.open = (rows.flags[row]! & CLOSED) === 0;
			draft.awaitsMessage = rows.messageStart[row] === rows.messageEnd[row];
			this.#run += rows.count - first;
		}
	}

	#belongs(kind: number): boolean {
		const draft = this.#draft;
		return draft.accepts(kind, this.#announces) || (kind === PLAIN && draft.unended > 0 && endsTraceback(this.#line));
	}

	readonly #announces = ({start, headEnd}: OpenRecord): boolean => {
		return failure.test(withoutColours(this.#lines.peek(start, Math.min(headEnd, start + 2000))));
	};

	#begin(kind: number, rows: Rows, base: number): void {
		const line = this.#line;
		const lines = this.#lines;
		const draft = this.#before;
		this.#before = this.#draft;
		this.#draft = draft;
		draft.begin(lines.from, lines.to, kind === HEADER, line.level);
		draft.awaitsLevel = line.awaitsLevel;
		draft.awaitsMessage = line.messageStart === line.messageEnd || kind === TRACEBACK || kind === POINTER;
		if (kind !== HEADER) {
			draft.opener = kind;
			draft.holds = line.level !== NONE || opensBlock(line);
			draft.add(kind, looseLinesAfter(line, kind));
		}

		// A line that is still coming in pieces may turn out to be of any kind.
		const flags = lines.unfinished ? line.flags & OPAQUE : line.flags | (kind === HEADER ? HEADED : 0);
		draft.open = (flags & CLOSED) === 0;
		const row = rows.add();
		rows.start[row] = base + lines.from;
		rows.level[row] = draft.level;
		rows.time[row] = lines.wrapper === undefined ? line.time : this.#wrappedTime();
		rows.flags[row] = flags | (line.copied ? OPAQUE : 0);
		rows.status[row] = line.status;
		this.#writeMessage(rows, row, base);
		writeRequest(line, rows, row, base);
		if (line.detail === undefined) {
			this.#count(lines.wrapper?.name ?? line.format);
		}
	}

	/** True when the line gives the record its message. */
	#join(kind: number, rows: Rows, base: number): boolean {
		const line = this.#line;
		const frame = isFrame(kind);
		if ((frame || kind === LINK) && this.#continuesRecordBefore(kind)) {
			this.#mergeBack(rows);
		}

		const draft = this.#draft;
		const row = rows.count - 1;
		const names = kind === EXCEPTION || kind === THROWN || (kind === PLAIN && draft.unended > 0);
		const stackLed = draft.opener === TRACEBACK || draft.opener === POINTER;
		const givesMessage =
			kind === HEADER ||
			(draft.awaitsLevel && kind <= INDENTED) ||
			(draft.awaitsMessage && (names || (!stackLed && draft.lines === 1 && !frame && kind !== TRACEBACK)));
		if (givesMessage) {
			// An indented line is all message, whatever it looks like.
			if (kind !== HEADER) {
				line.setMessage(line.start);
			}

			this.#writeMessage(rows, row, base);
			// Of chained exceptions, the last is the one that ended the program.
			draft.awaitsMessage = draft.opener === TRACEBACK;
		}

		draft.level = kind === HEADER ? line.level : draft.level;
		draft.awaitsLevel = false;
		draft.lines++;
		draft.add(kind, draft.unended === 0 ? looseLinesAfter(line, kind) : 0);
		rows.level[row] = draft.level;
		rows.flags[row]! |= line.copied ? OPAQUE : kind === HEADER ? line.flags & OPAQUE : 0;
		return givesMessage;
	}

	/** A lone line turns out to be part of a stack only when a frame follows it. It may then belong further up. */
	#continuesRecordBefore(kind: number): boolean {
		const draft = this.#draft;
		const before = this.#before;
		const lone = draft.lines === 1 && !draft.headed && (draft.opener === PLAIN || draft.opener === EXCEPTION);
		if (!lone || !before.open || this.#lines.pieced || this.#lines.from - before.start > RECORD_LIMIT) {
			return false;
		}

		if ((kind === LINK || kind === GO_FRAME) && before.hasFrames && draft.opener === PLAIN) {
			return true;
		}

		return (
			(before.headed || before.hasStack) &&
			before.heads(this.#announces) &&
			!(before.hasStack && draft.opener === EXCEPTION)
		);
	}

	#mergeBack(rows: Rows): void {
		const lone = this.#draft;
		this.#draft = this.#before;
		this.#before = lone;
		lone.open = false;
		this.#draft.lines++;
		rows.count--;
		rows.flags[rows.count - 1]! |= rows.flags[rows.count]! & OPAQUE;
		this.#run = Math.max(0, this.#run - 1);
	}

	#writeMessage(rows: Rows, row: number, base: number): void {
		const line = this.#line;
		rows.messageStart[row] = line.copied || line.messageStart < 0 ? -1 : base + line.messageStart;
		rows.messageEnd[row] = base + line.messageEnd;
	}

	/** The line's own time is the more exact, but only the container's knows the zone and the year. */
	#wrappedTime(): number {
		const {time, zoned} = this.#line;
		const outer = this.#lines.envelope.time;
		if (Number.isNaN(time)) {
			return outer;
		}

		return zoned || Number.isNaN(outer) ? time : time + Math.round((outer - time) / QUARTER) * QUARTER;
	}

	#count(format: string): void {
		if (format !== this.#format) {
			this.counts.set(this.#format, (this.counts.get(this.#format) ?? 0) + this.#run);
			this.#format = format;
			this.#run = 0;
		}

		this.#run += format === '' ? 0 : 1;
	}
}

/** Over how many more lines the text of this one may run: an exception's message, or the source that Node quotes. */
function looseLinesAfter({bytes, start, end}: Line, kind: number): number {
	if (kind === THROWN || (kind === LINK && hasText(bytes, start, 'Caused by:'))) {
		return findByte(bytes, COLON, start + 10, end) < end ? LOOSE_LINES : 0;
	}

	return kind === POINTER ? 3 : Number(kind === CRASH && bytes[end - 1] === COLON);
}

function opensBlock({bytes, messageEnd}: Line): boolean {
	const last = bytes[messageEnd - 1];
	return last === COLON || last === OPEN_CURLY || last === OPEN_SQUARE || last === OPEN_ROUND;
}
