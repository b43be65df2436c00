import type {Decoder, Emit} from '../types.ts';
import {isJsonDocument, JsonLines} from './json-lines.ts';
import {LF, LONGEST_FIRST_LINE, lineEndsOf, replaceLineEnds} from './line-ends.ts';

const NOTHING: Buffer = Buffer.alloc(0);
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Makes UTF-8 text end each record with a line feed, whatever its start shows it to use. */
export class Framer implements Decoder {
	readonly #emit: Emit;
	/** First bytes that cannot be passed on until more have come. */
	#held = NOTHING;
	/** What has been passed on so far, for as long as the line ends are uncertain. */
	#start: Buffer | undefined = NOTHING;
	#lineEnd = LF;
	#json: JsonLines | undefined;

	constructor(emit: Emit) {
		this.#emit = emit;
	}

	/** Whether as many bytes come out as go in. */
	get keepsOffsets(): boolean {
		return !this.#json;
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
		if (!endsInFirstCr || this.#held.length > LONGEST_FIRST_LINE) {
			await this.settle();
		}
	}

	/** Goes by the bytes so far, unless they are only the opening brackets of JSON. */
	async settle(): Promise<void> {
		const isJson = this.#start?.length === 0 && isJsonDocument(this.#held);
		if (isJson) {
			this.#json = new JsonLines();
			this.#start = undefined;
			this.#held = this.#held.subarray(this.#held.indexOf(BYTE_ORDER_MARK) === 0 ? BYTE_ORDER_MARK.length : 0);
		}

		if (isJson !== undefined) {
			await this.#release();
		}
	}

	async end(): Promise<void> {
		await this.settle();
		await this.#release();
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
		let text = this.#json?.convert(bytes) ?? bytes;
		if (this.#lineEnd !== LF) {
			// A copy, since the caller may have more use for its bytes.
			text = replaceLineEnds(Buffer.from(bytes), this.#lineEnd);
		}

		if (text.length > 0) {
			await this.#emit(text);
		}
	}
}
