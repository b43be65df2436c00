import {generateKeyPairSync, sign, X509Certificate} from 'node:crypto';
import {once} from 'node:events';
import http from 'node:http';
import net from 'node:net';
import {text} from 'node:stream/consumers';
import {SMTPServer} from 'smtp-server';
import {onTestFinished} from 'vitest';

type Answer = number | 'hang' | {status: number; headers?: object; body?: string};

/** An HTTP server on loopback. `answers` are used up in turn, and then `answer` holds. */
export async function httpServer(...answers: Answer[]) {
	const state = {answer: 200 as Answer, requests: [], accepted: [], closed: 0, url: ''};
	const server = http.createServer(async (request, response) => {
		request.socket.on('close', () => state.closed++);
		const body = await text(request).catch(() => undefined);
		if (body === undefined) {
			return;
		}

		const json = request.headers['content-type'] === 'application/json' ? JSON.parse(body) : undefined;
		state.requests.push({
			url: request.url,
			method: request.method,
			headers: request.headers,
			body,
			json,
			at: Date.now(),
		});
		const answer = answers.shift() ?? state.answer;
		if (answer !== 'hang') {
			const {status, headers = {}, body: reply = ''} = typeof answer === 'number' ? {status: answer} : answer;
			state.accepted.push(...(status < 300 ? [json] : []));
			response.writeHead(status, {...headers}).end(reply);
		}
	});
	state.url = `http://127.0.0.1:${await listen(server)}`;
	onTestFinished(() => server.closeAllConnections());
	return state;
}

/** An SMTP server on loopback. It takes smtp-server's options. */
export async function smtpServer(options = {}) {
	const mails: {raw: string; headers: string[]; body: string; to: string[]; secure: boolean; user?: string}[] = [];
	const server = new SMTPServer({
		...certificate(),
		authOptional: true,
		disableReverseLookup: true,
		async onData(stream, {envelope, secure, user}, done) {
			const raw = await text(stream);
			const [head, body] = raw.split(/\r\n\r\n(.*)/s);
			const headers = head.split(/\r\n(?![ \t])/).map(header => header.replaceAll('\r\n', ''));
			const to = envelope.rcptTo.map(({address}) => address);
			mails.push({raw, headers, body: body.replaceAll('=\r\n', '').replaceAll('=3D', '='), to, secure, user});
			done();
		},
		...options,
	}).on('error', () => undefined);
	return {mails, port: await listen(server.server)};
}

/** A server that accepts connections and never says a word. */
export async function muteServer() {
	const sockets = new Set<net.Socket>();
	const server = net.createServer(socket => {
		sockets.add(socket.resume().on('error', () => undefined));
		socket.on('close', () => sockets.delete(socket));
	});
	return {sockets, port: await listen(server)};
}

/** The port of a server that has just closed, so that connections are refused. */
export async function closedPort() {
	const server = net.createServer();
	const port = await listen(server);
	await once(server.close(), 'close');
	return port;
}

/** A self-signed certificate for 127.0.0.1. Node has no call that makes one, so this spells out the DER. */
export function certificate() {
	const der = (tag: number, ...parts: (Buffer | string)[]) => {
		const body = Buffer.concat(parts.map(part => (typeof part === 'string' ? Buffer.from(part, 'hex') : part)));
		const size = body.length;
		const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
		return Buffer.concat([Buffer.from([tag, ...length]), body]);
	};

	const {publicKey, privateKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'});
	const ecdsaWithSha256 = der(0x30, der(6, '2a8648ce3d040302'));
	const name = der(0x30, der(0x31, der(0x30, der(6, '550403'), der(12, Buffer.from('logvisor test')))));
	const validity = der(0x30, der(0x17, Buffer.from('200101000000Z')), der(0x18, Buffer.from('21200101000000Z')));
	const loopback = der(0xa3, der(0x30, der(0x30, der(6, '551d11'), der(4, der(0x30, der(0x87, '7f000001'))))));
	const key = publicKey.export({type: 'spki', format: 'der'});
	const body = der(0x30, der(0xa0, der(2, '02')), der(2, '01'), ecdsaWithSha256, name, validity, name, key, loopback);
	const signed = der(0x30, body, ecdsaWithSha256, der(3, '00', sign('sha256', body, privateKey)));
	return {cert: new X509Certificate(signed).toString(), key: privateKey.export({type: 'pkcs8', format: 'pem'})};
}

async function listen(server: net.Server) {
	await once(server.listen(0, '127.0.0.1'), 'listening');
	onTestFinished(() => void server.close());
	return (server.address() as net.AddressInfo).port;
}
