import {SECOND} from '../support/duration.ts';
import {arrivals} from './arrivals.ts';
import type {GeneratorConfig} from './config.ts';
import {messageMaker, requestMaker, textMaker, uniqueId} from './content.ts';
import {accessLine, errorLine} from './layouts.ts';
import {below, createRandom} from './random.ts';
import {type LineStream, lineStream, messages} from './streams.ts';

export const demoLogs = ['access.log', 'error.log', 'app.log'] as const;

/** What one event writes to each log. */
export type DemoLine = Partial<Record<(typeof demoLogs)[number], string>>;

type Fault = {readonly path: string; readonly status: string; readonly message: string; readonly stack: string};

const HOSTS = ['web1', 'web2', 'web3', 'web4'];
const SICK_HOST = 'web2';
const RELOAD = `Reloaded configuration from /etc/shop/pool.yaml host=${SICK_HOST}`;
const RELOAD_LEAD = 4 * SECOND;
const OUTAGE = {from: 0.55, length: 40 * SECOND, gap: 120};
const FIRST_NOVELTY = 4 * SECOND;
const NOVELTY_EVERY = 25 * SECOND;
const calm: GeneratorConfig = {
	access: {interval: '100ms', statuses: {200: 85, 304: 7, 302: 3, 404: 4, 403: 1}},
	info: {interval: '700ms'},
	warn: {interval: '3s'},
	error: {interval: '6s'},
	peaks: {factor: 1.2},
};

const outage = fault(
	'/checkout',
	'503',
	'No database connection free after {ms} ms',
	'db.PoolExhaustedException: all 2 connections are in use',
);
const usual = fault(
	'/api/cart',
	'500',
	'Cannot price item {item} for user {user}',
	'cart.MissingPriceException: no price in EUR',
);
const novelties = [
	fault(
		'/checkout',
		'502',
		'Payment gateway refused the handshake for order {id}',
		'pay.GatewayException: certificate has expired',
	),
	fault('/api/orders', '500', 'Invoice template {word} is missing', 'invoice.TemplateException: not on the class path'),
	fault(
		'/search',
		'504',
		'Search shard {n} did not answer within {ms} ms',
		'search.ShardTimeoutException: read timed out',
	),
	fault(
		'/api/images',
		'507',
		'No space left on device while storing upload {id}',
		'media.StorageException: disk is full',
	),
	fault('/login', '500', 'Signing key {n} expired before its successor was loaded', 'auth.KeyException: no valid key'),
	fault('/api/stock', '500', 'Stock of item {item} went below zero', 'stock.LedgerException: negative balance'),
];

/** The streams of the demo. Times count from `start`, and the first `history` milliseconds are the past. */
export function demoStreams(
	given: GeneratorConfig,
	seed: string,
	start: number,
	history: number,
): LineStream<DemoLine>[] {
	const config = {...calm, ...given};
	const random = createRandom(seed);
	const request = requestMaker(config);
	const error = messageMaker('error', config);
	const info = messageMaker('info', config);
	const warn = messages('warn', 'proxy', 'warn')(random, config);
	const heartbeat = messages('heartbeat', 'mpm_event', 'notice')(random, config);

	function served(time: number): DemoLine {
		return {'access.log': `${accessLine(time, request(random))} ${servedBy(time)} request_id=${uniqueId(random)}`};
	}

	/** The host that served a request, and how long it took. */
	function servedBy(time: number, host = HOSTS[below(random, HOSTS.length)]): string {
		const isStarved = host === SICK_HOST && time - start >= outageStart && time - start < outageStart + OUTAGE.length;
		return `host=${host} took=${Math.round((isStarved ? 1500 : 30) * (0.3 + 3 * random() ** 3))}ms`;
	}

	/** A request that fails leaves its id in every log that it touches. */
	function failed(time: number, cause?: Fault): DemoLine {
		const host = cause === outage ? SICK_HOST : HOSTS[below(random, HOSTS.length)];
		const id = `request_id=${uniqueId(random)}`;
		const tag = `host=${host} ${id}`;
		const visit = {...request(random), status: '500', ...(cause && {...cause, method: 'POST'})};
		const message = cause ? textMaker({[cause.message]: 1}, {clients: 1})(random) : error(random);
		const entry = {module: 'core', level: 'error', pid: 2100 + below(random, 8), message: `${message} ${tag}`};
		const started = appLine(time, 'INFO', `Handling ${visit.method} ${visit.path} ${tag}`);
		return {
			'access.log': `${accessLine(time, visit)} ${servedBy(time, host)} ${id}`,
			...(cause
				? {'app.log': `${started}\n${appLine(time, 'ERROR', entry.message)}\n${cause.stack}`}
				: {'error.log': errorLine(time, {...entry, client: `${visit.client}:${32_768 + below(random, 28_000)}`})}),
		};
	}

	function appLine(time: number, level: string, message: string): string {
		const local = new Date(time - new Date(time).getTimezoneOffset() * 60 * SECOND).toISOString();
		const stamp = `${local.slice(0, 10)} ${local.slice(11, 19)},${local.slice(20, 23)}`;
		return `${stamp} ${level.padEnd(5)} [http-${1 + below(random, 8)}] shop.Server - ${message}`;
	}

	/** The latest new error, which keeps coming until the next one takes over. */
	function novelty(time: number): Fault {
		const turn = Math.floor(Math.max(0, time - start - history - FIRST_NOVELTY) / NOVELTY_EVERY);
		return novelties[turn % novelties.length]!;
	}

	const outageStart = history * OUTAGE.from;
	return [
		lineStream(arrivals('access', config, seed), served),
		lineStream(arrivals('heartbeat', config, seed), time => ({'error.log': heartbeat(time)})),
		lineStream(arrivals('info', config, seed), time => ({'app.log': appLine(time, 'INFO', info(random))})),
		lineStream(arrivals('warn', config, seed), time => ({'error.log': warn(time)})),
		lineStream(arrivals('error', config, seed), time => failed(time, random() < 0.2 ? usual : undefined)),
		lineStream(every(history, outageStart - RELOAD_LEAD, outageStart), time => ({
			'app.log': appLine(time, 'INFO', RELOAD),
		})),
		lineStream(every(OUTAGE.gap, outageStart, outageStart + OUTAGE.length), time => failed(time, outage)),
		lineStream(every(NOVELTY_EVERY / 4, history + FIRST_NOVELTY), time => failed(time, novelty(time))),
	];
}

function every(gap: number, from: number, to = Number.POSITIVE_INFINITY): () => number {
	let count = 0;
	return () => (from + count * gap < to ? from + count++ * gap : Number.POSITIVE_INFINITY);
}

function fault(path: string, status: string, message: string, exception: string): Fault {
	const [area] = exception.split('.');
	const stack = [
		`com.example.shop.${exception}`,
		`\tat com.example.shop.${area}.Service.call(Service.java:${40 + message.length})`,
		`\tat com.example.shop.${area}.Controller.handle(Controller.java:${20 + path.length})`,
		'\tat com.example.shop.http.Router.dispatch(Router.java:112)',
		'\tat java.base/java.lang.Thread.run(Thread.java:1583)',
	];
	return {path, status, message, stack: stack.join('\n')};
}
