import {backoff} from '../../support/backoff.ts';
import {formatDuration, MINUTE, SECOND} from '../../support/duration.ts';
import type {AlertMessage} from '../message.ts';
import type {DeliveryError, Subscriber, Surroundings} from '../subscribers/kind.ts';
import {attempt} from './attempt.ts';

export type DeliveryFailure = {
	readonly subscriber: string;
	readonly cause: string;
	readonly time: number;
	readonly queued: number;
	readonly dropped: number;
};

type Parcel = {readonly message: AlertMessage; released: boolean; refusals: number; failingSince?: number};

const MOST_REFUSALS = 3;
const LONGEST_WAIT = MINUTE;

/** Delivers to one subscriber, in order, from a queue of its own. */
export class DeliveryQueue {
	/** Changes whenever the queue does. */
	revision = 0;
	readonly #name: string;
	readonly #surroundings: Surroundings;
	readonly #stop = new AbortController();
	#subscriber: Subscriber;
	#queue: Parcel[] = [];
	#sending = false;
	#retry: {readonly timer: NodeJS.Timeout; readonly demanded: boolean} | undefined;
	#failures = 0;
	/** Why the last attempt failed, if it did. */
	#cause: string | undefined;
	#fault: {readonly cause: string; readonly time: number} | undefined;
	#dropped = 0;

	constructor(name: string, subscriber: Subscriber, surroundings: Surroundings) {
		this.#name = name;
		this.#subscriber = subscriber;
		this.#surroundings = {...surroundings, notice: text => surroundings.notice(`subscriber ${name}: ${text}`)};
	}

	get messages(): AlertMessage[] {
		return this.#queue.map(({message}) => message);
	}

	/** Set while deliveries fail, and for good once a message has been dropped. */
	get failure(): DeliveryFailure | undefined {
		return this.#fault && {subscriber: this.#name, ...this.#fault, queued: this.#queue.length, dropped: this.#dropped};
	}

	/** Queues the message. It stays until `release`, so that it can be saved first. */
	post(message: AlertMessage): void {
		this.#queue.push({message, released: false, refusals: 0});
		this.revision++;
		while (this.#queue.length > this.#subscriber.queue) {
			const waiting = this.#queue.slice(this.#sending ? 1 : 0);
			const spare = waiting.find(parcel => parcel.message.type === 'report') ?? waiting[0]!;
			this.#drop(spare, `the queue is full at ${this.#subscriber.queue}`);
		}
	}

	release(): void {
		for (const parcel of this.#queue) {
			parcel.released = true;
		}

		void this.#deliver();
	}

	reconfigure(subscriber: Subscriber): void {
		this.#subscriber = subscriber;
		this.hurry();
	}

	/** Starts the backoff over, unless the server itself asked for the wait. */
	hurry(): void {
		this.#failures = 0;
		if (!this.#retry?.demanded) {
			this.#endWait();
		}
	}

	stop(): void {
		this.#stop.abort();
		this.#endWait();
	}

	async #deliver(): Promise<void> {
		const {signal} = this.#stop;
		while (this.#queue[0]?.released && !this.#sending && !this.#retry && !signal.aborted) {
			const parcel = this.#queue[0];
			this.#sending = true;
			const fault = await attempt(this.#subscriber, parcel.message, this.#surroundings, signal);
			this.#sending = false;
			if (!fault) {
				this.#delivered(parcel);
			} else if (!signal.aborted) {
				this.#failed(parcel, fault);
			}
		}
	}

	#delivered(parcel: Parcel): void {
		this.#remove(parcel);
		if (this.#cause !== undefined) {
			this.#surroundings.notice('delivering again');
		}

		this.#cause = undefined;
		this.#failures = 0;
		this.#fault = this.#dropped > 0 ? this.#fault : undefined;
	}

	#failed(parcel: Parcel, {message: cause, retryAfter, refused}: DeliveryError): void {
		const now = Date.now();
		// Once for each cause, or a dead server would fill the journal.
		if (cause !== this.#cause) {
			this.#surroundings.notice(`cannot deliver: ${cause}`);
		}

		this.#cause = cause;
		this.#fault = {cause, time: now};
		parcel.failingSince ??= now;
		if (refused && ++parcel.refusals >= MOST_REFUSALS) {
			this.#drop(parcel, `refused ${MOST_REFUSALS} times`);
		} else if (now - parcel.failingSince >= this.#subscriber.retryFor) {
			this.#drop(parcel, `not delivered within ${formatDuration(this.#subscriber.retryFor)}`);
		}

		const wait = Math.max(retryAfter, backoff(this.#failures++, SECOND, LONGEST_WAIT));
		this.#retry = {timer: setTimeout(() => this.#endWait(), wait), demanded: retryAfter > 0};
	}

	#endWait(): void {
		clearTimeout(this.#retry?.timer);
		this.#retry = undefined;
		void this.#deliver();
	}

	#drop(parcel: Parcel, why: string): void {
		this.#remove(parcel);
		this.#dropped++;
		this.#fault ??= {cause: why, time: Date.now()};
		this.#surroundings.notice(`dropped "${parcel.message.title}": ${why}`);
	}

	#remove(parcel: Parcel): void {
		this.#queue = this.#queue.filter(other => other !== parcel);
		this.revision++;
	}
}
