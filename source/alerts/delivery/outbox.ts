import {sleep} from '../../support/backoff.ts';
import {plural} from '../../support/numbers.ts';
import type {DeliveryHooks, Subscriber} from '../subscribers/kind.ts';
import {type DeliveryCounts, type DeliveryFailure, DeliveryQueue, type SavedMessage} from './queue.ts';

/** Per subscriber, what it has not got yet. */
export type SavedOutbox = Readonly<Record<string, readonly SavedMessage[]>>;

type Subscribers = Readonly<Record<string, Subscriber>>;

const DRAIN_POLL_MS = 10;

/** Where rules publish. Each subscriber has its own queue, so a dead one delays no other. */
export class Outbox {
	readonly #queues = new Map<string, DeliveryQueue>();
	readonly #hooks: DeliveryHooks;

	constructor(subscribers: Subscribers, hooks: DeliveryHooks, saved: SavedOutbox = {}) {
		this.#hooks = hooks;
		this.configure(subscribers);
		for (const [name, messages] of Object.entries(saved)) {
			if (!this.#queues.has(name)) {
				this.#noteGone(name, messages);
			}

			for (const message of messages) {
				this.post(message, [name]);
			}
		}
	}

	/** Changes whenever `save` would. */
	get revision(): string {
		return [...this.#queues.values()].map(({revision}) => revision).join();
	}

	get undelivered(): number {
		return [...this.#queues.values()].reduce((sum, {counts}) => sum + counts.queued, 0);
	}

	/** By subscriber. */
	get counts(): [string, DeliveryCounts][] {
		return [...this.#queues].map(([name, {counts}]) => [name, counts]);
	}

	get failures(): DeliveryFailure[] {
		return [...this.#queues.values()].flatMap(({failure}) => failure ?? []);
	}

	/** A subscriber that keeps its name keeps its queue, so a mended address gets what was waiting. */
	configure(subscribers: Subscribers): void {
		for (const [name, queue] of this.#queues) {
			if (!Object.hasOwn(subscribers, name)) {
				queue.stop();
				this.#queues.delete(name);
				this.#noteGone(name, queue.save());
			}
		}

		for (const [name, subscriber] of Object.entries(subscribers)) {
			const queue = this.#queues.get(name) ?? new DeliveryQueue(name, subscriber, this.#hooks);
			queue.reconfigure(subscriber);
			this.#queues.set(name, queue);
		}
	}

	post(message: SavedMessage, notify: readonly string[]): void {
		for (const name of new Set(notify)) {
			this.#queues.get(name)?.post(message);
		}
	}

	/** Lets go all that has been posted. */
	release(): void {
		for (const queue of this.#queues.values()) {
			queue.release();
		}
	}

	save(): SavedOutbox {
		return Object.fromEntries([...this.#queues].map(([name, queue]) => [name, queue.save()]));
	}

	/** Delivers what it can within the deadline. The rest stays for `save`. */
	async stop(deadlineMs: number): Promise<void> {
		const end = performance.now() + deadlineMs;
		this.release();
		for (const queue of this.#queues.values()) {
			queue.hurry();
		}

		while (this.undelivered > 0 && performance.now() < end) {
			await sleep(DRAIN_POLL_MS);
		}

		for (const queue of this.#queues.values()) {
			queue.stop();
		}
	}

	#noteGone(name: string, messages: readonly SavedMessage[]): void {
		if (messages.length > 0) {
			this.#hooks.notice(`subscriber ${name} is no longer configured: dropped ${plural(messages.length, 'message')}`);
		}
	}
}
