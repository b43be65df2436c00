import type {Batch} from '../../records/batch.ts';
import {SECOND} from '../../support/duration.ts';
import type {RuleTime} from '../clock/rule-time.ts';
import {type SampleRecord, sampleOf} from './evidence.ts';
import type {Incident} from './incident.ts';

type Entry = {readonly time: number; readonly isMatch: boolean; readonly sample: SampleRecord};

const MOST_KEPT = 128;
const MOST_COMPARED = 60;
const MOST_OF_A_BATCH = 64;
const SAMPLES_A_SECOND = 2;
const LONGEST_RECORD = 4096;
const GOLDEN_RATIO = 1.618_033_988_75;

/**
 * A small sample of the records around a rule's matches, to compare an incident's records with. It takes a few a second,
 * whatever the rate, and decodes none until a message needs them.
 */
export class OtherRecords {
	readonly #time: RuleTime;
	readonly #isQuiet: () => boolean;
	readonly #entries: Entry[] = [];
	#allowance = MOST_KEPT;
	#lastAdded: number;

	/** Matches are usual records too, but only while `isQuiet` says that the rule has no incident. */
	constructor(time: RuleTime, isQuiet: () => boolean) {
		this.#time = time;
		this.#isQuiet = isQuiet;
		this.#lastAdded = time.now;
	}

	/** `among` limits the sample to the rows that the matches are to be compared with. */
	add(batch: Batch, matches: Uint8Array, among?: Uint8Array): void {
		const {now} = this.#time;
		this.#allowance = Math.min(MOST_KEPT, this.#allowance + ((now - this.#lastAdded) * SAMPLES_A_SECOND) / SECOND);
		this.#lastAdded = now;
		const {start, end} = batch.rows;
		for (const index of spreadRows(batch, batch.count, Math.min(Math.floor(this.#allowance), MOST_OF_A_BATCH))) {
			const isMatch = matches[index] === 1;
			const isWanted = among?.[index] !== 0 && (!isMatch || this.#isQuiet());
			if (isWanted && end[index]! - start[index]! <= LONGEST_RECORD) {
				this.#allowance--;
				this.#entries.push({time: batch.live ? now : -1, isMatch, sample: sampleOf(batch, index, undefined)});
			}
		}

		if (this.#entries.length > MOST_KEPT) {
			this.#entries.splice(0, this.#entries.length - MOST_KEPT);
		}
	}

	/** Those to compare the incident's records with. Earlier matches serve only where all records match, as in a flood. */
	outside({first, opened}: Incident): SampleRecord[] {
		const unmatched = this.#entries.filter(({isMatch}) => !isMatch);
		const chosen = unmatched.length > 0 ? unmatched : this.#entries.filter(({time}) => time < (first + opened) / 2);
		return chosen.slice(-MOST_COMPARED).map(({sample}) => sample);
	}
}

/**
 * Up to `wanted` of the numbers below `count`, one from each equal part. Even steps would always meet the same host, so
 * the place in each part has no period. It goes by the batch, so rules pick the same records and decode them only once.
 */
export function spreadRows({offset, rows}: Batch, count: number, wanted: number): number[] {
	const length = Math.min(count, wanted);
	const seed = Math.imul(offset + rows.start[0]!, 0x85_eb_ca_6b) >>> 0;
	const first = (Math.imul(seed ^ (seed >>> 15), 0x9e_37_79_b1) >>> 0) / 2 ** 32;
	return Array.from({length}, (_, part) => {
		const [from, to] = [Math.floor((part * count) / length), Math.floor(((part + 1) * count) / length)];
		return from + Math.floor(((first + part * GOLDEN_RATIO) % 1) * (to - from));
	});
}
