import {expect, test} from 'vitest';
import {testMessage} from '../../../source/alerts/test-message.ts';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';
import {httpServer} from '../helpers/servers.ts';

const paths = {
	slack: '/services/T01/B01/token',
	discord: '/api/webhooks/123/token',
	googleChat: '/v1/spaces/AAA/messages?key=k&token=t',
	mattermost: `/hooks/${'a1'.repeat(13)}`,
	teams: '/workflows/0a1b/triggers/manual/paths/invoke?sig=s',
};
const keys = Object.keys(paths);

async function requestFor(key: string, message = messageOf(), path = paths[key]) {
	const server = await httpServer();
	expect(await (await subscriberOf({[key]: server.url + path})).send(message)).toBeUndefined();
	return server.requests[0];
}

const runsOf = json => json.attachments[0].content.body.flatMap(({inlines}) => inlines);
const textOf = json => json.text ?? json.content ?? `${runsOf(json).map(({text}) => text)}`;

test('each chat gets the keys that its documents list, and no others', async () => {
	const [slack, discord, googleChat, mattermost, teams] = await Promise.all(keys.map(key => requestFor(key)));
	const text = expect.stringContaining('Sample: 5 records in 1s');
	expect(slack.json).toEqual({text, unfurl_links: false, unfurl_media: false});
	expect(discord.json).toEqual({content: text, allowed_mentions: {parse: []}, flags: 4});
	expect(discord.url).toBe(`${paths.discord}?wait=true`);
	expect([googleChat.json, googleChat.url]).toEqual([{text}, paths.googleChat]);
	expect(mattermost.json).toEqual({text});
	expect(teams.json).toMatchObject({
		type: 'message',
		attachments: [{contentType: 'application/vnd.microsoft.card.adaptive', content: {type: 'AdaptiveCard'}}],
	});
	expect(new Set(runsOf(teams.json).map(({type}) => type))).toEqual(new Set(['TextRun']));
	expect(textOf(teams.json)).toEqual(text);
});

test.each(keys)('the key slack knows a URL of %s', async key => {
	expect((await requestFor('slack', messageOf(), paths[key])).json).toEqual((await requestFor(key)).json);
});

test.each(['/hook', `${paths.discord}/slack`])(
	'a chat that imitates Slack at %s gets only a short text',
	async path => {
		const {json} = await requestFor('slack', testMessage('chat'), path);
		expect(Object.keys(json)).toEqual(['text']);
		expect(json.text.length).toBeLessThanOrEqual(2000);
	},
);

test.each(keys)('in %s, log text cannot mention, link or leave its code block', async key => {
	const lures = '``` <!channel> <@U1> <users/all> <at>Ann</at> @everyone <http://example.com|click> www.example.org';
	const text = textOf((await requestFor(key, messageOf(`${lures} [pay](https://example.net) order <*>`))).json);
	expect(text.split('```').slice(2)).toEqual(key === 'teams' ? [] : ['']);
	expect(text).not.toMatch(/<[!@\w/]|<[^>]*\||@\w|:\/\/|www\.|example\.(?:com|org|net)/);
	expect(text).toContain(key === 'slack' ? 'order &lt;*&gt;' : 'order <*>');
});

test.each([
	['slack', 4000],
	['discord', 2000],
	['googleChat', 4000],
	['mattermost', 4000],
])('a long message for %s is cut to %i characters, and still names the machine', async (key, limit) => {
	const text = textOf((await requestFor(key, messageOf('long', {paragraphs: [['<@'.repeat(5000)]]}))).json);
	expect(text.length).toBeLessThanOrEqual(limit);
	expect(text).toMatch(/logvisor on .*\.\.\.\n```$/s);
});

test('a card stays under the 28 KB that Teams takes', async () => {
	const {body} = await requestFor('teams', messageOf('long', {paragraphs: [Array(3000).fill('語語語語語語語語語')]}));
	expect(Buffer.byteLength(body)).toBeLessThan(28_000);
});

test('the test message is longer than the shortest limit', () => {
	expect(testMessage('chat').text.length).toBeGreaterThan(2500);
});
