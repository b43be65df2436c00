import {attempt} from '../../../source/alerts/delivery/attempt.ts';
import {compose} from '../../../source/alerts/message.ts';
import {configOf} from './lab.ts';

export function messageOf(headline = '5 records in 1s', details = {}) {
	const draft = {id: 'id1', type: 'firing', rule: 'errors', time: 0, since: 0, count: 5} as const;
	return compose({...draft, headline, paragraphs: [[`Sample: ${headline}`]], ...details});
}

/** A subscriber from its configuration. `send` tries once, and gives the fault, if any. */
export async function subscriberOf(settings, directory = '/etc/logvisor') {
	const {subscribers} = await configOf({subscribers: {one: settings}}, `${directory}/config.yaml`);
	const heard = {notices: [] as string[], bells: 0};
	const surroundings = {notice: text => heard.notices.push(text), bell: () => heard.bells++};
	const send = (message = messageOf()) =>
		attempt(subscribers.one!, message, surroundings, new AbortController().signal);
	return {send, heard};
}
