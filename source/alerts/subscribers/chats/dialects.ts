import type {AlertMessage} from '../../message.ts';
import {codeBlock, fitted, headingOf, withEntities, withoutTags} from './text.ts';

/** What one chat's incoming webhook takes. */
export type ChatDialect = {
	/** Tells its webhooks by their host and path. */
	readonly address: RegExp;
	/** Added to the URL. */
	readonly query?: Readonly<Record<string, string>>;
	body(message: AlertMessage): object;
};

// Slack splits a message at 4,000 characters, and the second part would be outside the code block. So do older Mattermosts.
const TEXT_LIMIT = 3500;
const DISCORD_LIMIT = 2000;
const SUPPRESS_EMBEDS = 1 << 2;
// Teams takes 28 KB, and each line of a card has about 120 bytes around it.
const MOST_CARD_LINES = 80;

/** By the key that names each in the configuration. */
export const chatDialects = {
	slack: {
		address: /^hooks\.slack(?:-gov)?\.com\/|\/services\/T\w+\/B\w+\//,
		body: message => ({
			text: codeBlock(message, '*', withEntities, TEXT_LIMIT),
			unfurl_links: false,
			unfurl_media: false,
		}),
	},
	discord: {
		address: /\/api\/(?:v\d+\/)?webhooks\/\d+\/[^/]+\/?$/,
		// Without it, Discord reports success for a message that it did not save.
		query: {wait: 'true'},
		body: message => ({
			content: codeBlock(message, '**', withoutTags, DISCORD_LIMIT),
			allowed_mentions: {parse: []},
			flags: SUPPRESS_EMBEDS,
		}),
	},
	googleChat: {
		address: /^chat\.googleapis\.com\/|\/v1\/spaces\/[^/]+\/messages$/,
		// It refuses any key that it does not know.
		body: message => ({text: codeBlock(message, '*', withoutTags, TEXT_LIMIT)}),
	},
	mattermost: {
		address: /\/hooks\/[a-z\d]{26}$/,
		body: message => ({text: codeBlock(message, '**', withoutTags, TEXT_LIMIT)}),
	},
	teams: {
		address: /^[^/]+\.(?:webhook\.office|logic\.azure|powerplatform)\.com\/|\/workflows\/\w+\/triggers\/|\/webhookb2\//,
		body: adaptiveCard,
	},
} as const satisfies Record<string, ChatDialect>;

/** For any other chat that imitates Slack: no key but `text`, and the lowest limit of all. */
export const plainDialect: Pick<ChatDialect, 'body'> = {
	body: message => ({text: codeBlock(message, '*', withEntities, DISCORD_LIMIT)}),
};

/** Text runs are the one element of a card in which Markdown is not read. */
function adaptiveCard(message: AlertMessage): object {
	const all = fitted(message, withoutTags, TEXT_LIMIT).split('\n');
	const lines = all.length > MOST_CARD_LINES ? [...all.slice(0, MOST_CARD_LINES), '...', all.at(-1)!] : all;
	const row = (text: string, style: object, spacing = 'None'): object => ({
		type: 'RichTextBlock',
		spacing,
		inlines: [{type: 'TextRun', text, ...style}],
	});
	const rows = lines.flatMap((line, index) => {
		// A card would drop ordinary spaces at the start of a line.
		const indented = line.replace(/^ +/, spaces => '\u00a0'.repeat(spaces.length));
		return line === '' ? [] : [row(indented, {fontType: 'Monospace'}, lines[index - 1] ? 'None' : 'Small')];
	});
	const content = {
		$schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
		type: 'AdaptiveCard',
		version: '1.2',
		msteams: {width: 'Full'},
		body: [row(withoutTags(headingOf(message)), {weight: 'Bolder'}), ...rows],
	};
	return {
		type: 'message',
		attachments: [{contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content}],
	};
}
