import {setMaxListeners} from 'node:events';
import {formatDuration} from '../../support/duration.ts';
import {redact} from '../../support/secrets.ts';
import type {AlertMessage} from '../message.ts';
import {type DeliveryError, type DeliveryHooks, recipientsOf, type Subscriber} from '../subscribers/kind.ts';
import {attempt, attemptsFor} from './attempt.ts';
import {Recipient} from './recipient.ts';

export type DeliveryFailure = {
	readonly subscriber: string;
	readonly cause: string;
	readonly time: number;
	readonly queued: number;
	readonly dropped: number;
};

/** Since the start. `failed` counts attempts; all but `queued` count each recipient. */
export type DeliveryCounts = {delivered: number; failed: number; dropped: number; queued: number};

/** `done` has the keys of the recipients that need the message no more. */
export type SavedMessage = AlertMessage & {readonly done?: readonly string[]};

type QueuedMessage = {
	readonly message: AlertMessage;
	isReleased: boolean;
	/** How many attempts at it are under way. */
	attempts: number;
	readonly done: Set<string>;
	/** By recipient's key. */
	readonly failures: Map<string, {readonly since: number; refusals: number}>;
};

const MOST_REFUSALS = 3;

/** Delivers to one subscriber. Each of its recipients gets the messages in order, and one that fails delays no other. */
export class DeliveryQueue {
	/** Changes whenever the queue does. */
	revision = 0;
	readonly #name: string;
	readonly #hooks: DeliveryHooks;
	readonly #stop = new AbortController();
	readonly #counts = {delivered: 0, failed: 0, dropped: 0};
	#subscriber: Subscriber;
	#recipients: Recipient[] = [];
	#queue: QueuedMessage[] = [];
	#fault: {readonly cause: string; readonly time: number} | undefined;

	constructor(name: string, subscriber: Subscriber, hooks: DeliveryHooks) {
		this.#name = name;
		this.#subscriber = subscriber;
		this.#hooks = hooks;
		setMaxListeners(0, this.#stop.signal);
		this.reconfigure(subscriber);
	}

	get counts(): DeliveryCounts {
		return {...this.#counts, queued: this.#queue.length};
	}

	/** Set while deliveries fail, and for good once a message has been dropped. */
	get failure(): DeliveryFailure | undefined {
		const {queued, dropped} = this.counts;
		return this.#fault && {subscriber: this.#name, ...this.#fault, queued, dropped};
	}

	save(): SavedMessage[] {
		return this.#queue.map(({message, done}) => (done.size > 0 ? {...message, done: [...done]} : message));
	}

	/** Queues the message. It stays until `release`, so that it can be saved first. */
	post({done, ...message}: SavedMessage): void {
		this.#queue.push({message, isReleased: false, attempts: 0, done: new Set(done), failures: new Map()});
		this.revision++;
		this.#removeFinished();
		while (this.#queue.length > this.#subscriber.queue) {
			const waiting = this.#queue.filter(({attempts}) => attempts === 0);
			const spare = waiting.find(queued => queued.message.type === 'report') ?? waiting[0];
			if (!spare) {
				break;
			}

			const missed = this.#recipients.filter(({key}) => !spare.done.has(key));
			this.#drop(spare, missed, `the queue is full at ${this.#subscriber.queue}`);
		}
	}

	release(): void {
		for (const queued of this.#queue) {
			queued.isReleased = true;
		}

		this.#deliver();
	}

	reconfigure(subscriber: Subscriber): void {
		const before = new Map(this.#recipients.map(recipient => [recipient.address, recipient]));
		this.#subscriber = subscriber;
		this.#recipients = recipientsOf(subscriber).map(
			address => before.get(address) ?? new Recipient(address, () => this.#deliver()),
		);
		this.#removeFinished();
		this.hurry();
	}

	/** Starts each backoff over, unless the server itself asked for the wait. */
	hurry(): void {
		for (const recipient of this.#recipients) {
			recipient.hurry();
		}

		this.#deliver();
	}

	stop(): void {
		this.#stop.abort();
		for (const recipient of this.#recipients) {
			recipient.cancelWait();
		}
	}

	#deliver(): void {
		if (this.#queue.length === 0 || this.#stop.signal.aborted) {
			return;
		}

		let ready = this.#recipients.filter(({isReady}) => isReady);
		for (const queued of this.#queue.filter(({isReleased}) => isReleased)) {
			const addresses = ready.filter(({key}) => !queued.done.has(key)).map(({address}) => address);
			for (const group of addresses.length > 0 ? attemptsFor(this.#subscriber, addresses) : []) {
				const recipients = ready.filter(({address}) => group.includes(address));
				void this.#attempt(queued, recipients);
			}

			ready = ready.filter(({isReady}) => isReady);
		}
	}

	async #attempt(queued: QueuedMessage, recipients: readonly Recipient[]): Promise<void> {
		const {signal: stop} = this.#stop;
		queued.attempts++;
		for (const recipient of recipients) {
			recipient.isSending = true;
		}

		const options = {recipients: recipients.map(({address}) => address), bell: this.#hooks.bell, stop};
		const faults = await attempt(this.#subscriber, queued.message, options);
		const wait = recipients[0]!.nextWait();
		queued.attempts--;
		if (!stop.aborted) {
			this.#reportNewCauses(recipients, faults);
		}

		for (const recipient of recipients) {
			const fault = faults.get(recipient.address);
			recipient.isSending = false;
			if (!fault) {
				this.#delivered(queued, recipient);
			} else if (!stop.aborted) {
				this.#failed(queued, recipient, fault, wait);
			}
		}

		this.#deliver();
	}

	/** Once for each cause, or a dead server would fill the journal. */
	#reportNewCauses(recipients: readonly Recipient[], faults: ReadonlyMap<string, DeliveryError>): void {
		for (const cause of new Set([...faults.values()].map(({message}) => message))) {
			const hit = recipients.filter(one => faults.get(one.address)?.message === cause && one.cause !== cause);
			if (hit.length > 0) {
				this.#notice(`cannot deliver${this.#to(hit)}: ${cause}`);
			}
		}
	}

	#delivered(queued: QueuedMessage, recipient: Recipient): void {
		this.#counts.delivered++;
		this.#finish(queued, [recipient]);
		if (recipient.cause !== undefined) {
			this.#notice(`delivering${this.#to([recipient])} again`);
		}

		recipient.succeeded();
		if (this.#counts.dropped === 0 && this.#recipients.every(({cause}) => cause === undefined)) {
			this.#fault = undefined;
		}
	}

	#failed(queued: QueuedMessage, recipient: Recipient, fault: DeliveryError, wait: number): void {
		const {message: cause, retryAfter} = fault;
		const {retryFor} = this.#subscriber;
		const now = Date.now();
		const to = this.#to([recipient]);
		this.#counts.failed++;
		this.#fault = {cause: `${cause}${to && ` (${to.trim()})`}`, time: now};
		const failure = queued.failures.get(recipient.key) ?? {since: now, refusals: 0};
		queued.failures.set(recipient.key, failure);
		failure.refusals += Number(fault.refused);
		if (fault.final || failure.refusals >= MOST_REFUSALS) {
			this.#drop(queued, [recipient], fault.final ? 'refused for good' : `refused ${MOST_REFUSALS} times`);
		} else if (now - failure.since >= retryFor) {
			this.#drop(queued, [recipient], `not delivered within ${formatDuration(retryFor)}`);
		}

		recipient.failed(cause, wait, retryAfter);
	}

	#drop(queued: QueuedMessage, recipients: readonly Recipient[], why: string): void {
		this.#finish(queued, recipients);
		this.#counts.dropped += recipients.length;
		this.#fault ??= {cause: why, time: Date.now()};
		this.#notice(`dropped "${queued.message.title}"${this.#to(recipients)}: ${why}`);
	}

	#finish(queued: QueuedMessage, recipients: readonly Recipient[]): void {
		for (const {key} of recipients) {
			queued.done.add(key);
		}

		this.revision++;
		this.#removeFinished();
	}

	#removeFinished(): void {
		this.#queue = this.#queue.filter(({done}) => this.#recipients.some(({key}) => !done.has(key)));
	}

	/** Names recipients only where they are some of several. */
	#to(recipients: readonly Recipient[]): string {
		const areAll = recipients.length === this.#recipients.length;
		return areAll ? '' : ` to ${redact(recipients.map(({address}) => address).join(', '))}`;
	}

	#notice(text: string): void {
		this.#hooks.notice(`subscriber ${this.#name}: ${text}`);
	}
}
