import {RECORD_LIMIT} from '../../records/types.ts';
import {BACKSLASH, hasText, isBlank, NEWLINE, RETURN, skipBlanks, TAB} from '../bytes.ts';
import type {Line} from '../line.ts';
import {hasQuotedProperties, withOpenProperties} from '../structured/quoted-properties.ts';
import {findNoBreakSpace, withoutColours, withPlainSpaces} from '../text.ts';
import {wrappers} from '../wrappers/index.ts';
import {Envelope, type Wrapper} from '../wrappers/wrapper.ts';
import {LONGEST_GAP} from './limits.ts';

const ESCAPE = 27;
const MOST_INNER_WRAPPERS = 2;
const newline = Buffer.from('\n');

/**
 * Steps through the lines of some bytes as their program wrote them: without BOM, leading NULs, carriage returns or
 * colour codes, out of their envelopes, and whole where a container split them.
 */
export class Lines {
	/** The bytes that the line takes, from its first that is text to past its last newline. */
	from = 0;
	to = 0;
	/** The start and the end of each piece, where other writers' lines stand between them. */
	scatteredPieces: number[] | undefined;
	/** Where the text starts in `line.bytes`, after its indentation. */
	textStart = 0;
	/** The line's wrapper, or the outermost of several. */
	wrapper: Wrapper | undefined;
	/** Where the line starts in `line.bytes` with its outermost prefix, or -1 if it has none there. */
	prefixStart = -1;
	/** The envelope of the line's first piece. */
	readonly envelope = new Envelope();
	/** Whether the line came in several pieces, or more are to come. */
	pieced = false;
	unfinished = false;
	/** Whether the line came in one message with the line before it, as in a datagram or an entry of the journal. */
	continues = false;
	/** Whether the line is all of its bytes, or of its envelope's text, with nothing cleaned out of it or hidden in escapes. */
	isVerbatim = false;
	/** Whether an envelope with nothing in it has been passed over since `open`. */
	skippedEnvelope = false;
	/** Where the bytes start in their stream, or NaN. It holds until `close`. */
	offset = Number.NaN;
	/** Where the next line is sought. */
	position = 0;
	readonly #line: Line;
	readonly #framed: boolean;
	readonly #hasQuotedProperties: boolean;
	readonly #other = new Envelope();
	/** The starts of the pieces ahead that have already been joined to their line. */
	readonly #takenPieces = new Set<number>();
	/** The later lines of the current message, last first. */
	#laterLines: string[] = [];
	#bytes: Buffer = newline;
	#length = 0;
	/** Where the next colour code or no-break space is, or the next escape that may be of quoted JSON. */
	#nextOddity = 0;
	#nextEscape = 0;
	#nextNoBreak = 0;
	#nextBackslash = 0;

	constructor(line: Line) {
		this.#line = line;
		this.#framed = line.options.framed === true;
		this.#hasQuotedProperties = hasQuotedProperties(line.options.sample);
	}

	open(bytes: Buffer): void {
		this.#bytes = bytes.length === 0 || bytes.at(-1) === NEWLINE ? bytes : Buffer.concat([bytes, newline]);
		this.#length = bytes.length;
		this.skippedEnvelope = false;
		this.#moveTo(0);
	}

	/** Lets go of the bytes, so that an idle source holds none. */
	close(): void {
		this.#bytes = newline;
		this.offset = Number.NaN;
		this.#line.clock.hasOuterTime = false;
		this.#line.point(newline, 0, 0, true);
		this.#laterLines.length = 0;
		if (this.#takenPieces.size > 0) {
			this.#takenPieces.clear();
		}
	}

	/** How far the lines from here on are just as they stand in the source: up to one that needs cleaning, or is unended. */
	get plainEnd(): number {
		if (this.#nextOddity < this.position) {
			this.#findNextOddity(this.position);
		}

		return this.#takenPieces.size > 0 || this.#laterLines.length > 0 ? 0 : Math.min(this.#nextOddity, this.#length);
	}

	get isNextIndented(): boolean {
		return isBlank(this.#bytes[this.position]!);
	}

	/** Moves to the next line that is not blank. */
	next(): boolean {
		const line = this.#line;
		while (this.#laterLines.length > 0 || this.position < this.#bytes.length) {
			if (this.#laterLines.length > 0) {
				this.#copy(this.#laterLines.pop()!, 'utf8');
				this.continues = true;
				this.isVerbatim = false;
			} else if (!this.#readLine()) {
				continue;
			}

			this.textStart = skipBlanks(line.bytes, line.start);
			// A line in pieces is a line even when blank, since it counted as one while its rest was awaited.
			if (this.textStart < line.end || this.pieced) {
				return true;
			}

			this.skippedEnvelope ||= this.envelope.writer !== '';
		}

		return false;
	}

	/** False for a piece that is part of an earlier line. */
	#readLine(): boolean {
		const line = this.#line;
		this.from = this.#takeLine();
		this.to = this.position;
		line.offset = this.offset + this.from;
		if (this.#takenPieces.size > 0 && this.#takenPieces.delete(this.from)) {
			return false;
		}

		this.isVerbatim = !line.copied;
		line.clock.hasOuterTime = false;
		this.pieced = false;
		this.unfinished = false;
		this.scatteredPieces = undefined;
		this.continues = this.#framed && line.bytes[line.start] === TAB;
		if (this.wrapper !== undefined) {
			this.envelope.clear();
		}

		this.wrapper = isBlank(line.bytes[line.start]!) ? undefined : openEnvelope(line, this.envelope);
		if (this.wrapper !== undefined) {
			this.#unwrap(this.wrapper);
			line.clock.hasOuterTime = !Number.isNaN(this.envelope.time);
		} else if (this.continues) {
			this.isVerbatim = false;
			line.start++;
		}

		return true;
	}

	/** Points the line at the bytes up to the next newline, and returns where its text starts. */
	#takeLine(): number {
		const bytes = this.#bytes;
		let start = this.position;
		let end = bytes.indexOf(NEWLINE, start);
		this.position = end + 1;
		while (bytes[start] === 0 || (bytes[start] === 0xef && hasText(bytes, start, '\xef\xbb\xbf'))) {
			start += bytes[start] === 0 ? 1 : 3;
		}

		while (end > start && bytes[end - 1] === RETURN) {
			end--;
		}

		if (this.#nextOddity < start) {
			this.#findNextOddity(start);
		}

		if (this.#nextOddity < end || end - start > RECORD_LIMIT) {
			const text = bytes.toString('latin1', start, Math.min(end, start + RECORD_LIMIT));
			this.#copy(this.#hasQuotedProperties ? withOpenProperties(text) : text, 'latin1');
		} else {
			this.#line.point(bytes, start, end, false);
		}

		return start;
	}

	#moveTo(position: number): void {
		this.position = position;
		this.#nextOddity = -1;
		this.#nextEscape = -1;
		this.#nextNoBreak = -1;
		this.#nextBackslash = -1;
	}

	#findNextOddity(start: number): void {
		const bytes = this.#bytes;
		if (this.#nextEscape < start) {
			const found = bytes.indexOf(ESCAPE, start);
			this.#nextEscape = found < 0 ? bytes.length : found;
		}

		if (this.#nextNoBreak < start) {
			this.#nextNoBreak = findNoBreakSpace(bytes, start);
		}

		if (this.#nextBackslash < start) {
			const found = this.#hasQuotedProperties ? bytes.indexOf(BACKSLASH, start) : -1;
			this.#nextBackslash = found < 0 ? bytes.length : found;
		}

		this.#nextOddity = Math.min(this.#nextEscape, this.#nextNoBreak, this.#nextBackslash);
	}

	#unwrap(wrapper: Wrapper): void {
		const line = this.#line;
		const {envelope} = this;
		this.prefixStart = -1;
		this.isVerbatim &&= !envelope.partial && !envelope.hidesText;
		if (envelope.partial) {
			this.#joinPieces(wrapper);
		} else if (envelope.text === undefined) {
			this.prefixStart = line.start;
			line.start = envelope.start;
		} else if (envelope.app !== undefined && envelope.text.includes('\n')) {
			this.isVerbatim = false;
			this.#laterLines = envelope.text.trimStart().split('\n').reverse();
			this.#copy(this.#laterLines.pop()!, 'utf8');
		} else {
			this.#copy(envelope.text, 'utf8');
		}

		// A program's message to the journal is its own, whatever it looks like.
		for (let depth = 0; depth < MOST_INNER_WRAPPERS && envelope.app === undefined && this.#openInnerPrefix(); depth++) {
			this.prefixStart = -1;
		}
	}

	/** As in `web-1 | 2026-01-02T03:04:05.678901234Z text`, which has two. */
	#openInnerPrefix(): boolean {
		const {envelope} = this;
		const inner = this.#other;
		inner.clear();
		if (openEnvelope(this.#line, inner) === undefined || inner.partial || inner.text !== undefined) {
			return false;
		}

		this.#line.start = inner.start;
		envelope.time = Number.isNaN(inner.time) ? envelope.time : inner.time;
		envelope.writer ||= inner.writer;
		envelope.fields.push(...inner.fields);
		return true;
	}

	#joinPieces(wrapper: Wrapper): void {
		const line = this.#line;
		const piece = this.#other;
		const pieces = [this.from, this.to];
		let text = bytesOf(line, this.envelope);
		let nextLine = this.position;
		let gap = 0;
		this.pieced = true;
		for (let partial = true; partial && gap <= LONGEST_GAP && this.to - this.from <= RECORD_LIMIT; ) {
			this.unfinished = this.position === this.#bytes.length;
			if (this.unfinished) {
				break;
			}

			const start = this.#takeLine();
			piece.clear();
			piece.writer = wrapper.openPiece ? this.envelope.writer : '';
			if (!(wrapper.openPiece ?? wrapper.open)(line, piece)) {
				break;
			}

			if (piece.writer !== this.envelope.writer || !Object.is(piece.lane, this.envelope.lane)) {
				gap++;
				continue;
			}

			if (gap === 0 && nextLine === this.to) {
				nextLine = this.position;
			} else {
				this.#takenPieces.add(start);
				this.scatteredPieces = pieces;
			}

			text += bytesOf(line, piece);
			pieces.push(start, this.position);
			this.to = this.position;
			partial = piece.partial;
			gap = 0;
		}

		if (nextLine !== this.position) {
			this.#moveTo(nextLine);
		}

		this.#copy(text.slice(0, RECORD_LIMIT), 'latin1');
	}

	#copy(text: string, encoding: 'latin1' | 'utf8'): void {
		// A newline inside an envelope would end every byte loop early.
		const spaced = encoding === 'latin1' ? withPlainSpaces(text) : text.replaceAll('\u00a0', ' ');
		const bytes = Buffer.from(`${withoutColours(spaced).replaceAll('\n', ' ')}\n`, encoding);
		let end = bytes.length - 1;
		while (bytes[end - 1] === RETURN) {
			end--;
		}

		this.#line.point(bytes, 0, end, true);
	}
}

function openEnvelope(line: Line, envelope: Envelope): Wrapper | undefined {
	for (let index = 0; index < wrappers.length; index++) {
		if (wrappers[index]!.open(line, envelope)) {
			return wrappers[index];
		}
	}

	return undefined;
}

/** A piece with one character a byte, since it can end in the middle of a character. */
function bytesOf(line: Line, {text, start, piece}: Envelope): string {
	if (piece !== undefined) {
		return piece;
	}

	return text === undefined ? line.bytes.toString('latin1', start, line.end) : Buffer.from(text).toString('latin1');
}
