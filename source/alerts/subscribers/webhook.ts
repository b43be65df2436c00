import * as z from 'zod';
import {cleanJson} from '../../support/clean.ts';
import {keepSecret} from '../../support/secrets.ts';
import {httpKeys, httpUrl, post} from './http.ts';
import {subscriberKind} from './kind.ts';

const url = httpUrl.refine(
	({hostname}) => hostname !== 'hooks.slack.com',
	'is a Slack URL: use the key slack, which keeps log text from mentioning anyone',
);

const headers = z
	.record(z.string(), z.string().regex(/^[\t -~]*$/, 'must be one line of ASCII'))
	.superRefine((given, context) => {
		for (const [name, value] of Object.entries(given)) {
			if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
				context.addIssue({code: 'custom', path: [name], message: 'is no name for a header'});
			} else if (/auth|key|token|secret|cookie/i.test(name)) {
				keepSecret(value.replace(/^\w+ /, ''));
			}
		}
	});

export const webhook = subscriberKind({webhook: url, headers: headers.optional(), ...httpKeys}, options => ({
	send(message, {signal}): Promise<void> {
		const all = {'content-type': 'application/json', 'idempotency-key': message.id, ...options.headers};
		return post({url: options.webhook, proxy: options.proxy, headers: all}, cleanJson(message), signal);
	},
}));
