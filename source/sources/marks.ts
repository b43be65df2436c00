/** Only the last record or two of a stream are ever unsettled, so few pieces need to be remembered. */
const MOST_MARKS = 2048;

/** Maps the offsets of a stream back to the source's own positions, for checkpoints. */
export class Marks<Position> {
	#offset: number;
	#marks: {readonly end: number; readonly before: Position}[] = [];

	constructor(offset = 0) {
		this.#offset = offset;
	}

	/** Forgets the oldest. Call it between writes, when all but the stream's last records have been processed. */
	trim(): void {
		if (this.#marks.length > 2 * MOST_MARKS) {
			this.#marks = this.#marks.slice(-MOST_MARKS);
		}
	}

	/** Notes a piece of this many bytes, and the position from which it would be read again. */
	add(length: number, before: Position): void {
		this.#offset += length;
		this.#marks.push({end: this.#offset, before});
	}

	/** The position before the piece that holds this offset. Undefined at the end of the last piece. */
	before(offset: number): Position | undefined {
		return offset < this.#offset ? this.#marks.find(({end}) => end > offset)?.before : undefined;
	}
}
