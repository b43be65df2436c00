import {NONE} from '../../records/levels.ts';
import type {FormatSample} from '../format.ts';
import type {Line} from '../line.ts';

/** What a container runtime, the journal or a log viewer put around a line, or around a piece of one. */
export class Envelope {
	time = Number.NaN;
	/** Who wrote the line, where several writers share the log. Only lines of one writer can form a record. */
	writer = '';
	/** The level that stands in when the line states none. */
	level = NONE;
	/** Set where the text is a program's message to the system log: the program's name, which may be empty. */
	app: string | undefined = undefined;
	/** The line goes on in the writer's next envelope. */
	partial = false;
	/** Tells apart the lines of one writer whose pieces may alternate. */
	lane = 0;
	/** `text` with one character for each byte, where a piece can end in the middle of a character. */
	piece: string | undefined = undefined;
	/** The wrapped text. Where this is undefined, it is the rest of the line from `start`. */
	text: string | undefined = undefined;
	start = 0;
	/** Some words of `text` are not spelled out in the envelope's bytes. */
	hidesText = false;
	/** Filled only in a full parse. */
	fields: [string, string][] = [];

	clear(): void {
		this.time = Number.NaN;
		this.writer = '';
		this.level = NONE;
		this.app = undefined;
		this.partial = false;
		this.lane = 0;
		this.piece = undefined;
		this.text = undefined;
		this.hidesText = false;
		if (this.fields.length > 0) {
			this.fields = [];
		}
	}

	addField(line: Line, name: string, value: string | undefined): void {
		if (line.detail !== undefined && value !== undefined) {
			this.fields.push([name, value]);
		}
	}
}

/** A format that wraps the lines of any other. */
export type Wrapper = {
	readonly name: string;
	readonly fields: readonly string[];
	readonly samples: readonly FormatSample[];
	/** Fills a cleared envelope, if the line is one. If not, it leaves the envelope as it was. */
	readonly open: (line: Line, envelope: Envelope) => boolean;
	/** As `open`, for later pieces that have no envelope of their own. The piece starts out with its line's writer. */
	readonly openPiece?: (line: Line, piece: Envelope) => boolean;
};
