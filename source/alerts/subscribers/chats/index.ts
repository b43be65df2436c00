import {httpKeys, httpUrl, post} from '../http.ts';
import {subscriberKind} from '../kind.ts';
import {type ChatDialect, chatDialects, plainDialect} from './dialects.ts';

type Dialect = Omit<ChatDialect, 'address'>;

/** A kind of subscriber for each chat. `slack` goes by the URL, since it has always served the chats that imitate Slack. */
export const chats = Object.fromEntries(
	Object.entries(chatDialects).map(([key, dialect]) => [
		key,
		chatKind(key, key === 'slack' ? dialectAt : () => dialect),
	]),
);

function chatKind(key: string, choose: (url: URL) => Dialect): ReturnType<typeof subscriberKind> {
	return subscriberKind({[key]: httpUrl, ...httpKeys}, options => {
		const url = new URL((options as Record<string, URL>)[key]!);
		const {body, query = {}} = choose(url);
		for (const [name, value] of Object.entries(query)) {
			url.searchParams.set(name, value);
		}

		const target = {url, proxy: options.proxy, headers: {'content-type': 'application/json'}};
		return {send: (message, {signal}) => post(target, JSON.stringify(body(message)), signal)};
	});
}

function dialectAt({hostname, pathname}: URL): Dialect {
	return Object.values(chatDialects).find(({address}) => address.test(hostname + pathname)) ?? plainDialect;
}
