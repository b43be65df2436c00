import {LF, type LineEnds, LONGEST_FIRST_LINE, lineEndsOf, replaceLineEnds} from '../../decoding/framing/line-ends.ts';
import type {StreamFile} from '../../types.ts';
import {HEAD_SIZE} from '../disk/fingerprints.ts';
import type {Generation} from './generation.ts';

/** The bytes of a generation that needs no decoding, with its line ends as line feeds. */
export class PlainText {
	readonly #generation: Generation;
	#lineEnds: LineEnds = {byte: LF, isCertain: false};

	constructor(generation: Generation) {
		this.#generation = generation;
		this.learnLineEnds();
	}

	/** To be called when the file has grown, since its first line may have been unfinished. */
	learnLineEnds(): void {
		const {head, size} = this.#generation;
		if (this.#lineEnds.isCertain || !head.bytes) {
			return;
		}

		this.#lineEnds = lineEndsOf(head.bytes);
		if (!this.#lineEnds.isCertain && size > head.at + HEAD_SIZE) {
			const start = Buffer.allocUnsafe(Math.min(LONGEST_FIRST_LINE, size - head.at));
			this.#lineEnds = lineEndsOf(start.subarray(0, Math.max(0, this.#generation.read(start, head.at))));
		}
	}

	/** Changes the bytes in place. */
	withLineFeeds(bytes: Buffer): Buffer {
		return replaceLineEnds(bytes, this.#lineEnds.byte);
	}

	readonly read = (into: Buffer, offset: number): number => {
		const count = this.#generation.read(into, offset);
		this.withLineFeeds(into.subarray(0, Math.max(0, count)));
		return count;
	};

	/** Up to `most` bytes that end at `end`. */
	readBefore(end: number, most: number): Buffer {
		const bytes = Buffer.allocUnsafe(Math.min(end, most));
		return bytes.subarray(0, this.read(bytes, end - bytes.length) === bytes.length ? bytes.length : 0);
	}

	asStreamFile(size: number): StreamFile {
		// Whoever holds the descriptor reads the bytes as they are.
		const hold: StreamFile['hold'] = () => (this.#lineEnds.byte === LF ? this.#generation.hold() : undefined);
		return {size, read: this.read, hold};
	}
}
