import {expect, test} from 'vitest';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';

test('rings for an alert, and not for its end', async () => {
	const {send, heard} = await subscriberOf({bell: true});
	await send();
	await send(messageOf('over', {type: 'resolved'}));
	expect(heard.bells).toBe(1);
});
