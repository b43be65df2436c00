import {setImmediate} from 'node:timers/promises';
import {sleep} from '../support/backoff.ts';
import type {GeneratorConfig} from './config.ts';
import {type LineStream, type Mode, mergeStreams, modeStreams} from './streams.ts';

export type Plan = {
	readonly mode: Mode;
	readonly seed: string;
	readonly count?: number | undefined;
	/** Lines a second. */
	readonly rate?: number | undefined;
	/** The time at which the log begins. */
	readonly start?: number | undefined;
};

const CHUNK_SIZE = 256 * 1024;
// Lines that are due within a few milliseconds of each other share a write.
const SHORTEST_WAIT_MS = 5;
const LONGEST_WAIT_MS = 60_000;
const MOST_MEASURED = 2_000_000;

/** Chunks of whole lines, each when it is due. With a count and no rate they are all due, and lead up to now. */
export async function* generate(plan: Plan, config: GeneratorConfig, signal: AbortSignal): AsyncGenerator<string> {
	const {count = Number.POSITIVE_INFINITY, rate} = plan;
	const isPaced = rate !== undefined || plan.count === undefined;
	const stream = (): LineStream => mergeStreams(modeStreams(plan.mode, config, plan.seed));
	const start = plan.start ?? Date.now() - (isPaced ? 0 : spanOf(stream(), count));
	const began = performance.now();
	let elapsed = isPaced ? 0 : Number.POSITIVE_INFINITY;
	let written = 0;
	let chunk = '';
	for (const {at, spell} of stream()) {
		const due = rate === undefined ? at : (written * 1000) / rate;
		if (chunk !== '' && (due > elapsed || written === count || chunk.length >= CHUNK_SIZE)) {
			yield chunk;
			chunk = '';
			// A target that never has to wait must not keep signals and other sources from their turn.
			await setImmediate();
		}

		while (due > elapsed && written < count && !signal.aborted) {
			const wait = due - (performance.now() - began);
			if (wait > 0) {
				await sleep(Math.min(LONGEST_WAIT_MS, Math.max(SHORTEST_WAIT_MS, wait)), signal);
			}

			elapsed = performance.now() - began;
		}

		if (written === count || signal.aborted) {
			return;
		}

		chunk += `${spell(start + due)}\n`;
		written++;
	}
}

/** How long the first `count` lines take. Past a few million it is estimated, a little long. */
function spanOf(stream: LineStream, count: number): number {
	const measured = Math.min(count, MOST_MEASURED);
	let span = 0;
	for (let index = 0; index < measured; index++) {
		span = stream.next().value.at;
	}

	return count > measured ? span * ((1.01 * count) / measured) : span;
}
