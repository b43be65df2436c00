import {attempt, attemptsFor} from '../../../source/alerts/delivery/attempt.ts';
import {compose} from '../../../source/alerts/message.ts';
import {recipientsOf} from '../../../source/alerts/subscribers/kind.ts';
import {configOf} from './lab.ts';

export function messageOf(headline = '5 records in 1s', details = {}) {
	const draft = {id: 'id1', type: 'firing', rule: 'errors', time: 0, since: 0, count: 5} as const;
	return compose({...draft, headline, paragraphs: [[`Sample: ${headline}`]], ...details});
}

/** A subscriber from its configuration. `send` tries once, and gives the fault, if any. */
export async function subscriberOf(settings, directory = '/etc/logvisor') {
	const {subscribers} = await configOf({subscribers: {one: settings}}, `${directory}/config.yaml`);
	const one = subscribers.one!;
	const heard = {bells: 0};
	const options = {bell: () => heard.bells++, stop: new AbortController().signal};
	const sendAll = async (message = messageOf()) => {
		const attempts = attemptsFor(one, recipientsOf(one)).map(recipients =>
			attempt(one, message, {...options, recipients}),
		);
		return Object.fromEntries((await Promise.all(attempts)).flatMap(faults => [...faults]));
	};

	const send = async (message = messageOf()) => Object.values(await sendAll(message))[0];
	return {send, sendAll, heard, subscriber: one};
}
