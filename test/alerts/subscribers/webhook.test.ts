import {expect, test} from 'vitest';
import {until} from '../../helpers/cli.ts';
import {messageOf, subscriberOf} from '../helpers/deliver.ts';
import {closedPort, httpServer} from '../helpers/servers.ts';

test('posts the message as JSON, with its id and the configured headers', async () => {
	const server = await httpServer();
	const {send} = await subscriberOf({webhook: `${server.url}/hook?a=1`, headers: {Authorization: 'Bearer abcd1234'}});
	expect(await send(messageOf('größer'))).toBeUndefined();
	expect(server.requests).toMatchObject([
		{
			method: 'POST',
			url: '/hook?a=1',
			json: messageOf('größer'),
			headers: {authorization: 'Bearer abcd1234', 'idempotency-key': 'id1', 'content-length': expect.any(String)},
		},
	]);
});

test('a user and password in the URL are sent as basic authentication', async () => {
	const server = await httpServer();
	await (await subscriberOf({webhook: server.url.replace('//', '//ann:p%40ss@')})).send();
	expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa('ann:p@ss')}`);
});

test('names the cause of a refused connection', async () => {
	const {send} = await subscriberOf({webhook: `http://127.0.0.1:${await closedPort()}/`});
	expect(await send()).toMatchObject({message: 'connection refused', refused: false});
});

test('gives up on a server that hangs, and closes the connection', async () => {
	const server = await httpServer('hang');
	const {send} = await subscriberOf({webhook: server.url, timeout: '1s'});
	expect(await send()).toMatchObject({message: 'no answer within 1s'});
	await until(() => server.closed === server.requests.length);
});

test('reads Retry-After as seconds or as a date, and within reason', async () => {
	const headers = ['7', new Date(Date.now() + 600_000).toUTCString(), '999999999', 'soon'];
	const server = await httpServer(...headers.map(value => ({status: 429, headers: {'retry-after': value}})));
	const {send} = await subscriberOf({webhook: server.url});
	expect(await send()).toMatchObject({message: 'HTTP 429 Too Many Requests', retryAfter: 7000});
	expect((await send())!.retryAfter / 60_000).toBeCloseTo(10, 0);
	expect(await send()).toMatchObject({retryAfter: 3_600_000});
	expect(await send()).toMatchObject({retryAfter: 0});
});

test('does not follow a redirect', async () => {
	const server = await httpServer({status: 307, headers: {location: '/elsewhere'}});
	expect(await (await subscriberOf({webhook: server.url})).send()).toMatchObject({
		message: 'HTTP 307 Temporary Redirect',
	});
	expect(server.requests).toHaveLength(1);
});

test('a reply that quotes the URL or a token does not give them away', async () => {
	const server = await httpServer({status: 404, body: '{"message":"no route /T0K3N for wxyz9876"}'});
	const {send} = await subscriberOf({webhook: `${server.url}/T0K3N`, headers: {'X-Api-Key': 'wxyz9876'}});
	expect(await send()).toMatchObject({message: 'HTTP 404 Not Found: no route /*** for ***'});
});
