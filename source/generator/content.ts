import type {GeneratorConfig} from './config.ts';
import {agents, defaults, referrers, words} from './defaults.ts';
import {below, type Random, skewed, weighted} from './random.ts';

export type GeneratedRequest = {
	readonly client: string;
	readonly method: string;
	readonly path: string;
	readonly status: string;
	readonly bytes: number;
	readonly referrer: string;
	readonly agent: string;
};

export type MessageKind = 'heartbeat' | 'info' | 'warn' | 'error';

type Maker<Made> = (random: Random) => Made;

const ITEMS = 2000;
const USERS = 5000;
const hexPairs = Array.from({length: 256}, (_, byte) => byte.toString(16).padStart(2, '0'));

export function requestMaker(config: GeneratorConfig): Maker<GeneratedRequest> {
	const access = {...defaults.access, ...config.access};
	const client = clientMaker(config);
	const path = textMaker(access.paths, config);
	const method = weighted(access.methods, String);
	const status = weighted(access.statuses, String);
	const referrer = weighted(referrers, String);
	const agent = weighted(agents, String);
	return random => ({
		client: client(random),
		method: method(random),
		path: path(random),
		status: status(random),
		bytes: 200 + skewed(random, 200_000),
		referrer: referrer(random),
		agent: agent(random),
	});
}

export function messageMaker(kind: MessageKind, config: GeneratorConfig): Maker<string> {
	return textMaker(config[kind]?.messages ?? defaults[kind].messages, config);
}

/** Picks one of the templates, and fills its placeholders. Other words in braces stay as they are. */
export function textMaker(templates: Readonly<Record<string, number>>, config: GeneratorConfig): Maker<string> {
	const placeholders = new Map<string, Maker<string | number>>([
		['{client}', clientMaker(config)],
		['{id}', uniqueId],
		['{item}', random => 1 + skewed(random, ITEMS)],
		['{ms}', random => 5 + skewed(random, 5000)],
		['{n}', random => 2 + below(random, 30)],
		['{user}', random => `u${1000 + skewed(random, USERS)}`],
		['{word}', random => words[skewed(random, words.length)]!],
	]);
	const pick = weighted(templates, template => template.split(/(\{\w+\})/).map(part => placeholders.get(part) ?? part));
	return random => {
		let text = '';
		for (const part of pick(random)) {
			text += typeof part === 'string' ? part : part(random);
		}

		return text;
	};
}

/** Addresses from the ranges that are set aside for documentation and benchmarks, so none is anybody's. */
export function clientMaker({clients = defaults.clients}: GeneratorConfig): Maker<string> {
	const addresses = new Array<string | undefined>(clients);
	return random => {
		const rank = skewed(random, clients);
		addresses[rank] ??= addressOf(rank);
		return addresses[rank];
	};
}

export function uniqueId(random: Random): string {
	return hexWord(random() * 2 ** 32) + hexWord(random() * 2 ** 32);
}

function hexWord(word: number): string {
	return hexPairs[word >>> 24]! + hexPairs[(word >>> 16) & 255] + hexPairs[(word >>> 8) & 255] + hexPairs[word & 255];
}

function addressOf(rank: number): string {
	if (rank < 250) {
		return `${['192.0.2', '203.0.113', '198.51.100'][rank % 3]}.${1 + ((rank * 83 + 6) % 250)}`;
	}

	// An odd multiplier scatters the ranks over the range without giving two the same address.
	const host = (rank * 40_503) % 2 ** 17;
	return `198.${18 + (host >> 16)}.${(host >> 8) & 255}.${host & 255}`;
}
