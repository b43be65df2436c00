import * as z from 'zod';
import {DAY, HOUR, SECOND} from '../../support/duration.ts';
import {span, whole} from '../../support/schema/values.ts';
import type {AlertMessage} from '../message.ts';

/** What the running command lends to deliveries. */
export type DeliveryHooks = {
	bell(): void;
	notice(text: string): void;
};

/** One attempt to deliver one message. */
export type Delivery = {
	/** Those of the transport's recipients that this attempt is for. */
	readonly recipients: readonly string[];
	/** When it is aborted, the transport gives up its socket or child. */
	readonly signal: AbortSignal;
	bell(): void;
	/** The message did not reach this recipient, whatever becomes of the others. */
	fail(recipient: string, fault: DeliveryError): void;
	/** Gives the attempt at least this long from now, in place of the subscriber's timeout. */
	extendTimeout(milliseconds: number): void;
};

export type Transport = {
	/** Rejects with the cause when the message reached nobody. */
	send(message: AlertMessage, delivery: Delivery): Promise<void>;
	/** The addresses or numbers, each of which is retried by itself. */
	readonly recipients?: readonly string[];
	/** Whether one attempt can serve several recipients, as one mail does. */
	readonly groupsRecipients?: boolean;
	/** Whether it reaches only the terminal that logvisor runs in. */
	readonly isLocal?: boolean;
	/** A file that it writes, which must never be read back as a log. */
	readonly writes?: string;
};

const limits = z.object({
	timeout: span(1, HOUR).default(10 * SECOND),
	queue: whole(1, 1000).default(100),
	retryFor: span(0).default(DAY),
});

export type Subscriber = Transport & z.output<typeof limits>;

/** Relative paths start at `directory`. */
type ConfigContext = {readonly directory: string; complain(cause: string): void};

/** A kind of subscriber: its own keys in the configuration, and how it delivers. */
export function subscriberKind<Keys extends z.ZodRawShape>(
	keys: Keys,
	create: (options: z.output<z.ZodObject<Keys>>, context: ConfigContext) => Transport,
): (directory: string) => z.ZodType<Subscriber> {
	return directory =>
		z.strictObject({...keys, ...limits.shape}).transform((given, context) => {
			const options = given as z.output<z.ZodObject<Keys>> & z.output<typeof limits>;
			const {timeout, queue, retryFor} = options;
			return {...create(options, {directory, complain: cause => context.addIssue(cause)}), timeout, queue, retryFor};
		});
}

/** A transport that names no recipients has one, whose name is empty. */
export function recipientsOf({recipients}: Transport): readonly string[] {
	return [...new Set(recipients ?? [''])];
}

export class DeliveryError extends Error {
	/** The wait that the server asked for, in milliseconds. */
	readonly retryAfter: number;
	/** Whether this very message was refused, so that those behind it may well get through. */
	readonly refused: boolean;
	/** Whether another try would be pointless, as for an address that does not exist. */
	readonly final: boolean;

	constructor(cause: string, {retryAfter = 0, refused = false, final = false} = {}) {
		super(cause);
		this.retryAfter = retryAfter;
		this.refused = refused;
		this.final = final;
	}
}
