import {expect, test} from 'vitest';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';
import {httpServer} from '../helpers/servers.ts';

async function textFor(headline: string) {
	const server = await httpServer();
	await (await subscriberOf({slack: server.url})).send(messageOf(headline));
	return server.requests[0].json.text;
}

test('log text cannot mention, link or leave its code block', async () => {
	const text = await textFor('``` <!channel> <@U1> @here <http://example.com|click> *bold* &amp;');
	const [heading, block, rest] = text.split('```');
	expect([heading, rest]).toEqual(['*FIRING: errors*\n', '']);
	expect(block).not.toMatch(/[<>`]|@\w/);
	expect(block).toContain('&lt;!channel&gt;');
	expect(block).toContain('&amp;amp;');
});

test('a long message is cut before Slack would split it', async () => {
	const text = await textFor('<'.repeat(5000));
	expect(text.length).toBeLessThan(4000);
	expect(text).toMatch(/\.\.\.\n```$/);
});
