import {createSocket, type Socket} from 'node:dgram';
import {once} from 'node:events';
import fs from 'node:fs';
import {isIPv6} from 'node:net';
import {plural} from '../../support/numbers.ts';
import {Losses} from '../losses.ts';
import type {Source, SourceOptions} from '../types.ts';
import {parseAddress} from './address.ts';
import {listenerSource} from './listener.ts';
import {messageDecoder} from './messages.ts';
import {type Datagram, SenderStreams} from './senders.ts';

const QUEUE_LIMIT = 8 * 1024 * 1024;
// What a queued datagram costs beyond its bytes, so that tiny ones are bounded too.
const OVERHEAD = 128;
const KERNEL_BUFFER = 4 * 1024 * 1024;
const CHECK_DROPS_MS = 1000;

/** Listens for lines and syslog over UDP. Senders cannot be held back, so what does not fit is dropped and counted. */
export async function createSource(name: string, options: SourceOptions): Promise<Source> {
	const {host, port} = parseAddress(name, 'udp://[HOST]:PORT');
	const decode = await messageDecoder(options.encoding);
	return listenerSource(name, options, async ({sink, channel, signal}, listening) => {
		const socket = await bind(host, port);
		const streams = new SenderStreams(channel);
		const dropped = new Losses(count => sink.notice(`${name}: ${plural(count, 'datagram')} dropped in a flood`));
		const countKernelDrops = kernelDropCounter(port, dropped);
		const timer = setTimeout(countKernelDrops, CHECK_DROPS_MS);
		let queue: Datagram[] = [];
		let queued = 0;
		let draining: Promise<void> | undefined;
		let checkedAt = 0;

		async function drain(): Promise<void> {
			while (queue.length > 0) {
				const datagrams = queue;
				queue = [];
				queued = 0;
				await streams.write(datagrams);
				channel.lag(queue.length, 'messages');
				// Only after traffic, so that an idle listener does nothing.
				if (performance.now() - checkedAt > CHECK_DROPS_MS) {
					checkedAt = performance.now();
					timer.refresh();
				}
			}

			draining = undefined;
		}

		socket.on('message', (message, {address}) => {
			if (queued >= QUEUE_LIMIT) {
				dropped.add();
				return;
			}

			queue.push({sender: address, message: decode(message)});
			queued += message.length + OVERHEAD;
			draining ??= drain();
		});
		listening();
		try {
			throw (await once(socket, 'error', {signal}))[0];
		} finally {
			countKernelDrops();
			socket.close();
			await draining;
			clearTimeout(timer);
			await streams.end();
			dropped.flush();
		}
	});
}

async function bind(host: string, port: number): Promise<Socket> {
	const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
	try {
		const listening = once(socket, 'listening');
		socket.bind(port, host);
		await listening;
	} catch (error) {
		socket.close();
		throw error;
	}

	try {
		socket.setRecvBufferSize(KERNEL_BUFFER);
	} catch {
		// Linux grants what it can. Other systems refuse, and their default has to do.
	}

	return socket;
}

/** Linux counts the datagrams that it had no room for, in the last column of the socket's row. */
function kernelDropCounter(port: number, dropped: Losses): () => void {
	const suffix = `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
	const read = (): number =>
		['/proc/net/udp', '/proc/net/udp6']
			.flatMap(table => (fs.existsSync(table) ? fs.readFileSync(table, 'latin1').split('\n') : []))
			.map(row => row.trim().split(/\s+/))
			.filter(cells => cells[1]?.endsWith(suffix))
			.reduce((sum, cells) => sum + Number(cells.at(-1)), 0);
	let known = read();
	return () => {
		const total = read();
		dropped.add(Math.max(0, total - known));
		known = total;
	};
}
