import type {IncomingMessage, OutgoingHttpHeaders} from 'node:http';
import {HOUR, SECOND} from '../../support/duration.ts';
import {clamp} from '../../support/numbers.ts';
import {readAs} from '../../support/schema/values.ts';
import {keepSecret} from '../../support/secrets.ts';
import {DeliveryError} from './kind.ts';

const REPLY_LIMIT = 4096;
// The others, such as 401 and 404, would meet every message alike until someone mends the cause.
const REFUSALS = new Set([400, 413, 422]);

/** Whoever knows a webhook's URL can post to it, so all of it is a secret. */
export const httpUrl = readAs('an http:// or https:// URL', text => {
	const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
	for (const part of url ? [text, url.href, url.password] : []) {
		keepSecret(part);
	}

	return url;
});

/** Redirects are not followed, since they would take the credentials elsewhere. */
export async function post(url: URL, headers: OutgoingHttpHeaders, body: string, signal: AbortSignal): Promise<void> {
	// Not `fetch`, which costs an unattended process megabytes, and refuses some ports and any password in a URL.
	const {request} = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
	const response = await new Promise<IncomingMessage>((resolve, reject) => {
		const options = {method: 'POST', headers: {'user-agent': 'logvisor', ...headers}, agent: false, signal};
		request(url, options, resolve).on('error', reject).end(body);
	});
	const status = response.statusCode ?? 0;
	if (status >= 200 && status < 300) {
		response.destroy();
		return;
	}

	const reason = await reasonOf(response, url).catch(() => undefined);
	throw new DeliveryError(`HTTP ${status} ${response.statusMessage}${reason ? `: ${reason}` : ''}`, {
		retryAfter: retryAfter(response.headers['retry-after']),
		refused: REFUSALS.has(status),
	});
}

/** Twilio explains in a JSON `message`, Slack in a word. Error pages are left out: they tend to quote the URL. */
async function reasonOf(response: IncomingMessage, url: URL): Promise<string | undefined> {
	let text = '';
	for await (const chunk of response.setEncoding('utf8')) {
		text += chunk;
		if (text.length > REPLY_LIMIT) {
			return undefined;
		}
	}

	const reason: unknown = /^\w+$/.test(text) ? text : JSON.parse(text).message;
	const parts = [...url.pathname.split('/'), ...url.searchParams.values()].filter(part => part.length >= 4);
	return typeof reason === 'string' ? parts.reduce((rest, part) => rest.replaceAll(part, '***'), reason) : undefined;
}

/** Seconds, or a date. */
function retryAfter(header = ''): number {
	const wait = /^[\d.]+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now();
	return clamp(wait || 0, 0, HOUR);
}
