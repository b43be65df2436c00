import {cleanLine} from '../../support/clean.ts';
import {formatDuration} from '../../support/duration.ts';
import {causeOf} from '../../support/errors.ts';
import {type AlertMessage, excerpt} from '../message.ts';
import {type Delivery, DeliveryError, type Subscriber} from '../subscribers/kind.ts';

type Options = Pick<Delivery, 'recipients' | 'bell'> & {readonly stop: AbortSignal};

const CAUSE_LIMIT = 300;

/** One try, within the subscriber's timeout. Gives a fault, fit to be shown, for each recipient that was not reached. */
export async function attempt(
	subscriber: Subscriber,
	message: AlertMessage,
	{recipients, bell, stop}: Options,
): Promise<Map<string, DeliveryError>> {
	const faults = new Map<string, DeliveryError>();
	const controller = new AbortController();
	const {signal} = controller;
	const interrupt = (): void => controller.abort(new Error('interrupted'));
	let timer: NodeJS.Timeout | undefined;
	const extendTimeout = (wanted: number): void => {
		const wait = Math.max(wanted, subscriber.timeout);
		clearTimeout(timer);
		timer = setTimeout(() => controller.abort(new Error(`no answer within ${formatDuration(wait)}`)), wait);
	};

	const fail = (recipient: string, error: unknown): void => void faults.set(recipient, presentable(error));
	extendTimeout(0);
	stop.addEventListener('abort', interrupt);
	try {
		// The race holds the timeout even for a transport that cannot be interrupted, such as a file on a dead mount.
		await new Promise((resolve, reject) => {
			signal.addEventListener('abort', () => reject(signal.reason));
			subscriber.send(message, {recipients, signal, bell, fail, extendTimeout}).then(resolve, reject);
		});
	} catch (error) {
		for (const recipient of recipients.filter(one => !faults.has(one))) {
			fail(recipient, error);
		}
	} finally {
		clearTimeout(timer);
		stop.removeEventListener('abort', interrupt);
	}

	return faults;
}

/** The recipients of each attempt that it takes to reach them all. */
export function attemptsFor({groupsRecipients}: Subscriber, recipients: readonly string[]): (readonly string[])[] {
	return groupsRecipients ? [recipients] : recipients.map(recipient => [recipient]);
}

function presentable(error: unknown): DeliveryError {
	const cause = cleanLine(excerpt(causeOf(error).trim().replace(/\s+/g, ' '), CAUSE_LIMIT));
	return new DeliveryError(cause, error instanceof DeliveryError ? error : {});
}
