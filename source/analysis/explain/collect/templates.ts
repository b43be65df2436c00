import {exceptionOf} from '../../../formats/records/exceptions/cache.ts';
import {templateOf, tokenize} from '../../../formats/templates/tokens.ts';
import {MESSAGE_LIMIT} from '../../../formats/templates/words.ts';
import {columnOf} from '../../../query/values.ts';
import type {Batch} from '../../../records/batch.ts';
import {Dictionary} from '../../../records/columns/dictionary.ts';
import {NONE, WARN} from '../../../records/levels.ts';
import {OWN_MESSAGE, STACKED} from '../../../records/rows.ts';
import {startOf} from '../../../support/clean.ts';
import {shareKept} from './hashing.ts';
import type {RowTraits} from './sample.ts';

/** The records of one message template and exception. All is exact but `times`, which is a sample once it is thinned. */
export type TemplateHistory = {
	readonly template: string;
	/** The template with the names that have been the same in each message that was looked at. */
	label: string | undefined;
	readonly exception: string | undefined;
	/** The most severe level that it has had. */
	level: number;
	count: number;
	marked: number;
	first: number;
	last: number;
	/** Its first few messages as they were written. */
	readonly examples: {readonly time: number; readonly text: string}[];
	times: number[];
	lots: number[];
	thinnings: number;
};

export type SavedTemplates = {readonly histories: TemplateHistory[]; readonly leftOut: number};

const MOST_EXAMPLES = 4;
const LONGEST_EXAMPLE = 160;
const MOST_TIMES = 96;
const MOST_TEMPLATES = 12_000;
// The rest is kept for warnings and errors, so that chatter cannot crowd them out.
const MOST_ROUTINE_TEMPLATES = 8000;
const LONGEST_TEMPLATE = 400;
const IDS_AT_ONCE = 30_000;

/** When each message occurred. It sees every record, since a sample would miss the one line that tells of a deploy. */
export class TemplateHistories {
	readonly byKey = new Map<string, TemplateHistory>();
	/** Records whose template found no room. */
	leftOut = 0;
	/** A cache from a template's bytes to its history, so that no string is made for a record. */
	readonly #dictionary = new Dictionary(2 * IDS_AT_ONCE, 16 * 1024 * 1024);
	#byId: (TemplateHistory | undefined)[] = [];

	add(batch: Batch, {lots, marked}: RowTraits): void {
		const {status, flags, level, time} = batch.rows;
		// A request's route and status are fields, and are looked at as such.
		const hasMessage = (row: number): boolean => status[row] === 0 || (flags[row]! & OWN_MESSAGE) !== 0;
		if (!marked.some((_, row) => hasMessage(row))) {
			return;
		}

		if (this.#dictionary.size > IDS_AT_ONCE) {
			this.#dictionary.clear();
			this.#byId = [];
		}

		const templates = columnOf(batch, '@template');
		const ids = this.#dictionary.ids(templates);
		for (let row = 0; row < batch.count; row++) {
			if (!hasMessage(row) || !templates.has(row)) {
				continue;
			}

			const exception = flags[row]! & STACKED ? exceptionOf(batch, row)?.type : undefined;
			const isCached = exception === undefined && ids[row]! >= 0;
			let history = isCached ? this.#byId[ids[row]!] : undefined;
			if (!history) {
				history = this.#historyOf(templates.text(row)!, exception, level[row]!);
				if (isCached) {
					this.#byId[ids[row]!] = history;
				}
			}

			if (history) {
				count(history, level[row]!, marked[row]!, time[row]!, lots[row]!);
				if (history.count <= MOST_EXAMPLES) {
					history.examples.push({time: time[row]!, text: startOf(firstLineOf(batch, row), LONGEST_EXAMPLE)});
				}

				// A few messages are enough to show that a name varies.
				if (history.label !== history.template && (history.count & (history.count - 1)) === 0) {
					mergeLabel(history, labelOf(batch, row));
				}
			} else {
				this.leftOut++;
			}
		}
	}

	save(): SavedTemplates {
		return {histories: [...this.byKey.values()], leftOut: this.leftOut};
	}

	merge({histories, leftOut}: SavedTemplates): void {
		this.leftOut += leftOut;
		for (const added of histories) {
			const history = this.#historyOf(added.template, added.exception, added.level);
			if (!history) {
				this.leftOut += added.count;
				continue;
			}

			mergeLabel(history, added.label);
			history.level = Math.min(history.level, added.level);
			history.count += added.count;
			history.marked += added.marked;
			history.first = Math.min(history.first, added.first);
			history.last = Math.max(history.last, added.last);
			history.examples.push(...added.examples.slice(0, Math.max(0, 2 * MOST_EXAMPLES - history.examples.length)));
			history.times.push(...added.times);
			history.lots.push(...added.lots);
			thin(history, Math.max(history.thinnings, added.thinnings));
		}
	}

	#historyOf(template: string, exception: string | undefined, level: number): TemplateHistory | undefined {
		const key = `${template.slice(0, LONGEST_TEMPLATE)}\n${exception ?? ''}`;
		const hasRoom = this.byKey.size < (level <= WARN ? MOST_TEMPLATES : MOST_ROUTINE_TEMPLATES);
		if (hasRoom && !this.byKey.has(key)) {
			const never = {first: Number.POSITIVE_INFINITY, last: Number.NEGATIVE_INFINITY};
			this.byKey.set(key, {
				template,
				label: undefined,
				exception,
				level: NONE,
				count: 0,
				marked: 0,
				...never,
				examples: [],
				times: [],
				lots: [],
				thinnings: 0,
			});
		}

		return this.byKey.get(key);
	}
}

const limits = Array.from({length: 64}, (_, thinnings) => shareKept(thinnings));

function count(history: TemplateHistory, level: number, marked: number, time: number, lot: number): void {
	history.level = Math.min(history.level, level);
	history.count++;
	history.marked += marked;
	if (Number.isNaN(time)) {
		return;
	}

	history.first = Math.min(history.first, time);
	history.last = Math.max(history.last, time);
	if (lot < limits[history.thinnings]!) {
		history.times.push(time);
		history.lots.push(lot);
		if (history.times.length > MOST_TIMES) {
			thin(history, history.thinnings + 1);
		}
	}
}

function firstLineOf(batch: Batch, row: number): string {
	return batch.value(row, 'message')?.split('\n', 1)[0] ?? '';
}

function labelOf(batch: Batch, row: number): string {
	const message = Buffer.from(firstLineOf(batch, row));
	return templateOf(tokenize(message, 0, Math.min(message.length, MESSAGE_LIMIT)));
}

function mergeLabel(history: TemplateHistory, label: string | undefined): void {
	history.label = (history.label ?? label) === label ? label : history.template;
}

function thin(history: TemplateHistory, thinnings: number): void {
	const isKept = (_: number, index: number): boolean => history.lots[index]! < shareKept(thinnings);
	history.times = history.times.filter(isKept);
	history.lots = history.lots.filter(isKept);
	history.thinnings = thinnings;
	if (history.times.length > MOST_TIMES) {
		thin(history, thinnings + 1);
	}
}
