import {RECORD_LIMIT} from '../../records/types.ts';
import {hasText, NEWLINE, RETURN, skipBlanks} from '../bytes.ts';
import type {Envelope, Wrapper} from '../format.ts';
import type {Line} from '../line.ts';
import {withoutColours} from '../text.ts';

const ESCAPE = 27;
const newline = Buffer.from('\n');

/**
 * Steps through the lines of some bytes as their program wrote them: without BOM, leading NULs, carriage returns or
 * colour codes, out of a container's envelope, and whole where the container split them.
 */
export class Lines {
	/** The bytes that the line takes, from its first that is text to past its newline. */
	from = 0;
	to = 0;
	/** Where the text starts in `line.bytes`, after its indentation. */
	textStart = 0;
	wrapper: Wrapper | undefined;
	/** That of the line's first piece. */
	readonly envelope: Envelope = emptyEnvelope();
	/** Whether the line came in several pieces, or more are to come. */
	pieced = false;
	unfinished = false;
	readonly #line: Line;
	readonly #wrappers: readonly Wrapper[];
	readonly #piece: Envelope = emptyEnvelope();
	#bytes: Buffer = newline;

	#length = 0;
	#nextEscape = 0;

	constructor(line: Line, wrappers: readonly Wrapper[]) {
		this.#line = line;
		this.#wrappers = wrappers;
	}

	open(bytes: Buffer): void {
		this.#bytes = bytes.length === 0 || bytes.at(-1) === NEWLINE ? bytes : Buffer.concat([bytes, newline]);

		this.#length = bytes.length;
		this.#line.recent.watch(this.#line.detail === undefined ? this.#bytes : undefined);
		this.#nextEscape = -1;
		this.to = 0;
	}

	/** Lets go of the bytes, so that an idle source holds none. */
	close(): void {
		this.#bytes = newline;
		this.#line.recent.watch();

		this.#line.point(newline, 0, 0, true);
	}

	/** A stretch of the bytes, one character each. */
	peek(start: number, end: number): string {
		return this.#bytes.toString('latin1', start, end);
	}

	/** How far the lines from here on are just as they stand in the source: up to a colour code or an unended line. */
	get plainEnd(): number {
		return Math.min(this.#nextEscape, this.#length);
	}

	/** Moves to the next line that is not blank. */
	next(): boolean {
		const line = this.#line;
		while (this.to < this.#bytes.length) {
			this.from = this.#takeLine();
			this.pieced = false;
			this.unfinished = false;
			this.wrapper = undefined;
			const wrappers = this.#wrappers;
			for (let index = 0; index < wrappers.length; index++) {
				if (wrappers[index]!.open(line, this.envelope)) {
					this.#unwrap(wrappers[index]!);
					break;
				}
			}

			this.textStart = skipBlanks(line.bytes, line.start);
			// A line in pieces is a line even when blank, since it counted as one while its rest was awaited.
			if (this.textStart < line.end || this.pieced) {
				return true;
			}
		}

		return false;
	}

	/** Points the line at the bytes up to the next newline, and returns where its text starts. */
	#takeLine(): number {
		const bytes = this.#bytes;

		let start = this.to;
		let end = bytes.indexOf(NEWLINE, start);
		this.to = end + 1;
		while (bytes[start] === 0 || (bytes[start] === 0xef && hasText(bytes, start, '\xef\xbb\xbf'))) {
			start += bytes[start] === 0 ? 1 : 3;
		}

		while (end > start && bytes[end - 1] === RETURN) {
			end--;
		}

		if (this.#nextEscape < start) {
			const found = bytes.indexOf(ESCAPE, start);
			this.#nextEscape = found < 0 ? bytes.length : found;
		}

		if (this.#nextEscape < end || end - start > RECORD_LIMIT) {
			this.#copy(this.peek(start, Math.min(end, start + RECORD_LIMIT)), 'latin1');
		} else {
			this.#line.point(bytes, start, end, false);
		}

		return start;
	}

	#unwrap(wrapper: Wrapper): void {
		const line = this.#line;
		const {envelope} = this;
		const piece = this.#piece;
		this.wrapper = wrapper;
		if (!envelope.partial) {
			if (envelope.text === undefined) {
				line.start = envelope.start;
			} else {
				this.#copy(envelope.text, 'utf8');
			}

			return;
		}

		let text = bytesOf(line, envelope);
		this.pieced = true;
		for (let partial = true; partial && this.to - this.from <= RECORD_LIMIT; partial = piece.partial) {
			const {to} = this;
			this.unfinished = to === this.#bytes.length;
			if (this.unfinished) {
				break;
			}

			this.#takeLine();
			if (!wrapper.open(line, piece) || piece.origin !== envelope.origin) {
				this.to = to;
				break;
			}

			text += bytesOf(line, piece);
		}

		this.#copy(text.slice(0, RECORD_LIMIT), 'latin1');
	}

	#copy(text: string, encoding: 'latin1' | 'utf8'): void {
		// A newline inside an envelope would end every byte loop early.
		const bytes = Buffer.from(`${withoutColours(text).replaceAll('\n', ' ')}\n`, encoding);
		let end = bytes.length - 1;
		while (bytes[end - 1] === RETURN) {
			end--;
		}

		this.#line.point(bytes, 0, end, true);
	}
}

function emptyEnvelope(): Envelope {
	return {time: Number.NaN, field: '', origin: '', partial: false, text: undefined, start: 0};
}

/** A piece with one character a byte, since it can end in the middle of a character. */
function bytesOf(line: Line, {text, start}: Envelope): string {
	return text === undefined ? line.bytes.toString('latin1', start, line.end) : Buffer.from(text).toString('latin1');
}
