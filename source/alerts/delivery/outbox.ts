import {sleep} from '../../support/backoff.ts';
import {plural} from '../../support/numbers.ts';
import type {AlertMessage} from '../message.ts';
import type {Subscriber, Surroundings} from '../subscribers/kind.ts';
import {type DeliveryFailure, DeliveryQueue} from './queue.ts';

/** Per subscriber, what it has not got yet. */
export type SavedOutbox = Readonly<Record<string, readonly AlertMessage[]>>;

type Subscribers = Readonly<Record<string, Subscriber>>;

const DRAIN_POLL_MS = 10;

/** Where rules publish. Each subscriber has its own courier, so a dead one delays no other. */
export class Outbox {
	readonly #couriers = new Map<string, DeliveryQueue>();
	readonly #surroundings: Surroundings;

	constructor(subscribers: Subscribers, surroundings: Surroundings, saved: SavedOutbox = {}) {
		this.#surroundings = surroundings;
		this.configure(subscribers);
		for (const [name, messages] of Object.entries(saved)) {
			if (!this.#couriers.has(name)) {
				this.#noteGone(name, messages);
			}

			for (const message of messages) {
				this.post(message, [name]);
			}
		}
	}

	/** Changes whenever `save` would. */
	get revision(): string {
		return [...this.#couriers.values()].map(({revision}) => revision).join();
	}

	get undelivered(): number {
		return [...this.#couriers.values()].reduce((sum, {messages}) => sum + messages.length, 0);
	}

	get failures(): DeliveryFailure[] {
		return [...this.#couriers.values()].flatMap(({failure}) => failure ?? []);
	}

	/** A subscriber that keeps its name keeps its queue, so a mended address gets what was waiting. */
	configure(subscribers: Subscribers): void {
		for (const [name, courier] of this.#couriers) {
			if (!Object.hasOwn(subscribers, name)) {
				courier.stop();
				this.#couriers.delete(name);
				this.#noteGone(name, courier.messages);
			}
		}

		for (const [name, subscriber] of Object.entries(subscribers)) {
			const courier = this.#couriers.get(name) ?? new DeliveryQueue(name, subscriber, this.#surroundings);
			courier.reconfigure(subscriber);
			this.#couriers.set(name, courier);
		}
	}

	post(message: AlertMessage, notify: readonly string[]): void {
		for (const name of new Set(notify)) {
			this.#couriers.get(name)?.post(message);
		}
	}

	/** Lets go all that has been posted. */
	release(): void {
		for (const courier of this.#couriers.values()) {
			courier.release();
		}
	}

	save(): SavedOutbox {
		return Object.fromEntries([...this.#couriers].map(([name, {messages}]) => [name, messages]));
	}

	/** Delivers what it can within the deadline. The rest stays for `save`. */
	async stop(deadlineMs: number): Promise<void> {
		const end = performance.now() + deadlineMs;
		this.release();
		for (const courier of this.#couriers.values()) {
			courier.hurry();
		}

		while (this.undelivered > 0 && performance.now() < end) {
			await sleep(DRAIN_POLL_MS);
		}

		for (const courier of this.#couriers.values()) {
			courier.stop();
		}
	}

	#noteGone(name: string, messages: readonly AlertMessage[]): void {
		if (messages.length > 0) {
			this.#surroundings.notice(
				`subscriber ${name} is no longer configured: dropped ${plural(messages.length, 'message')}`,
			);
		}
	}
}
