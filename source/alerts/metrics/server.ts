import {once} from 'node:events';
import http from 'node:http';
import type {AddressInfo, Socket} from 'node:net';
import type {Address} from '../../sources/network/address.ts';
import {debug} from '../../support/debug.ts';
import {SECOND} from '../../support/duration.ts';
import {causeOf, Failure, UsageError} from '../../support/errors.ts';

export type MetricsPage = {readonly contentType: string; render(): Promise<string>};

const MOST_CONNECTIONS = 32;
/** From connecting to the end of the reply. It is also how long Prometheus waits by default. */
const CONNECTION_MS = 10 * SECOND;
/** However often clients ask, rendering takes at most this part of the time. */
const SHARE_OF_TIME = 0.1;
/** A page that renders faster than this is always fresh. */
const CHEAP_MS = 20;

/** Reads `[HOST]:PORT`. */
export function parseListenAddress(text: string): Address {
	const [, bracketed, plain, port] = /^(?:\[([\da-f:.]+)]:|([\w.-]*):)?(\d{1,5})$/i.exec(text) ?? [];
	if (port === undefined || Number(port) > 65_535) {
		throw new UsageError(`--metrics needs [HOST]:PORT, such as :9464 or 0.0.0.0:9464, not "${text}"`);
	}

	return {host: bracketed ?? (plain || '127.0.0.1'), port: Number(port)};
}

/** Serves the page until the process ends, and returns its URL. */
export async function serveMetrics({host, port}: Address, page: MetricsPage): Promise<string> {
	const body = throttled(page);
	const server = http.createServer((request, response) => {
		response.setHeader('connection', 'close');
		if (request.url?.split('?')[0] !== '/metrics') {
			response.writeHead(404, {'content-type': 'text/plain'}).end('Only /metrics is served here.\n');
		} else if (request.method === 'GET' || request.method === 'HEAD') {
			body().then(
				bytes => response.writeHead(200, {'content-type': page.contentType, 'content-length': bytes.length}).end(bytes),
				error => response.writeHead(500, {'content-type': 'text/plain'}).end(`${causeOf(error)}\n`),
			);
		} else {
			response.writeHead(405, {allow: 'GET, HEAD'}).end();
		}
	});
	server.maxRequestsPerSocket = 1;
	limitConnections(server);
	const name = host.includes(':') ? `[${host}]` : host;
	await once(server.listen(port, host), 'listening').catch(error => {
		throw new Failure(`cannot serve metrics on ${name}:${port}: ${causeOf(error)}`);
	});
	server.on('error', error => debug('metrics', causeOf(error))).unref();
	return `http://${name}:${(server.address() as AddressInfo).port}/metrics`;
}

/** A newcomer closes the oldest connection. Refusing it instead would let idle clients shut Prometheus out. */
function limitConnections(server: http.Server): void {
	const sockets = new Set<Socket>();
	server.on('connection', socket => {
		const timer = setTimeout(() => socket.destroy(), CONNECTION_MS).unref();
		sockets.add(socket);
		socket.on('close', () => {
			clearTimeout(timer);
			sockets.delete(socket);
		});
		if (sockets.size > MOST_CONNECTIONS) {
			const [oldest] = sockets;
			sockets.delete(oldest!);
			oldest!.destroy();
		}
	});
}

function throttled(page: MetricsPage): () => Promise<Buffer> {
	let latest: Promise<Buffer> | undefined;
	let keptUntil = 0;
	const render = async (): Promise<Buffer> => {
		const start = performance.now();
		keptUntil = Number.POSITIVE_INFINITY;
		try {
			return Buffer.from(await page.render());
		} finally {
			const cost = performance.now() - start;
			keptUntil = cost < CHEAP_MS ? 0 : start + cost / SHARE_OF_TIME;
		}
	};

	return () => {
		latest = latest && performance.now() < keptUntil ? latest : render();
		return latest;
	};
}
