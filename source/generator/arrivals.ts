import {parseDuration} from '../support/duration.ts';
import type {GeneratorConfig} from './config.ts';
import {defaults} from './defaults.ts';
import {createRandom} from './random.ts';

export type Kind = 'heartbeat' | 'access' | 'info' | 'warn' | 'error';

/** Gives the time of a kind's next line, in milliseconds from the start. Its intervals shrink during a peak. */
export function arrivals(kind: Kind, config: GeneratorConfig, seed: string): () => number {
	const random = createRandom(`${seed} ${kind} arrivals`);
	const interval = config[kind]?.interval ?? defaults[kind].interval;
	const [low = 0, high] = [interval].flat().map(text => parseDuration(text)!);
	const load = kind === 'heartbeat' ? () => 1 : trafficLoad(config, seed);
	let at = 0;
	return () => {
		const gap = high === undefined ? -Math.log(1 - random()) * low : low + random() * (high - low);
		at += gap / load(at);
		return at;
	};
}

/** How many times the usual traffic there is at a time: one smooth peak in each period, the same for all kinds. */
function trafficLoad(config: GeneratorConfig, seed: string): (at: number) => number {
	const peaks = {...defaults.peaks, ...config.peaks};
	const every = parseDuration(peaks.every)!;
	const length = Math.min(every, parseDuration(peaks.length)!);
	let period = -1;
	let start = 0;
	return at => {
		if (Math.floor(at / every) !== period) {
			period = Math.floor(at / every);
			start = period * every + createRandom(`${seed} peak ${period}`)() * (every - length);
		}

		const phase = (at - start) / length;
		return phase > 0 && phase < 1 ? 1 + (peaks.factor - 1) * Math.sin(phase * Math.PI) ** 2 : 1;
	};
}
