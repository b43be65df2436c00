import type {ChannelInfo} from '../../../engine/channel.ts';
import type {Engine} from '../../../engine/engine.ts';
import type {Batch} from '../../../records/batch.ts';
import {ERROR, WARN} from '../../../records/levels.ts';
import {DENIED_CHANNEL} from '../../../sources/discovery/denied.ts';

type Counts = {errors: number; warnings: number};

const NO_COUNTS: Counts = {errors: 0, warnings: 0};

/** Counts each source's errors and warnings, and orders the sources by how bad they look. */
export class SourceRanking {
	readonly #counts = new Map<string, Counts>();

	add({source, count, rows}: Batch, weight: number): void {
		let errors = 0;
		let warnings = 0;
		for (let index = 0; index < count; index++) {
			errors += rows.level[index]! <= ERROR ? 1 : 0;
			warnings += rows.level[index] === WARN ? 1 : 0;
		}

		if (errors + warnings > 0) {
			const counts = this.#counts.get(source) ?? {...NO_COUNTS};
			counts.errors += errors * weight;
			counts.warnings += warnings * weight;
			this.#counts.set(source, counts);
		}
	}

	of(channel: ChannelInfo): Readonly<Counts> {
		return this.#counts.get(channel.name) ?? NO_COUNTS;
	}

	/** Sources that cannot be read come first. Then go errors, warnings and records, the most first. */
	sorted(channels: readonly ChannelInfo[]): ChannelInfo[] {
		return channels.toSorted(
			(a, b) =>
				faultRank(b) - faultRank(a) ||
				this.of(b).errors - this.of(a).errors ||
				this.of(b).warnings - this.of(a).warnings ||
				b.records - a.records,
		);
	}

	/** Forgets the sources that are gone. */
	keepOnly(engine: Engine): void {
		if (this.#counts.size > 2 * engine.channelCount + 1000) {
			const names = new Set(engine.channels.map(({name}) => name));
			for (const name of [...this.#counts.keys()].filter(each => !names.has(each))) {
				this.#counts.delete(name);
			}
		}
	}
}

function faultRank({name, state}: ChannelInfo): number {
	if (state === 'failed' || state === 'retrying') {
		return 2;
	}

	return state === 'waiting' || name === DENIED_CHANNEL ? 1 : 0;
}
