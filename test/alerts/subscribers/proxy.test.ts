import {once} from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import {expect, onTestFinished, test} from 'vitest';
import {run, scratch, until} from '../../helpers/cli.ts';
import {subscriberOf} from '../helpers/deliver.ts';
import {certificate, closedPort, httpServer, muteServer} from '../helpers/servers.ts';

async function portOf(server: net.Server) {
	await once(server.listen(0, '127.0.0.1'), 'listening');
	onTestFinished(() => void server.close());
	return (server.address() as net.AddressInfo).port;
}

test.each([
	url => ({webhook: url}),
	url => ({discord: url}),
	url => ({sms: '+15550101', from: '+15550100', account: 'AC1', token: 'sms-token', baseUrl: url}),
])('plain HTTP goes to the proxy as a request for the whole URL (%#)', async settings => {
	const proxy = await httpServer();
	const host = `127.0.0.1:${await closedPort()}`;
	const {send} = await subscriberOf({...settings(`http://${host}/x`), proxy: proxy.url.replace('//', '//ann:p%40ss@')});
	expect(await send()).toBeUndefined();
	expect(proxy.requests).toMatchObject([
		{
			url: expect.stringContaining(`http://${host}/x`),
			headers: {host, 'proxy-authorization': `Basic ${btoa('ann:p@ss')}`},
		},
	]);
});

test('HTTPS goes through a tunnel, and its certificate is still checked', async () => {
	const pair = certificate();
	const [paths, tunnels]: string[][] = [[], []];
	const port = await portOf(https.createServer(pair, ({url}, response) => paths.push(url!) && response.end()));
	const proxy = http.createServer().on('connect', ({url}, client) => {
		tunnels.push(url!);
		const upstream = net.connect(port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
		client
			.on('error', () => undefined)
			.pipe(upstream.on('error', () => undefined))
			.pipe(client);
	});
	const ops = {webhook: `https://127.0.0.1:${port}/hook`, proxy: `http://127.0.0.1:${await portOf(proxy)}`};
	const cwd = scratch({'c.yaml': JSON.stringify({subscribers: {ops}})});
	const check = env => run(['check', '--config', 'c.yaml', '--send'], {cwd, env});
	expect(await check({})).toMatchObject({code: 1, stderr: expect.stringMatching(/through the proxy .*self.signed/)});
	fs.writeFileSync(`${cwd}/ca.pem`, pair.cert);
	expect(await check({NODE_EXTRA_CA_CERTS: `${cwd}/ca.pem`})).toMatchObject({code: 0, stderr: ''});
	expect([paths, tunnels]).toEqual([['/hook'], [`127.0.0.1:${port}`, `127.0.0.1:${port}`]]);
});

test('a proxy that hangs is given up, and no connection is left', async () => {
	const {port, sockets} = await muteServer();
	const webhook = `https://127.0.0.1:${await closedPort()}/hook`;
	const {send} = await subscriberOf({webhook, proxy: `http://127.0.0.1:${port}`, timeout: '1s'});
	expect((await send())?.message).toBe('no answer within 1s');
	await until(() => sockets.size === 0);
});
