import type {StreamBytes} from '../../records/types.ts';
import {NEWLINE} from '../bytes.ts';
import type {TimePoint} from './marks.ts';

const PROBE_SIZE = 4096;
const LARGEST_READ = 256 * 1024;
/** What one survey reads at most, so that a log opens at once whatever its size. */
const BUDGET = 8 * 1024 * 1024;

/** The times in some whole lines of a stream. */
export type Probe = {readonly from: number; readonly to: number; readonly points: readonly TimePoint[]};

export type PointReader = (bytes: Buffer, offset: number) => TimePoint[];

/** Reads the times at a stream's two ends, and then between them wherever those known so far leave a doubt. */
export class Probes {
	readonly #stream: StreamBytes;
	readonly #readPoints: PointReader;
	#probes: Probe[];
	#budget = BUDGET;

	constructor(stream: StreamBytes, readPoints: PointReader) {
		this.#stream = stream;
		this.#readPoints = readPoints;
		const head = this.#probeAt(0, stream.size);
		this.#probes = head.to < stream.size ? [head, this.#probeBefore(stream.size, head.to)] : [head];
	}

	/** In the order of the lines. */
	get points(): TimePoint[] {
		return this.#probes.flatMap(probe => probe.points);
	}

	/** Probes each unread stretch that `isDoubtful`, and then the stretches on both sides of the probe, and so on. */
	refine(isDoubtful: (before: Probe, after: Probe) => boolean, place?: (probe: Probe, before: Probe) => void): void {
		// A round at a time, so that a budget that runs out has been spent evenly.
		for (let count = 0; count < this.#probes.length; ) {
			count = this.#probes.length;
			this.#probes = this.#probes.flatMap((after, index, probes) => {
				const before = probes[index - 1];
				if (before === undefined || before.to >= after.from || this.#budget <= 0 || !isDoubtful(before, after)) {
					return [after];
				}

				const probe = this.#probeBetween(before.to, after.from);
				place?.(probe, before);
				return [probe, after];
			});
		}
	}

	#probeBetween(from: number, to: number): Probe {
		if (to - from <= 4 * PROBE_SIZE) {
			return {...this.#read(from, to), from, to};
		}

		// Off the middle, lest even steps through a steady log always meet the same time of day.
		return this.#probeAt(from + Math.floor((to - from) * 0.45), to);
	}

	/** Reads more where lines are long, or few have a time. */
	#probeAt(from: number, limit: number): Probe {
		for (let size = PROBE_SIZE; ; size *= 8) {
			const probe = this.#read(from, Math.min(limit, from + size));
			if (probe.points.length > 0 || from + size >= limit || size >= LARGEST_READ) {
				return probe;
			}
		}
	}

	#probeBefore(to: number, limit: number): Probe {
		for (let size = PROBE_SIZE; ; size *= 8) {
			const probe = this.#read(Math.max(limit, to - size), to);
			if (probe.points.length > 0 || to - size <= limit || size >= LARGEST_READ) {
				return probe;
			}
		}
	}

	/** The whole lines in the range. */
	#read(from: number, to: number): Probe {
		// The byte before the range tells whether a line starts with it.
		const base = Math.max(0, from - 1);
		const buffer = Buffer.allocUnsafe(to - base);
		const bytes = buffer.subarray(0, Math.max(0, this.#stream.read(buffer, base)));
		this.#budget -= Math.max(PROBE_SIZE, buffer.length);
		const start = from === 0 ? 0 : bytes.indexOf(NEWLINE) + 1;
		const end = to === this.#stream.size ? bytes.length : bytes.lastIndexOf(NEWLINE) + 1;
		if (start >= end || (from > 0 && start === 0)) {
			return {from, to, points: []};
		}

		return {from: base + start, to: base + end, points: this.#readPoints(bytes.subarray(start, end), base + start)};
	}
}
