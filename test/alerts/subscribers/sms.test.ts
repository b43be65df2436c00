import {expect, test} from 'vitest';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';
import {httpServer} from '../helpers/servers.ts';

const account = {from: '+15550100', account: 'AC123', token: 'sms-token'};
const formOf = ({body}) => Object.fromEntries(new URLSearchParams(body));

test.each(['', '/', '/2010-04-01'])('posts Twilio’s form under the base URL ending in "%s"', async ending => {
	const server = await httpServer(201);
	const {send} = await subscriberOf({sms: '+15550101', baseUrl: server.url + ending, ...account});
	expect(await send(messageOf(`a&To=+15550199 ${'x'.repeat(2000)}`))).toBeUndefined();
	const [request] = server.requests;
	expect(request.url).toBe('/2010-04-01/Accounts/AC123/Messages.json');
	expect(request.headers.authorization).toBe(`Basic ${btoa('AC123:sms-token')}`);
	expect(formOf(request)).toEqual({
		To: '+15550101',
		From: '+15550100',
		Body: expect.stringMatching(/^\[FIRING].{298}$/),
	});
});

test('each number has a request and a fault of its own', async () => {
	const server = await httpServer({status: 400, body: '{"code":21211,"message":"Invalid number"}'});
	const {sendAll} = await subscriberOf({sms: ['+15550101', '+15550102'], baseUrl: server.url, ...account});
	const faults = await sendAll();
	const [failed, other] = server.requests.map(request => formOf(request).To);
	expect(other).not.toBe(failed);
	expect(Object.entries(faults)).toMatchObject([
		[failed, {message: 'HTTP 400 Bad Request: Invalid number', refused: true}],
	]);
});
