import type {JsonRecord} from '../../records/json.ts';
import type {Group} from '../../stats/groups/miner.ts';
import {concealSecrets, revealSecrets} from '../../support/secrets.ts';
import {SAMPLES, type SampleRecord, savedSample} from './evidence.ts';
import type {Incident} from './incident.ts';

export type SavedMatches = readonly {readonly time: number; readonly value: string; readonly record: JsonRecord}[];

const LENGTH = 1 << 14;
const MOST_SAMPLES = 64;

/** A rule's latest matches, so that an incident can show what led up to it without every window keeping its own. */
export class RecentMatches {
	readonly #times = new Float64Array(LENGTH);
	readonly #levels = new Uint8Array(LENGTH);
	readonly #counts = new Uint32Array(LENGTH);
	readonly #values: string[] = [];
	readonly #groups: Group[] = [];
	readonly #samples: {readonly time: number; readonly value: string; readonly sample: SampleRecord}[];
	#next = 0;

	constructor(saved: SavedMatches = []) {
		this.#samples = saved.map(({time, value, record}) => ({
			time,
			value: revealSecrets(value) ?? value,
			sample: savedSample(record),
		}));
	}

	add(time: number, value: string, group: Group, level: number, count: number): void {
		const place = this.#next;
		this.#times[place] = time;
		this.#levels[place] = level;
		this.#counts[place] = count;
		this.#values[place] = value;
		this.#groups[place] = group;
		this.#next = (place + 1) % LENGTH;
	}

	keep(time: number, value: string, sample: SampleRecord): void {
		if (this.#samples.push({time, value, sample}) > MOST_SAMPLES) {
			this.#samples.shift();
		}
	}

	/** Gives a new incident the matches that it has counted. */
	recall({value, first, count, evidence}: Incident): void {
		for (let back = 1, left = count; back <= this.#values.length && left > 0; back++) {
			const place = (this.#next - back + LENGTH) % LENGTH;
			if (this.#times[place]! < first) {
				break;
			}

			if (this.#values[place] === value) {
				evidence.add(this.#groups[place]!, this.#levels[place]!, this.#counts[place]!);
				left -= this.#counts[place]!;
			}
		}

		for (const kept of this.#samples) {
			if (kept.value === value && kept.time >= first) {
				evidence.offer(kept.sample, 'before');
			}
		}
	}

	save(): SavedMatches {
		return this.#samples
			.slice(-SAMPLES)
			.map(({time, value, sample}) => ({time, value: concealSecrets(value), record: sample.record()}));
	}
}
