const MOST_EPOCHS = 16;

/** The leader epochs of the messages that were read from a partition. Each new leader starts a higher one. */
export class Epochs {
	#starts: {readonly epoch: number; readonly offset: number}[] = [];

	get last(): number | undefined {
		return this.#starts.at(-1)?.epoch;
	}

	note(epoch: number, offset: number): void {
		if (epoch >= 0 && epoch !== this.last) {
			const earlier = this.#starts.filter(start => start.epoch < epoch);
			this.#starts = [...earlier.slice(-MOST_EPOCHS), {epoch, offset}];
		}
	}

	/** The offset of the first message read that has a higher epoch than this. */
	startAfter(epoch: number): number {
		return this.#starts.find(start => start.epoch > epoch)?.offset ?? Number.POSITIVE_INFINITY;
	}

	forgetFrom(offset: number): void {
		this.#starts = this.#starts.filter(start => start.offset < offset);
	}
}
