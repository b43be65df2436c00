import {Failure} from '../../support/errors.ts';
import {Framer} from './framing/framer.ts';
import {type Content, isEnough, isTooShort, nulPrefix, sniff} from './sniff.ts';
import {createTranscoder} from './transcode.ts';
import type {Decoder, Emit, OnGuess} from './types.ts';

export type DecodeOptions = {
	readonly encoding?: string | undefined;
	/** Leaves line ends and JSON as they are. */
	readonly keepsFraming?: boolean | undefined;
	/** Leaves tables and batches as they are, for a stream whose saved position counts their bytes. */
	readonly keepsExports?: boolean | undefined;
	readonly notice?: OnGuess;
};

const MOST_LAYERS = 3;

/** Finds out from the first bytes what a stream holds, and decodes it to lines of UTF-8. */
export class SniffingDecoder implements Decoder {
	readonly #emit: Emit;
	readonly #options: DecodeOptions;
	readonly #layer: number;
	#held: Buffer = Buffer.alloc(0);
	#isPlain = true;
	#decoder: Decoder | undefined;
	/** Takes what `#decoder` gives: unpacked bytes are sniffed again, and text is cut into lines. */
	#next: SniffingDecoder | Framer | undefined;

	constructor(emit: Emit, options: DecodeOptions, layer = 0) {
		this.#emit = emit;
		this.#options = options;
		this.#layer = layer;
	}

	/** Whether as many bytes come out as go in, as far as is known. */
	get keepsOffsets(): boolean {
		return this.#isPlain && (this.#next?.keepsOffsets ?? true);
	}

	/** Whether bytes are waiting for more to go by. */
	get isHolding(): boolean {
		return this.#next?.isHolding ?? this.#held.length > 0;
	}

	async write(bytes: Buffer): Promise<void> {
		try {
			await this.#take(bytes);
		} catch (error) {
			// The caller may write nothing more, and text from before the damage may still be held.
			await this.#next?.settle().catch(() => undefined);
			throw error;
		}
	}

	async #take(bytes: Buffer): Promise<void> {
		if (this.#decoder) {
			return this.#decoder.write(bytes);
		}

		// A NUL prefix says nothing of what follows, and can be of any length.
		const all = Buffer.concat([this.#held, bytes]);
		const nuls = nulPrefix(all);
		this.#held = all.subarray(nuls);
		if (nuls > 0) {
			await this.#emit(all.subarray(0, nuls));
		}

		if (isEnough(this.#held)) {
			await this.#decide();
		}
	}

	/** Goes by the bytes so far, as no more are coming for now. */
	async settle(): Promise<void> {
		if (!this.#decoder && !isTooShort(this.#held)) {
			await this.#decide();
		}

		await this.#next?.settle();
	}

	async end(): Promise<void> {
		if (!this.#decoder) {
			await this.#decide();
		}

		try {
			await this.#decoder?.end();
		} finally {
			await this.#next?.end();
		}
	}

	async #decide(): Promise<void> {
		const held = this.#held;
		this.#held = Buffer.alloc(0);
		const content = sniff(held, this.#options.encoding);
		this.#isPlain = content.kind === 'plain';
		this.#decoder = await this.#decoderFor(content);
		if (held.length > 0) {
			await this.#decoder.write(held);
		}
	}

	async #decoderFor(content: Content): Promise<Decoder> {
		if (content.kind === 'unreadable') {
			throw new Failure(content.cause);
		}

		const emit = (bytes: Buffer): Promise<void> => this.#next?.write(bytes) ?? this.#emit(bytes);
		if (content.kind === 'compressed') {
			if (this.#layer >= MOST_LAYERS) {
				throw new Failure(`${content.compression.name} data nested more than ${MOST_LAYERS} deep`);
			}

			this.#next = new SniffingDecoder(this.#emit, this.#options, this.#layer + 1);
			return content.compression.decode(emit);
		}

		const {keepsFraming, keepsExports, notice} = this.#options;
		this.#next = keepsFraming ? undefined : new Framer(this.#emit, keepsExports, notice);
		return content.kind === 'plain'
			? {write: emit, end: async () => undefined}
			: createTranscoder(content.encoding, emit);
	}
}
