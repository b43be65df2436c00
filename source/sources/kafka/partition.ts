import {joinMessages} from '../network/messages.ts';
import type {Channel, Checkpoint, Stream} from '../types.ts';
import type {KafkaBatch, KafkaMessage} from './batches.ts';

const VERSION = 1;
// The engine takes this much in one step, so a stop never comes in the middle of a piece.
const PIECE_SIZE = 64 * 1024;
const PIECE_MESSAGES = 2048;

export type PartitionOptions = {
	readonly channel: Channel;
	readonly signal: AbortSignal;
	readonly follow: boolean;
	/** A group keeps its positions in Kafka. */
	readonly hasCheckpoints: boolean;
	readonly decode: (message: Buffer) => Buffer;
	readonly onSkipped: (id: number, count: number, cause: string) => void;
};

/** One partition's stream, and how far it has been read. It outlasts connections. */
export class Partition {
	readonly id: number;
	/** The offset after the last message that the engine has taken. */
	next: number;
	/** Its end as last heard of. */
	end = 0;
	/** Its end when it was first seen: where the past ends. */
	firstEnd: number | undefined;
	/** Set while it hands on what was fetched. */
	busy: Promise<void> | undefined;
	readonly #options: PartitionOptions;
	readonly #stream: Stream;
	#isCaughtUp = false;
	#turn: Promise<unknown> = Promise.resolve();
	#written = 0;
	/** For the latest messages: the bytes written before each, and its offset. */
	#marks: {readonly before: number; readonly offset: number}[] = [];

	constructor(id: number, next: number, live: boolean, options: PartitionOptions) {
		this.id = id;
		this.next = next;
		this.#options = options;
		const checkpoint = options.hasCheckpoints ? (settled: number) => this.#checkpoint(settled) : undefined;
		this.#stream = options.channel.open({live, checkpoint});
	}

	/** The partition that a checkpoint describes, unless it is of another kind. */
	static resume({kind, version, partition, offset}: Checkpoint, options: PartitionOptions): Partition | undefined {
		return kind === 'kafka' && version === VERSION && Number.isSafeInteger(partition) && Number.isSafeInteger(offset)
			? new Partition(Number(partition), Number(offset), true, options)
			: undefined;
	}

	/** Whether a command that reads to the end has had all of it. */
	get isDone(): boolean {
		return !this.#options.follow && this.#isCaughtUp;
	}

	/** Hands on the messages that are new, until `stop`. */
	async take(batches: Iterable<KafkaBatch>, stop: AbortSignal): Promise<void> {
		let piece: KafkaMessage[] = [];
		let size = 0;
		let reached = this.next;
		const write = async (next: number): Promise<boolean> => {
			await this.#inTurn(() => this.#write(piece, next, stop));
			piece = [];
			size = 0;
			return !stop.aborted && !this.isDone;
		};

		for (const {first, next, messages, fault} of batches) {
			if (fault && next > reached) {
				this.#options.onSkipped(this.id, next - Math.max(first, reached), fault);
			}

			for (const {offset, value: raw} of messages.filter(message => message.offset >= reached)) {
				const value = this.#options.decode(raw);
				const endsPast = !this.#isCaughtUp && offset >= this.firstEnd!;
				if (
					(endsPast || size + value.length >= PIECE_SIZE || piece.length >= PIECE_MESSAGES) &&
					!(await write(offset))
				) {
					return;
				}

				piece.push({offset, value});
				size += value.length + 1;
			}

			reached = Math.max(reached, next);
		}

		await write(reached);
	}

	/** Tells the engine once the past has been read. */
	async checkCaughtUp(): Promise<void> {
		if (!this.#isCaughtUp && this.next >= this.firstEnd!) {
			this.#isCaughtUp = true;
			if (this.#options.follow) {
				this.#stream.caughtUp();
			} else {
				// At once, since a merge by time would wait for it.
				await this.#stream.end();
			}
		}
	}

	/** The offset up to which every message has been processed. */
	processed(): Promise<number> {
		return this.#inTurn(async () => {
			if (!this.isDone) {
				await this.#stream.flush();
			}

			return this.next;
		});
	}

	async close(): Promise<void> {
		await this.busy;
		await this.#inTurn(async () => (this.isDone ? undefined : this.#stream.end()));
	}

	async #write(piece: readonly KafkaMessage[], next: number, stop: AbortSignal): Promise<void> {
		const {signal} = this.#options;
		if (stop.aborted || signal.aborted) {
			return;
		}

		if (piece.length > 0) {
			this.#marks = this.#marks.slice(-PIECE_MESSAGES);
			const bytes = joinMessages(
				piece.map(({value}) => value),
				(index, start) => this.#marks.push({before: this.#written + start, offset: piece[index]!.offset}),
			);
			this.#written += bytes.length;
			await this.#stream.write(bytes);
			if (signal.aborted && bytes.length > PIECE_SIZE) {
				return;
			}
		}

		this.next = next;
		await this.checkCaughtUp();
	}

	#inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
		const result = this.#turn.then(step);
		this.#turn = result;
		return result;
	}

	#checkpoint(settled: number): Checkpoint {
		const mark = this.#marks.findLast(({before}) => before <= settled) ?? this.#marks[0];
		const offset = mark && settled < this.#written ? mark.offset : this.next;
		return {kind: 'kafka', version: VERSION, partition: this.id, offset};
	}
}
