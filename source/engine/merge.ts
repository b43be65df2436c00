import type {Batch} from '../records/batch.ts';
import {Heap} from '../support/heap.ts';

// A stream that offers nothing for this long is not waited for, so a quiet pipe cannot hold up the others.
const PATIENCE_MS = 2000;

type Lane = {
	readonly order: number;
	readonly queue: Batch[];
	/** The next row of the first batch. */
	index: number;
	/** The time of that row, or of the last one before it that had one. */
	time: number;
	awaited: boolean;
	resume?: () => void;
};

export type MergeInput = {
	push(batch: Batch): void;
	/** Resolves when all that was pushed has gone out. */
	drained(): Promise<void>;
	/** The others no longer wait for this stream: it has ended, or turned live. */
	release(): void;
	/** The stream offset of the first record that is still held back. */
	heldFrom(): number | undefined;
};

/** Merges streams by time, each in its own order, holding back no more than one write of each. */
export class Merge {
	readonly #emit: (batch: Batch) => void;
	readonly #isBlocked: () => boolean;
	readonly #heap = new Heap<Lane>((a, b) => a.time < b.time || (a.time === b.time && a.order < b.order));
	/** The awaited lanes that have nothing queued. */
	readonly #starved = new Set<Lane>();
	#lanes = 0;
	#started = false;
	#timer: NodeJS.Timeout | undefined;

	constructor(emit: (batch: Batch) => void, isBlocked: () => boolean) {
		this.#emit = emit;
		this.#isBlocked = isBlocked;
	}

	/** Every stream that exists from the start has its input. */
	start(): void {
		this.#started = true;
		this.#run();
	}

	get started(): boolean {
		return this.#started;
	}

	/** Whether nothing is held back. */
	get empty(): boolean {
		return this.#heap.peek() === undefined;
	}

	input(): MergeInput {
		const order = this.#lanes++;
		const lane: Lane = {order, queue: [], index: 0, time: Number.NEGATIVE_INFINITY, awaited: true};
		this.#starved.add(lane);
		return {
			push: batch => this.#push(lane, batch),
			drained: async () => {
				if (lane.queue.length > 0) {
					await new Promise<void>(resolve => {
						lane.resume = resolve;
					});
				}
			},
			release: () => {
				lane.awaited = false;
				this.#starved.delete(lane);
				this.#run();
			},
			heldFrom: () => lane.queue[0] && lane.queue[0].offset + lane.queue[0].rows.start[lane.index]!,
		};
	}

	#push(lane: Lane, batch: Batch): void {
		const alone = this.#starved.size === (this.#starved.has(lane) ? 1 : 0) && !this.#heap.peek();
		if (this.#started && alone) {
			this.#emit(batch);
			return;
		}

		if (lane.queue.push(batch.copy()) === 1) {
			this.#starved.delete(lane);
			this.#enqueue(lane);
		}

		this.#run();
	}

	#run(): void {
		clearTimeout(this.#timer);
		while (this.#started && this.#starved.size === 0 && this.#heap.peek()) {
			this.#emitFrom(this.#heap.pop()!);
		}

		if (this.#heap.peek()) {
			this.#timer = setTimeout(() => this.#stopWaiting(), PATIENCE_MS);
		}
	}

	#stopWaiting(): void {
		// A slow reader of our output holds every stream back, and that is no reason to give up the order.
		if (this.#isBlocked()) {
			this.#run();
			return;
		}

		for (const lane of this.#starved) {
			lane.awaited = false;
		}

		this.#starved.clear();
		this.start();
	}

	#emitFrom(lane: Lane): void {
		const batch = lane.queue[0]!;
		const limit = this.#heap.peek()?.time ?? Number.POSITIVE_INFINITY;
		let end = lane.index + 1;
		while (end < batch.count && !(batch.rows.time[end]! >= limit)) {
			end++;
		}

		this.#emit(batch.slice(lane.index, end));
		lane.index = end % batch.count;
		if (end === batch.count) {
			lane.queue.shift();
		}

		if (lane.queue.length > 0) {
			this.#enqueue(lane);
			return;
		}

		if (lane.awaited) {
			this.#starved.add(lane);
		}

		lane.resume?.();
	}

	#enqueue(lane: Lane): void {
		const time = lane.queue[0]!.rows.time[lane.index]!;
		lane.time = Number.isNaN(time) ? lane.time : time;
		this.#heap.push(lane);
	}
}
