import type {Decoder, Emit, OnGuess} from '../types.ts';
import type {LineConverter} from './converter.ts';
import {converterFor, FRAMING_SAMPLE, type Framing, framingOf} from './document.ts';
import {isJsonDocument} from './json-lines.ts';
import {LF, LONGEST_FIRST_LINE, lineEndOfTable, lineEndsOf, replaceLineEnds} from './line-ends.ts';
import {mayPrecedeTable} from './table-header.ts';

const NOTHING: Buffer = Buffer.alloc(0);
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Makes UTF-8 text hold one record a line, ended by a line feed, whatever its start shows it to use. */
export class Framer implements Decoder {
	readonly #emit: Emit;
	readonly #keepsExports: boolean;
	readonly #notice: OnGuess;
	/** First bytes that cannot be passed on until more have come. */
	#held = NOTHING;
	/** What has been passed on so far, for as long as the line ends are uncertain. */
	#start: Buffer | undefined = NOTHING;
	#lineEnd = LF;
	#converter: LineConverter | undefined;

	/** With `keepsExports`, tables and batches stay as they are. */
	constructor(emit: Emit, keepsExports = false, notice?: OnGuess) {
		this.#notice = notice;
		this.#emit = emit;
		this.#keepsExports = keepsExports;
	}

	/** Whether as many bytes come out as go in. */
	get keepsOffsets(): boolean {
		return !this.#converter;
	}

	get isHolding(): boolean {
		return this.#held.length > 0;
	}

	async write(chunk: Buffer): Promise<void> {
		if (!this.#start) {
			return this.#send(chunk);
		}

		this.#held = Buffer.concat([this.#held, chunk]);
		// A line feed may follow.
		const endsInFirstCr = this.#lineEnd === LF && this.#held.at(-1) === 0x0d;
		const isFirstText = this.#start.length === 0 && this.#held.length < FRAMING_SAMPLE;
		if (isFirstText && mayPrecedeTable(this.#held)) {
			// Unless it is a table already, it waits for `settle`.
			this.#chooseConverter(true);
			if (this.#converter) {
				await this.#release();
			}
		} else if (!endsInFirstCr || this.#held.length > LONGEST_FIRST_LINE) {
			await this.settle();
		}
	}

	/** Goes by the bytes so far, unless they are only the opening of JSON or the header of a table. */
	async settle(): Promise<void> {
		if (this.#chooseConverter(true)) {
			await this.#release();
		}
	}

	async end(): Promise<void> {
		this.#chooseConverter(false);
		await this.#release();
		await this.#emitEach(this.#converter?.end() ?? []);
	}

	/** False while it takes more bytes to choose. */
	#chooseConverter(mayGrow: boolean): boolean {
		const passed = this.#start;
		if (!passed) {
			return true;
		}

		const start = Buffer.concat([passed, this.#held.subarray(0, LONGEST_FIRST_LINE)]);
		const framing = this.#framingOf(start, mayGrow);
		// A table's title may have come by itself, and been passed on. Nothing else can be taken back.
		const opensAt = framing?.kind === 'table' ? framing.header.offset : 0;
		if (framing === undefined || framing.kind === 'lines' || opensAt < passed.length) {
			return framing !== undefined;
		}

		this.#converter = converterFor(framing, this.#notice);
		this.#lineEnd = framing.kind === 'table' ? lineEndOfTable(start.subarray(opensAt)) : LF;
		this.#start = undefined;
		const markLength = start.indexOf(BYTE_ORDER_MARK) === 0 ? BYTE_ORDER_MARK.length : 0;
		this.#held = this.#held.subarray(Math.max(opensAt, markLength) - passed.length);
		return true;
	}

	#framingOf(start: Buffer, mayGrow: boolean): Framing | undefined {
		const framing = framingOf(start, mayGrow);
		if (framing && this.#keepsExports) {
			return {kind: isJsonDocument(start) ? 'json' : 'lines'};
		}

		return framing;
	}

	async #release(): Promise<void> {
		const bytes = this.#held;
		this.#held = NOTHING;
		if (this.#start && bytes.length > 0) {
			const start = Buffer.concat([this.#start, bytes.subarray(0, LONGEST_FIRST_LINE)]);
			const {byte, isCertain} = lineEndsOf(start);
			this.#lineEnd = byte;
			this.#start = isCertain || start.length >= LONGEST_FIRST_LINE ? undefined : start;
		}

		await this.#send(bytes);
	}

	async #send(bytes: Buffer): Promise<void> {
		// A copy, since the caller may have more use for its bytes.
		const text = this.#lineEnd === LF ? bytes : replaceLineEnds(Buffer.from(bytes), this.#lineEnd);
		await this.#emitEach(this.#converter?.convert(text) ?? [text]);
	}

	async #emitEach(pieces: Iterable<Buffer>): Promise<void> {
		for (const piece of pieces) {
			if (piece.length > 0) {
				await this.#emit(piece);
			}
		}
	}
}
