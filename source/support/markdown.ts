import {cleanLine, cleanText} from './clean.ts';

/** Log text inside a line of Markdown. As code it cannot become a link, a picture, a mention or HTML. */
export function inlineCode(text: string): string {
	const line = cleanLine(text);
	const fence = '`'.repeat(longestFence(line) + 1);
	const space = /^[` ]|[` ]$|^$/.test(line) ? ' ' : '';
	return `${fence}${space}${line}${space}${fence}`;
}

/** Lines of log text, or commands, in a block that nothing inside can close. */
export function codeBlock(text: string, language = 'text'): string {
	const fence = '`'.repeat(Math.max(3, longestFence(text) + 1));
	return `${fence}${language}\n${cleanText(text)}\n${fence}`;
}

function longestFence(text: string): number {
	return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
