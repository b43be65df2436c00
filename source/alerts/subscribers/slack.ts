import {type AlertMessage, shorten} from '../message.ts';
import {httpUrl, post} from './http.ts';
import {subscriberKind} from './kind.ts';

// Slack splits a longer message, and its second part would be outside the code block.
const TEXT_LIMIT = 3300;
const harmless: Readonly<Record<string, string>> = {'&': '&amp;', '<': '&lt;', '>': '&gt;', '`': "'", '@': '@\u200b'};

export const slack = subscriberKind({slack: httpUrl}, options => ({
	send(message, {signal}): Promise<void> {
		const body = {text: textOf(message), unfurl_links: false, unfurl_media: false};
		return post(options.slack, {'content-type': 'application/json'}, JSON.stringify(body), signal);
	},
}));

/** All log text stays in a code block that it cannot close, which also holds where Slack's shape is only imitated. */
function textOf({type, rule, text}: AlertMessage): string {
	return `*${type.toUpperCase()}: ${disarm(rule)}*\n\`\`\`\n${shorten(disarm(text), TEXT_LIMIT)}\n\`\`\``;
}

function disarm(text: string): string {
	return text.replace(/[&<>`@]/g, character => harmless[character]!);
}
