import {arrivals, type Kind} from './arrivals.ts';
import type {GeneratorConfig} from './config.ts';
import {clientMaker, type GeneratedRequest, type MessageKind, messageMaker, requestMaker} from './content.ts';
import {accessLine, errorLine} from './layouts.ts';
import {below, createRandom, type Random} from './random.ts';

export type Mode = 'access' | 'error';

/** A line that is due `at` milliseconds after the start. It is spelled once the time that it is to carry is known. */
export type Arrival<Line = string> = {readonly at: number; readonly spell: (time: number) => Line};

type Speller = (random: Random, config: GeneratorConfig) => (time: number) => string;

const BATCH_SIZE = 256;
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
export function modeStreams(mode: Mode, config: GeneratorConfig, seed: string): AsyncGenerator<Arrival[], never>[] {
	return Object.entries(modes[mode]).map(([kind, speller]) =>
		lineStream(arrivals(kind as Kind, config, seed), speller(createRandom(`${seed} ${kind}`), config)),
	);
}

/** In batches, because a promise for each line would take longer than the line. */
export async function* lineStream<Line>(
	next: () => number,
	spell: (time: number) => Line,
): AsyncGenerator<Arrival<Line>[], never> {
	for (;;) {
		const batch: Arrival<Line>[] = [];
		while (batch.length < BATCH_SIZE) {
			batch.push({at: next(), spell});
		}

		yield batch;
	}
}

/** Merges streams by when their lines are due, not by which timer fires first, so that a seed repeats the order too. */
export async function* mergeStreams<Line>(
	streams: readonly AsyncGenerator<Arrival<Line>[], never>[],
): AsyncGenerator<Arrival<Line>[], never> {
	const lanes = await Promise.all(
		streams.map(async stream => ({stream, batch: (await stream.next()).value, index: 0})),
	);
	for (let merged: Arrival<Line>[] = []; ; ) {
		const lane = lanes.reduce((a, b) => (b.batch[b.index]!.at < a.batch[a.index]!.at ? b : a));
		merged.push(lane.batch[lane.index++]!);
		if (lane.index === lane.batch.length) {
			yield merged;
			merged = [];
			lane.batch = (await lane.stream.next()).value;
			lane.index = 0;
		}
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
