import * as z from 'zod';
import {DAY, HOUR, SECOND} from '../../support/duration.ts';
import {span, whole} from '../../support/schema/values.ts';
import type {AlertMessage} from '../message.ts';

/** What the running command lends to a delivery. */
export type Surroundings = {
	bell(): void;
	/** Tells the user of something that went wrong, though the message counts as delivered. */
	notice(text: string): void;
};

export type Transport = {
	/** One attempt. It rejects with the cause, and gives up its socket or child when the signal is aborted. */
	send(message: AlertMessage, signal: AbortSignal, surroundings: Surroundings): Promise<void>;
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
type Place = {readonly directory: string; complain(cause: string): void};

/** A kind of subscriber: its own keys in the configuration, and how it delivers. */
export function subscriberKind<Keys extends z.ZodRawShape>(
	keys: Keys,
	create: (options: z.output<z.ZodObject<Keys>>, place: Place) => Transport,
): (directory: string) => z.ZodType<Subscriber> {
	return directory =>
		z.strictObject({...keys, ...limits.shape}).transform((given, context) => {
			const options = given as z.output<z.ZodObject<Keys>> & z.output<typeof limits>;
			const {timeout, queue, retryFor} = options;
			return {...create(options, {directory, complain: cause => context.addIssue(cause)}), timeout, queue, retryFor};
		});
}

export class DeliveryError extends Error {
	/** The wait that the server asked for, in milliseconds. */
	readonly retryAfter: number;
	/** Whether this very message was refused, so that those behind it may well get through. */
	readonly refused: boolean;

	constructor(cause: string, {retryAfter = 0, refused = false} = {}) {
		super(cause);
		this.retryAfter = retryAfter;
		this.refused = refused;
	}
}
