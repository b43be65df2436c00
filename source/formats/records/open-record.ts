import {ERROR, NONE, WARN} from '../../records/levels.ts';
import {
	CRASH,
	EXCEPTION,
	INDENTED,
	isFrame,
	LINK,
	PLAIN,
	POINTER,
	PYTHON_FRAME,
	THROWN,
	TRACEBACK,
	TRAILER,
} from './stack-lines.ts';

/** How many lines of any sort can stand between the lines of a stack, as those of a long exception message do. */
export const LOOSE_LINES = 8;

/** A record that more lines may still join, and the rules for which do. */
export class OpenRecord {
	/** False when there is no record, or one that nothing can join. */
	open = false;
	headed = false;
	/** The kind of its first line, where that has no header. */
	opener = PLAIN;
	level = NONE;
	lines = 0;
	/** The bytes of its first line. */
	start = 0;
	headEnd = 0;
	/** Whether indented lines belong to it. */
	holds = false;
	hasFrames = false;
	/** Whether any line of it is one of a stack. */
	hasStack = false;
	/** Whether its last line said that another exception follows. */
	linked = false;
	/** For how many more lines a plain one belongs to it. */
	loose = 0;
	/** For how many more lines the exception that ends a Python traceback is awaited. */
	unended = 0;
	awaitsLevel = false;
	/** Whether its message is still to come, in a later line. */
	awaitsMessage = false;

	begin(start: number, headEnd: number, headed: boolean, level: number): void {
		this.open = true;
		this.headed = headed;
		this.opener = PLAIN;
		this.level = level;
		this.lines = 1;
		this.start = start;
		this.headEnd = headEnd;
		this.holds = headed;
		this.hasFrames = false;
		this.hasStack = false;
		this.linked = false;
		this.loose = 0;
		this.unended = 0;
		this.awaitsLevel = false;
	}

	/** Whether a line of this kind belongs to the record. `announces` tells whether its first line speaks of a failure. */
	accepts(kind: number, announces: (draft: OpenRecord) => boolean): boolean {
		switch (kind) {
			case PLAIN:
				return this.loose > 0 || this.awaitsLevel;
			case INDENTED:
				return this.holds;
			case TRAILER:
				return this.hasStack || (this.holds && this.lines > 1);
			case THROWN:
				return this.awaitsException || (!this.hasFrames && this.headed);
			case EXCEPTION:
				return this.awaitsException;
			case TRACEBACK:
				return this.linked || this.heads(announces);
			case CRASH:
				return this.headed && !this.hasStack && this.level <= ERROR;
			case POINTER:
				return false;
			default:
				return true;
		}
	}

	get awaitsException(): boolean {
		return this.linked || this.unended > 0 || this.loose > 0;
	}

	/** Whether a stack that follows is this record's own. After a routine line, it is a crash that has to show. */
	heads(announces: (draft: OpenRecord) => boolean): boolean {
		if (this.hasFrames) {
			return false;
		}

		return this.hasStack || this.level <= WARN || (this.headed && this.level === NONE) || announces(this);
	}

	/** Notes a line that belongs to the record. Its text may run on over `looseLines` more. */
	add(kind: number, looseLines: number): void {
		const frame = isFrame(kind);
		const stack = kind > INDENTED && kind !== TRAILER;
		// A stack makes an error of a record that states no level, unless it is the rest of one that was too long.
		if (this.level === NONE && (kind === TRACEBACK || kind === CRASH || (frame && !this.hasFrames && this.lines > 1))) {
			this.level = ERROR;
		}

		this.hasFrames ||= frame;
		this.hasStack ||= stack;
		this.holds ||= stack;
		this.linked = kind === LINK;
		this.loose = frame ? 0 : Math.max(looseLines, this.loose - 1);
		this.unended = kind === PYTHON_FRAME ? LOOSE_LINES : kind === INDENTED ? Math.max(0, this.unended - 1) : 0;
	}
}
