import {createHash} from 'node:crypto';
import {once} from 'node:events';
import {createServer, type ServerResponse} from 'node:http';
import {onTestFinished} from 'vitest';

type Line = {time: number; text: string; output: 1 | 2};
type Container = {
	id: string;
	name: string;
	isRunning: boolean;
	driver: string;
	lines: Line[];
	followers: Set<ServerResponse>;
};

/** The part of Docker's API that `ps`, `events`, `inspect` and `logs` use, on a socket, for the real client to talk to. */
export async function startDocker(socket: string, {sendsEvents = true} = {}) {
	const containers = new Map<string, Container>();
	const listeners = new Set<ServerResponse>();
	const requests: string[] = [];
	let made = 0;
	const server = createServer((request, response) => {
		const url = new URL(request.url!, 'http://docker');
		const route = url.pathname.replace(/^\/v[\d.]+/, '');
		const [, id, action] = /^\/containers\/(\w+)\/(json|logs)$/.exec(route) ?? [];
		const container = [...containers.values()].find(each => each.id === id);
		const json = (body: unknown, status = 200) =>
			response.writeHead(status, {'Content-Type': 'application/json'}).end(JSON.stringify(body));
		requests.push(request.url!);
		if (route === '/_ping') {
			response.writeHead(200, {'Api-Version': '1.47'}).end('OK');
		} else if (route === '/containers/json') {
			json(
				[...containers.values()].map(({id, name, isRunning}) => ({
					Id: id,
					Names: [`/${name}`],
					State: isRunning ? 'running' : 'exited',
				})),
			);
		} else if (route === '/events' && sendsEvents) {
			response.writeHead(200).flushHeaders();
			listeners.add(response.on('close', () => listeners.delete(response)));
		} else if (!container) {
			json({message: id ? `No such container: ${id}` : 'page not found'}, 404);
		} else if (action === 'json') {
			json({
				Id: id,
				Name: `/${container.name}`,
				Config: {Tty: false},
				HostConfig: {LogConfig: {Type: container.driver}},
			});
		} else if (container.driver === 'none') {
			json({message: 'configured logging driver does not support reading'}, 501);
		} else {
			sendLogs(container, url.searchParams, response);
		}
	});
	const stop = () => {
		server.close();
		server.closeAllConnections();
	};

	const listen = () => once(server.listen(socket), 'listening');
	await listen();
	onTestFinished(stop);

	const docker = {
		env: {DOCKER_HOST: `unix://${socket}`},
		requests,
		cut: stop,
		restore: listen,
		isFollowed: (name: string) => containers.get(name)!.followers.size > 0,
		/** Starts the container, and makes it first if there is none of that name. */
		start(name: string, driver = 'json-file') {
			const id = createHash('sha256').update(`${made++}`).digest('hex');
			const container = containers.get(name) ?? {id, name, isRunning: true, driver, lines: [], followers: new Set()};
			container.isRunning = true;
			containers.set(name, container);
			for (const listener of listeners) {
				listener.write(`${JSON.stringify({Type: 'container', Action: 'start', Actor: {ID: container.id}})}\n`);
			}
		},
		stop(name: string) {
			const container = containers.get(name)!;
			container.isRunning = false;
			for (const follower of container.followers) {
				follower.end();
			}

			container.followers.clear();
		},
		remove(name: string) {
			docker.stop(name);
			containers.delete(name);
		},
		/** All the lines get the same time, which is the hard case for resuming. */
		write(name: string, texts: string[], {time = Date.now(), output = 1 as 1 | 2} = {}) {
			const container = containers.get(name)!;
			for (const text of texts) {
				container.lines.push({time, text, output});
				for (const follower of container.followers) {
					follower.write(frameOf({time, text, output}));
				}
			}
		},
	};
	return docker;
}

function sendLogs(container: Container, query: URLSearchParams, response: ServerResponse) {
	const [since, until] = ['since', 'until'].map(name => Math.round(Number(query.get(name)) * 1000));
	const tail = Number(query.get('tail'));
	const last = tail > 0 ? container.lines.slice(-tail) : container.lines;
	response.writeHead(200).flushHeaders();
	response.write(Buffer.concat(last.filter(({time}) => time >= since! && (!until || time <= until)).map(frameOf)));
	if (query.get('follow') && container.isRunning) {
		container.followers.add(response.on('close', () => container.followers.delete(response)));
	} else {
		response.end();
	}
}

/** As the daemon does, it puts a time before each 16 KB of a long line. */
function frameOf({time, text, output}: Line) {
	const stamp = new Date(time).toISOString().replace('Z', '000000Z ');
	const payload = Buffer.from(`${text.replace(/.{1,16384}/g, piece => stamp + piece)}\n`);
	const header = Buffer.from([output, 0, 0, 0, 0, 0, 0, 0]);
	header.writeUInt32BE(payload.length, 4);
	return Buffer.concat([header, payload]);
}
