import {once, setMaxListeners} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import {onTestFinished} from 'vitest';
import {createFlagSources, createStreamSource} from '../../source/sources/stream-kinds.ts';
import type {StreamOptions} from '../../source/sources/stream-options.ts';
import type {Source} from '../../source/sources/types.ts';
import {until} from './cli.ts';
import {type FakeOptions, FakeSink} from './fake-sink.ts';

/** Runs a stream source against a fake sink until the test ends. With no name, it is the one that the flags give. */
export async function runStream(name: string | undefined, given: Partial<StreamOptions> = {}, fake?: FakeOptions) {
	const options = {follow: true, isOwnFile: () => false, ...given};
	return runSource(name ? (await createStreamSource(name, options))! : (await createFlagSources(options))[0]!, fake);
}

export function runSource(source: Source, fake?: FakeOptions) {
	const sink = new FakeSink(fake);
	const controller = new AbortController();
	setMaxListeners(0, controller.signal);
	const done = source.run(sink, controller.signal);
	const stop = () => {
		controller.abort();
		return done;
	};

	onTestFinished(stop);
	const channel = () => sink.channels.get(source.name)!;
	const describe = () => JSON.stringify([channel()?.statuses.slice(-3), sink.notices, sink.lines().slice(-5)]);
	return {
		sink,
		done,
		stop,
		channel,
		async lines(count: number) {
			await until(() => sink.lines().length >= count, describe);
			return sink.lines();
		},
		/** Waits for the state, and gives its cause. */
		async reaches(state: string) {
			await until(() => channel().state === state, describe);
			return channel().cause;
		},
	};
}

/** `line 3`, `line 4`, … */
export function numbered(from: number, to: number, word = 'line') {
	return Array.from({length: to - from}, (_, index) => `${word} ${from + index}`);
}

export function text(lines: string[]) {
	return lines.map(line => `${line}\n`).join('');
}

/** A TCP server on loopback, closed when the test ends. `cut` drops its connections and refuses more until `restore`. */
export async function serve(onSocket: (socket: net.Socket) => void, port = 0) {
	const sockets = new Set<net.Socket>();
	const server = net.createServer(socket => {
		sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket)));
		onSocket(socket);
	});
	await once(server.listen(port, '127.0.0.1'), 'listening');
	const served = {
		port: (server.address() as net.AddressInfo).port,
		cut() {
			server.close();
			for (const socket of sockets) {
				socket.destroy();
			}
		},
		restore: () => once(server.listen(served.port, '127.0.0.1'), 'listening'),
	};
	onTestFinished(served.cut);
	return served;
}

/** A relay to a loopback port, to cut and restore. `rewrite` may change what comes back. */
export function relay(port: number, rewrite = (bytes: Buffer) => bytes) {
	return serve(near => {
		const far = net.connect(port, '127.0.0.1').on('error', () => undefined);
		near.pipe(far).on('close', () => near.end());
		near.on('close', () => far.destroy());
		far.on('data', bytes => near.write(rewrite(bytes)));
	});
}

export async function freePort() {
	const {port, cut} = await serve(() => undefined);
	cut();
	return port;
}

export async function connectTo(port: number) {
	const socket = net.connect(port, '127.0.0.1').setNoDelay();
	onTestFinished(() => void socket.destroy());
	await once(socket, 'connect');
	return socket.on('error', () => undefined);
}

export function isListening(port: number) {
	return connectTo(port).then(
		socket => Boolean(socket.destroy()),
		() => false,
	);
}

/** A zombie counts as gone: in a container nobody may collect it. */
export function isAlive(pid: number) {
	try {
		process.kill(pid, 0);
		return !(fs.existsSync('/proc/self') && / Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'latin1')));
	} catch {
		return false;
	}
}
