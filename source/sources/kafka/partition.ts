import {Marks} from '../marks.ts';
import {joinMessages} from '../network/messages.ts';
import type {Channel, Checkpoint, Stream} from '../types.ts';
import type {KafkaBatch, KafkaMessage} from './batches.ts';
import {Epochs} from './epochs.ts';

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
	readonly epochs = new Epochs();
	/** The time of the newest message that was read, or else of the start. */
	newestTime = Date.now();
	#hasTime = false;
	readonly #options: PartitionOptions;
	readonly #stream: Stream;
	#isCaughtUp = false;
	#turn: Promise<unknown> = Promise.resolve();
	readonly #marks = new Marks<number>();

	constructor(id: number, next: number, live: boolean, options: PartitionOptions) {
		this.id = id;
		this.next = next;
		this.#options = options;
		const checkpoint = options.hasCheckpoints ? (settled: number) => this.#checkpoint(settled) : undefined;
		this.#stream = options.channel.open({live, checkpoint});
	}

	/** The partition that a checkpoint describes, unless it is of another kind. */
	static resume(saved: Checkpoint, savedAt: number, options: PartitionOptions): Partition | undefined {
		const {kind, version, partition: id, offset, epoch, time} = saved;
		if (kind !== 'kafka' || version !== VERSION || !Number.isSafeInteger(id) || !Number.isSafeInteger(offset)) {
			return undefined;
		}

		// The first release saved neither an epoch nor a time.
		const partition = new Partition(Number(id), Number(offset), true, options);
		partition.epochs.note(Number(epoch ?? -1), Number(offset));
		partition.newestTime = Number(time ?? savedAt);
		return partition;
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

		for (const batch of batches) {
			const {first, next, messages, fault} = batch;
			if (fault && next > reached) {
				this.#options.onSkipped(this.id, next - Math.max(first, reached), fault);
			}

			for (const {offset, value: raw} of messages.filter(message => message.offset >= reached)) {
				const value = this.#options.decode(raw);
				const endsPast = !this.#isCaughtUp && offset >= this.firstEnd!;
				const isFull = size + value.length >= PIECE_SIZE || piece.length >= PIECE_MESSAGES;
				if ((endsPast || isFull) && !(await write(offset))) {
					return;
				}

				piece.push({offset, value});
				size += value.length + 1;
			}

			this.#note(batch, reached);
			reached = Math.max(reached, next);
		}

		await write(reached);
	}

	/** Goes back to where the log was cut off. What lies there now is new. */
	async rewind(offset: number): Promise<void> {
		// Settled first, so that no checkpoint names an offset of the lost messages.
		await this.processed();
		this.next = offset;
		this.epochs.forgetFrom(offset);
		this.firstEnd = Math.min(this.firstEnd!, this.#options.follow ? offset : this.end);
		await this.checkCaughtUp();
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
			const starts: number[] = [];
			const bytes = joinMessages(
				piece.map(({value}) => value),
				(_, start) => starts.push(start),
			);
			this.#marks.trim();
			for (const [index, {offset}] of piece.entries()) {
				this.#marks.add((starts[index + 1] ?? bytes.length) - starts[index]!, offset);
			}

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

	#note({first, next, epoch, time}: KafkaBatch, reached: number): void {
		if (next > reached) {
			this.epochs.note(epoch, Math.max(first, reached));
		}

		if (time > 0) {
			this.newestTime = this.#hasTime ? Math.max(this.newestTime, time) : time;
			this.#hasTime = true;
		}
	}

	#checkpoint(settled: number): Checkpoint {
		const offset = this.#marks.before(settled) ?? this.next;
		const epoch = this.epochs.last ?? -1;
		return {kind: 'kafka', version: VERSION, partition: this.id, offset, epoch, time: this.newestTime};
	}
}
