// Request logs with one planted incident each, or none, in many layouts and at many rates and strengths.

const START = Date.UTC(2026, 0, 2, 3, 4);
const ROUTES = ['/', '/search', '/cart', '/login', '/api/orders/ID', '/api/users/ID/prefs', '/feed', '/stock', '/help'];

/** The kind of finding that each story should give. */
export const stories = {
	host: 'errors',
	twoHosts: 'errors',
	zone: 'errors',
	pair: 'errors',
	deploy: 'errors',
	outage: 'errors',
	slowRoute: 'slow',
	slowHost: 'slow',
	slowAll: 'slow',
	flood: 'volume',
	surge: 'volume',
	hostStops: 'drop',
	allStop: 'drop',
	calm: undefined,
};

const iso = time => new Date(time).toISOString();
const levelOf = ({status}) => (status >= 500 ? 'error' : 'info');

function accessTime(time) {
	const [, day, month, year, clock] = new Date(time).toUTCString().split(' ');
	return `${day}/${month}/${year}:${clock} +0000`;
}

export const layouts = {
	ecs: r =>
		JSON.stringify({
			'@timestamp': iso(r.time),
			log: {level: levelOf(r)},
			message: 'request',
			host: {name: r.host},
			cloud: {zone: r.zone},
			url: {path: r.path},
			http: {request: {method: r.method}, response: {status_code: r.status}},
			client: {ip: r.client},
			event: {duration: Math.round(r.ms * 1e6)},
			labels: {tier: r.tier, build: r.build},
			trace: {id: r.id},
		}),
	logfmt: r =>
		`ts=${iso(r.time)} level=${levelOf(r)} msg="${r.status >= 500 ? 'handler failed' : 'handled'}" node=${r.host} az=${r.zone} method=${r.method} path=${r.path} tier=${r.tier} rev=${r.build} peer=${r.client} verdict=${r.status >= 500 ? 'ko' : 'fine'} took=${r.ms.toFixed(1)}ms span=${r.id}`,
	nginx: r =>
		`${r.client} - - [${accessTime(r.time)}] "${r.method} ${r.path} HTTP/1.1" ${r.status} ${r.status >= 500 ? 157 : 900} "-" "curl/8" request_time=${(r.ms / 1000).toFixed(3)} backend=${r.host} dc=${r.zone} tier=${r.tier} release=${r.build}`,
	log4j: r =>
		`${iso(r.time).replace('T', ' ').slice(0, -1)} ${levelOf(r).toUpperCase()} [main] shop.Web - ${r.status >= 500 ? 'Request failed reason=timeout' : 'Request served'} server=${r.host} region=${r.zone} uri=${r.path} tier=${r.tier} version=${r.build} caller=${r.client} elapsedMs=${Math.round(r.ms)}`,
};

function createRandom(seed) {
	let state = Math.imul(seed + 1, 0x9e3779b1);
	const next = () => {
		state = (state + 0x6d2b79f5) | 0;
		let mixed = Math.imul(state ^ (state >>> 15), state | 1);
		mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
		return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
	};

	return Object.assign(next, {
		between: (low, high) => low + (high - low) * next(),
		of: list => list[Math.floor(next() * list.length)],
		skewed: list => list[Math.floor((list.length + 1) ** next()) - 1],
		normal: () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next()),
	});
}

function inventWorld(random, records) {
	const minutes = random.of([20, 60, 180, 720, 2880]);
	const hosts = Array.from({length: random.of([6, 9, 12, 18])}, (_, n) => `app-${n + 1}`);
	return {
		length: minutes * 60_000,
		gap: (minutes * 60_000) / (records ?? random.of([15_000, 40_000, 80_000])),
		hosts,
		zoneOf: host => `zone-${'abc'[hosts.indexOf(host) % 3]}`,
		routes: ROUTES.map(route => [random(), route])
			.sort(([a], [b]) => a - b)
			.map(([, route]) => route),
		clients: Array.from({length: 2000}, (_, n) => `198.18.${n >> 7}.${(n & 127) + 1}`),
		// A day's swing in long logs, and a part of one in short logs.
		swing: {
			size: minutes >= 720 ? 0.6 : 0.2,
			period: minutes >= 720 ? 86_400_000 : minutes * 90_000,
			phase: random() * 7,
		},
		noise: Array.from({length: 150}, () => Math.exp(random.normal() * 0.12)),
		jobRuns: random.of([4, 12, 24]),
		usualFailing: random.of([0.001, 0.005, 0.02]),
		failing: random.between(0.15, 0.6),
		slowdown: random.between(2.5, 8),
		floodSize: random.between(1, 4),
	};
}

/** Each list holds the values of one cause. */
function plantedCauses(story, {hosts, zoneOf, routes}, random) {
	const host = random.of(hosts);
	const route = random.of(routes.slice(0, 3));
	const causes = {
		host: [{host}],
		twoHosts: [{host: hosts[0]}, {host: hosts[1]}],
		zone: [{zone: zoneOf(host)}],
		pair: [{route, tier: 'gold'}],
		deploy: [{build: 'v42'}],
		slowRoute: [{route}],
		slowHost: [{host}],
		flood: [{client: '203.0.113.9'}],
		hostStops: [{host}],
	};
	return causes[story] ?? [];
}

/** A log's text, and the truth about it. Every log also has a swing, noise, a job, a failing route and a slow one. */
export function incidentLog({story, layout, seed, records, share}) {
	const random = createRandom(seed * 100 + Object.keys(stories).indexOf(story));
	const world = inventWorld(random, records);
	const {length, swing, routes} = world;
	const from = length * random.between(0.3, 0.8);
	const to = story === 'deploy' ? length : from + length * (share ?? random.between(0.04, 0.15));
	const causes = plantedCauses(story, world, random);
	const kind = stories[story];
	const lines = [];
	const serve = (at, client) => {
		const during = at >= from && at < to;
		const host = random.of(world.hosts);
		const route = random.skewed(routes);
		const build = during && story === 'deploy' && random() < 0.3 ? 'v42' : 'v41';
		const request = {host, route, client, build, zone: world.zoneOf(host), tier: random.of(['free', 'free', 'gold'])};
		const isCause = cause => Object.entries(cause).every(([name, value]) => request[name] === value);
		const isHit = during && (causes.length === 0 || causes.some(isCause));
		const fails =
			random() < (route === routes[5] ? 0.25 : world.usualFailing) ||
			(isHit && kind === 'errors' && random() < world.failing);
		const factor = (route === routes[6] ? 15 : 1) * (isHit && kind === 'slow' ? world.slowdown : 1);
		if (!(isHit && kind === 'drop')) {
			const path = route.replace('ID', String(1000 + Math.floor(random() * 9000)));
			const ms = factor * Math.exp(3.5 + 0.6 * random.normal());
			const id = Math.floor(random() * 2 ** 52).toString(16);
			const method = random() < 0.75 ? 'GET' : 'POST';
			lines.push(
				layouts[layout]({...request, time: START + Math.floor(at), path, ms, id, method, status: fails ? 503 : 200}),
			);
		}
	};

	for (let at = 0; at < length; ) {
		serve(at, random.skewed(world.clients));
		if (((at / length) * world.jobRuns) % 1 < 0.06) {
			serve(at, '198.51.100.20');
		}

		const extra = kind === 'volume' && at >= from && at < to ? Math.floor(world.floodSize + random()) : 0;
		for (let count = 0; count < extra; count++) {
			serve(at, causes[0]?.client ?? random.skewed(world.clients));
		}

		const busy =
			(1 + swing.size * Math.sin(swing.phase + (2 * Math.PI * at) / swing.period)) *
			world.noise[Math.floor((150 * at) / length)];
		at -= (Math.log(1 - random()) * world.gap) / busy;
	}

	return {
		text: `${lines.join('\n')}\n`,
		truth: {kind, from: START + from, to: START + to, causes: causes.map(Object.values)},
	};
}

/** What is wrong with the findings, if anything. The first must have the kind, half of the time, and exactly the causes. */
export function faultOf([first], {kind, from, to, causes}) {
	if (!first || !kind) {
		return Boolean(first) === Boolean(kind) ? undefined : (first?.text ?? 'nothing found');
	}

	const [start, end] = [Date.parse(first.from), Date.parse(first.to)];
	const overlap = (Math.min(end, to) - Math.max(start, from)) / (Math.max(end, to) - Math.min(start, from));
	const spell = lists =>
		lists
			.map(values => values.toSorted().join('+').replaceAll('<*>', 'ID'))
			.sort()
			.join(', ');
	const [got, planted] = [spell(first.causes.map(({where}) => Object.values(where))), spell(causes)];
	const isRight = first.kind === kind && overlap >= 0.5 && got === planted;
	return isRight
		? undefined
		: `${first.kind} of [${got}], overlap ${overlap.toFixed(2)}; planted ${kind} of [${planted}]`;
}
