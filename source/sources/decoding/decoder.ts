import {Failure} from '../../support/errors.ts';
import {gzip} from './codecs/gzip.ts';
import {type Content, isEnough, isTooShort, nulPrefix, sniff} from './sniff.ts';
import {createTranscoder} from './transcode.ts';
import type {Decoder, Emit} from './types.ts';

const MOST_LAYERS = 3;

/** Finds out from the first bytes what a stream holds, and decodes it. */
export class SniffingDecoder implements Decoder {
	/** Whether the bytes come out as they went in, as far as is known. */
	isPlain = true;
	readonly #emit: Emit;
	readonly #encoding: string | undefined;
	readonly #layer: number;
	#held: Buffer = Buffer.alloc(0);
	#decoder: Decoder | undefined;
	#unpacked: SniffingDecoder | undefined;

	constructor(emit: Emit, encoding: string | undefined, layer = 0) {
		this.#emit = emit;
		this.#encoding = encoding;
		this.#layer = layer;
	}

	/** Whether bytes are waiting for more to go by. */
	get isHolding(): boolean {
		return this.#unpacked?.isHolding ?? this.#held.length > 0;
	}

	async write(bytes: Buffer): Promise<void> {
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

		await this.#unpacked?.settle();
	}

	async end(): Promise<void> {
		if (!this.#decoder) {
			await this.#decide();
		}

		try {
			await this.#decoder?.end();
		} finally {
			await this.#unpacked?.end();
		}
	}

	async #decide(): Promise<void> {
		const held = this.#held;
		this.#held = Buffer.alloc(0);
		const content = sniff(held, this.#encoding);
		this.isPlain = content.kind === 'plain';
		this.#decoder = await this.#decoderFor(content);
		if (held.length > 0) {
			await this.#decoder.write(held);
		}
	}

	async #decoderFor(content: Content): Promise<Decoder> {
		switch (content.kind) {
			case 'plain':
				return {write: this.#emit, end: async () => undefined};
			case 'encoded':
				return createTranscoder(content.encoding, this.#emit);
			case 'unreadable':
				throw new Failure(content.cause);
			case 'gzip': {
				if (this.#layer >= MOST_LAYERS) {
					throw new Failure(`gzip data nested more than ${MOST_LAYERS} deep`);
				}

				const unpacked = new SniffingDecoder(this.#emit, this.#encoding, this.#layer + 1);
				this.#unpacked = unpacked;
				return gzip.decode(bytes => unpacked.write(bytes));
			}
		}
	}
}
