import {arrivals, type Kind} from './arrivals.ts';
import type {GeneratorConfig} from './config.ts';
import {clientMaker, type GeneratedRequest, type MessageKind, messageMaker, requestMaker} from './content.ts';
import {accessLine, errorLine} from './layouts.ts';
import {below, createRandom, type Random} from './random.ts';

export type Mode = 'access' | 'error';

/** A line that is due `at` milliseconds after the start. It is spelled once the time that it is to carry is known. */
export type Arrival<Line = string> = {readonly at: number; readonly spell: (time: number) => Line};

/** Endless, and in the order in which the lines are due. */
export type LineStream<Line = string> = Generator<Arrival<Line>, never>;

type Speller = (random: Random, config: GeneratorConfig) => (time: number) => string;

const healthCheck: GeneratedRequest = {
	client: '127.0.0.1',
	method: 'GET',
	path: '/health',
	status: '200',
	bytes: 2,
	referrer: '-',
	agent: 'heartbeat/1.0',
};

/** The kinds of line in each mode. */
export const modes: Readonly<Record<Mode, Partial<Record<Kind, Speller>>>> = {
	access: {
		heartbeat: () => time => accessLine(time, healthCheck),
		access(random, config) {
			const request = requestMaker(config);
			return time => accessLine(time, request(random));
		},
	},
	error: {
		heartbeat: messages('heartbeat', 'mpm_event', 'notice'),
		info: messages('info', 'core', 'info'),
		warn: messages('warn', 'proxy', 'warn'),
		error: messages('error', 'core', 'error'),
	},
};

/** One endless stream for each kind of line in the mode, each with intervals and content of its own. */
export function modeStreams(mode: Mode, config: GeneratorConfig, seed: string): LineStream[] {
	return Object.entries(modes[mode]).map(([kind, speller]) =>
		lineStream(arrivals(kind as Kind, config, seed), speller(createRandom(`${seed} ${kind}`), config)),
	);
}

export function* lineStream<Line>(next: () => number, spell: (time: number) => Line): LineStream<Line> {
	for (;;) {
		yield {at: next(), spell};
	}
}

/** Merges streams by when their lines are due, not by which timer fires first, so that a seed repeats the order too. */
export function* mergeStreams<Line>(streams: readonly LineStream<Line>[]): LineStream<Line> {
	const lanes = streams.map(stream => ({stream, next: stream.next().value}));
	for (;;) {
		const lane = lanes.reduce((a, b) => (b.next.at < a.next.at ? b : a));
		yield lane.next;
		lane.next = lane.stream.next().value;
	}
}

export function messages(kind: MessageKind, module: string, level: string): Speller {
	return (random, config) => {
		const message = messageMaker(kind, config);
		const address = clientMaker(config);
		return time => {
			const client = kind === 'heartbeat' ? undefined : `${address(random)}:${32_768 + below(random, 28_000)}`;
			return errorLine(time, {module, level, pid: 2100 + below(random, 8), client, message: message(random)});
		};
	};
}
