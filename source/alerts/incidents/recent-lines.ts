import {
	isCrash,
	isOperation,
	isRelayedFailure,
	isRelease,
	OPERATION_HINT,
} from '../../analysis/explain/origins/words.ts';
import {highest, placeOf} from '../../analysis/explain/statistics.ts';
import type {Batch} from '../../records/batch.ts';
import {DEBUG, ERROR, TRACE} from '../../records/levels.ts';
import {cleanLine} from '../../support/clean.ts';
import {formatDuration, MINUTE, SECOND} from '../../support/duration.ts';
import {RecentMap} from '../../support/recent-map.ts';
import {type AlertOrigin, excerpt} from '../message.ts';

/** The latest run of one message in one source: its first line, when that came, and how many followed. */
type Run = {
	readonly source: string;
	readonly text: string;
	readonly isError: boolean;
	readonly start: number;
	readonly last: number;
	readonly count: number;
};

const BYTES_A_SECOND = 128 * 1024;
const MOST_BYTES_AT_ONCE = 4 * BYTES_A_SECOND;
const MOST_ROWS_OF_A_BATCH = 100;
const MOST_RUNS = 500;
const MOST_SOURCES = 2000;
const LINE_LIMIT = 200;
const MOST_OF_A_RARE_LINE = 3;
const MOST_ORIGINS = 2;
/** A message that comes back sooner than this goes on with its run, and so is nothing new. */
const PAUSE = 10 * MINUTE;
const LONGEST_LEAD = {operation: 10 * MINUTE, error: MINUTE};
/** At first every error is new. */
const LEARNING_TIME = 20 * SECOND;

/** Remembers the lines that may turn out to be where an alert started: deploys, stops and the like, and new errors. */
export class RecentLines {
	/** The one that was last heard of comes last. */
	readonly #runs = new RecentMap<string, Run>(MOST_RUNS);
	readonly #allowances = new Map<string, {bytes: number; time: number}>();
	#firstSource: string | undefined;
	#hasSeveralSources = false;
	#since = Number.POSITIVE_INFINITY;

	/** For records that arrive now. A flood is looked at only in part, so it does not hide the one line of a quiet source. */
	addLive(batch: Batch, now: number): void {
		const allowance = this.#allowances.get(batch.source) ?? {bytes: MOST_BYTES_AT_ONCE, time: now};
		allowance.bytes = Math.min(
			MOST_BYTES_AT_ONCE,
			allowance.bytes + (Math.max(0, now - allowance.time) * BYTES_A_SECOND) / SECOND,
		);
		allowance.time = now;
		if (this.#allowances.size >= MOST_SOURCES) {
			this.#allowances.clear();
		}

		this.#allowances.set(batch.source, allowance);
		if (allowance.bytes > 0 && batch.count > 0) {
			allowance.bytes -= batch.rows.end[batch.count - 1]! - batch.rows.start[0]!;
			this.#add(batch, () => now);
		}
	}

	/** For records that count at the times that they state. */
	addDated(batch: Batch, now: number): void {
		this.#add(batch, row => batch.rows.time[row] || now);
	}

	/** The likeliest first, each from another source. */
	originsOf(since: number, now: number): AlertOrigin[] {
		const weighed = [...this.#runs.values()].map(run => ({run, weight: this.#weightOf(run, since, now)}));
		const ranked = highest(weighed, weighed.length, ({weight}) => weight).filter(({weight}) => weight > 0);
		const distinct = ranked.filter(
			({run}, place) => ranked.findIndex(other => other.run.source === run.source) === place,
		);
		return distinct.slice(0, MOST_ORIGINS).map(({run}) => {
			const lead = since - run.start;
			const when = lead >= SECOND ? `${formatDuration(lead)} before` : 'at the start';
			return {source: cleanLine(excerpt(run.source, LINE_LIMIT)), text: `${cleanLine(run.text)} (${when})`};
		});
	}

	#weightOf({text, isError, start, count}: Run, since: number, now: number): number {
		const lead = since - start;
		if (!isError) {
			const isRareAndRecent = count <= MOST_OF_A_RARE_LINE && lead >= -SECOND && lead <= LONGEST_LEAD.operation;
			// In steps, so that of the lines of one moment the first wins: it says what was done.
			const nearness = 1 / (1 + Math.floor(Math.max(0, lead) / (10 * SECOND)) / 12);
			return isRareAndRecent ? (isRelease(text) ? 8 : 6) * nearness : 0;
		}

		const isNew = start - this.#since >= LEARNING_TIME && start <= now && Math.abs(lead) <= LONGEST_LEAD.error;
		// With one source, the alert's own groups say as much.
		if (!isNew || !this.#hasSeveralSources) {
			return 0;
		}

		return isCrash(text) ? 9 : (isRelayedFailure(text) ? 2 : 4) + lead / LONGEST_LEAD.error;
	}

	#add(batch: Batch, timeOf: (row: number) => number): void {
		const rows = candidateRows(batch);
		this.#firstSource ??= batch.source;
		this.#hasSeveralSources ||= batch.source !== this.#firstSource;
		this.#since = Math.min(this.#since, batch.count > 0 ? timeOf(0) : this.#since);
		if (rows.length === 0) {
			return;
		}

		const mask = new Uint8Array(batch.count);
		for (const row of rows) {
			mask[row] = 1;
		}

		const chosen = batch.where(mask);
		const templates = chosen.column('@template');
		for (const [index, row] of rows.entries()) {
			const isError = batch.rows.level[row]! <= ERROR;
			const template = templates.text(index) ?? '';
			if (!isError && !isOperation(template)) {
				continue;
			}

			const time = timeOf(row);
			const key = `${batch.source}\n${template}`;
			const known = this.#runs.get(key);
			const goesOn = known !== undefined && time - known.last < PAUSE;
			const count = goesOn ? known.count + 1 : 1;
			// A run of errors keeps its first line. Of two deploys, the later one matters.
			const keepsLine = goesOn && (isError || count > MOST_OF_A_RARE_LINE);
			const line = keepsLine ? known : {source: batch.source, text: lineOf(chosen, index), isError, start: time};
			this.#runs.set(key, {...line, last: time, count});
		}
	}
}

/** The rows that hint at an operation, and the errors, in order. A request is neither. */
function candidateRows({bytes, rows, count}: Batch): number[] {
	const {start, end, level, status} = rows;
	const isMessage = (row: number): boolean => status[row] === 0 && level[row] !== DEBUG && level[row] !== TRACE;
	const errors: number[] = [];
	let hasOthers = false;
	for (let row = 0; row < count; row++) {
		if (isMessage(row) && level[row]! <= ERROR) {
			errors.push(row);
		} else {
			hasOthers ||= isMessage(row);
		}
	}

	const found = new Set<number>();
	const text = hasOthers ? bytes.toString('latin1', start[0], end[count - 1]) : '';
	for (const {index} of text.matchAll(OPERATION_HINT)) {
		const row = placeOf(start.subarray(0, count), start[0]! + index + 1) - 1;
		if (isMessage(row) && found.add(row).size >= MOST_ROWS_OF_A_BATCH) {
			break;
		}
	}

	return [...new Set([...found, ...errors.slice(0, MOST_ROWS_OF_A_BATCH)])].sort((a, b) => a - b);
}

function lineOf(batch: Batch, row: number): string {
	const [message = ''] = (batch.value(row, 'message') ?? '').split('\n', 1);
	const reason = batch.value(row, '@exception_message');
	return excerpt(reason === undefined || message.includes(reason) ? message : `${message}: ${reason}`, LINE_LIMIT);
}
