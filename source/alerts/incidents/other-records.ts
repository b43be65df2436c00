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
let offset = 0;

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
		for (const index of spreadRows(batch.count, Math.min(Math.floor(this.#allowance), MOST_OF_A_BATCH))) {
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

/** Up to `wanted` of the numbers below `count`, one from each equal part. Even steps would always meet the same host. */
export function spreadRows(count: number, wanted: number): number[] {
	const length = Math.min(count, wanted);
	return Array.from({length}, (_, part) => {
		const [from, to] = [Math.floor((part * count) / length), Math.floor(((part + 1) * count) / length)];
		return from + Math.floor(nextOffset() * (to - from));
	});
}

/** From 0 to 1, in an order that has no period, and is the same in every replay. */
function nextOffset(): number {
	offset = (offset + GOLDEN_RATIO) % 1;
	return offset;
}
