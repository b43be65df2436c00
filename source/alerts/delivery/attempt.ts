import {cleanLine} from '../../support/clean.ts';
import {formatDuration} from '../../support/duration.ts';
import {causeOf} from '../../support/errors.ts';
import {type AlertMessage, excerpt} from '../message.ts';
import {DeliveryError, type Subscriber, type Surroundings} from '../subscribers/kind.ts';

const CAUSE_LIMIT = 300;

/** One try, within the subscriber's timeout. Gives the fault, fit to be shown, or nothing when it was delivered. */
export async function attempt(
	subscriber: Subscriber,
	message: AlertMessage,
	surroundings: Surroundings,
	stop: AbortSignal,
): Promise<DeliveryError | undefined> {
	const controller = new AbortController();
	const {signal} = controller;
	const interrupt = (): void => controller.abort(new Error('interrupted'));
	const timer = setTimeout(() => {
		controller.abort(new Error(`no answer within ${formatDuration(subscriber.timeout)}`));
	}, subscriber.timeout);
	stop.addEventListener('abort', interrupt);
	try {
		// The race holds the timeout even for a transport that cannot be interrupted, such as a file on a dead mount.
		await new Promise((resolve, reject) => {
			signal.addEventListener('abort', () => reject(signal.reason));
			subscriber.send(message, signal, surroundings).then(resolve, reject);
		});
		return undefined;
	} catch (error) {
		const cause = cleanLine(excerpt(causeOf(error).trim().replace(/\s+/g, ' '), CAUSE_LIMIT));
		return new DeliveryError(cause, error instanceof DeliveryError ? error : {});
	} finally {
		clearTimeout(timer);
		stop.removeEventListener('abort', interrupt);
	}
}
