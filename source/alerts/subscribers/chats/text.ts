import {type AlertMessage, shorten} from '../../message.ts';

/** Invisible, and enough to keep a chat from recognizing what it stands in. */
const BREAK = '\u200b';
const entities: Readonly<Record<string, string>> = {'&': '&amp;', '<': '&lt;', '>': '&gt;'};
// Chats link a bare name under the common top-level domains, some of them even in a code block.
const domainDot = /(?<=\bwww)\.|\.(?=(?:com|net|org|info|biz|io|co|me|app|dev|xyz|top|site|online|ru|cn|de|uk)\b)/gi;

/** Text in which no chat finds a mention, a link or the end of a code block. */
export function inert(text: string): string {
	return text
		.replaceAll('`', "'")
		.replaceAll('@', `@${BREAK}`)
		.replace(/:(?=\/\/)/g, `:${BREAK}`)
		.replace(domainDot, `${BREAK}.`);
}

/** Slack's own escapes. */
export function withEntities(text: string): string {
	return inert(text).replace(/[&<>]/g, character => entities[character]!);
}

/** For chats that would show Slack's escapes as they are, and still read `<users/all>`, `<at>` or `<url|text>`. */
export function withoutTags(text: string): string {
	return inert(text)
		.replace(/<(?!\*>)/g, `<${BREAK}`)
		.replace(/(<[^<>|\n]*)\|/g, '$1¦');
}

export function headingOf({type, rule}: AlertMessage): string {
	return `${type.toUpperCase()}: ${rule}`;
}

/** The message's text within a limit. Where it must be cut, its last line, which names the machine, moves up. */
export function fitted({text}: AlertMessage, neutralize: (text: string) => string, limit: number): string {
	const whole = neutralize(text);
	const [title, ...lines] = whole.split('\n');
	return whole.length <= limit ? whole : shorten([title, lines.pop(), ...lines].join('\n'), limit);
}

/** A bold heading over a code block that holds all log text, in at most `limit` characters. */
export function codeBlock(
	message: AlertMessage,
	bold: string,
	neutralize: (text: string) => string,
	limit: number,
): string {
	const opening = `${bold}${neutralize(headingOf(message))}${bold}\n\`\`\`\n`;
	const closing = '\n```';
	return opening + fitted(message, neutralize, limit - opening.length - closing.length) + closing;
}
