import type {Query} from '../../query/index.ts';
import type {Batch} from '../../records/batch.ts';
import {UsageError} from '../../support/errors.ts';
import type {printFlags} from '../flags/own.ts';
import type {Stdout} from '../stdout.ts';
import type {FlagValues} from '../types.ts';
import type {RecordPrinter} from './records.ts';

export type ContextSizes = {readonly before: number; readonly after: number};

const MOST_RECORDS = 10_000;

/** How many records to print around each match. Undefined without any of the flags. */
export function contextSizesOf(flags: FlagValues<typeof printFlags> & {filter?: string}): ContextSizes | undefined {
	const {context, beforeContext = context, afterContext = context} = flags;
	if (beforeContext === undefined && afterContext === undefined) {
		return undefined;
	}

	if (!flags.filter?.trim()) {
		throw new UsageError('-C, -A and -B print the records around each match, so they need --filter');
	}

	const sizes = {before: beforeContext ?? 0, after: afterContext ?? 0};
	if (!Object.values(sizes).every(size => Number.isInteger(size) && size >= 0 && size <= MOST_RECORDS)) {
		throw new UsageError(`-C, -A and -B need a whole number from 0 to ${MOST_RECORDS}`);
	}

	return sizes;
}

/** Prints each match with the records around it, as `grep -C` does. It has to be given all records, in order. */
export class ContextPrinter {
	readonly #stdout: Stdout;
	readonly #printer: RecordPrinter;
	readonly #query: Query;
	readonly #sizes: ContextSizes;
	/** What stands between matches whose surroundings do not touch. */
	readonly #separator: string;
	/** The last records of earlier batches that were not printed, formatted while their bytes were there. */
	#held: string[] = [];
	/** How many records have gone unprinted since the last printed one. */
	#skipped = 0;
	#afterLeft = 0;
	#hasPrinted = false;

	constructor(stdout: Stdout, printer: RecordPrinter, query: Query, sizes: ContextSizes, separator: string) {
		this.#stdout = stdout;
		this.#printer = printer;
		this.#query = query;
		this.#sizes = sizes;
		this.#separator = separator;
	}

	/** Whether the last record that it was given has been printed. */
	get printedLast(): boolean {
		return this.#hasPrinted && this.#skipped === 0;
	}

	print(batch: Batch): void {
		const matches = this.#query.select(batch);
		for (let index = 0; index < batch.count; index++) {
			if (matches[index] !== 0) {
				this.#printBefore(batch, index);
				this.#stdout.write(this.#printer.format(batch, index));
				this.#afterLeft = this.#sizes.after;
			} else if (this.#afterLeft > 0) {
				this.#stdout.write(this.#printer.format(batch, index, {context: true}));
				this.#afterLeft--;
			} else {
				this.#skipped++;
			}
		}

		this.#held = this.#skippedBefore(batch, batch.count);
	}

	#printBefore(batch: Batch, index: number): void {
		if (this.#hasPrinted && this.#skipped > this.#sizes.before) {
			this.#stdout.write(this.#separator);
		}

		for (const text of this.#skippedBefore(batch, index)) {
			this.#stdout.write(text);
		}

		this.#skipped = 0;
		this.#hasPrinted = true;
	}

	/** The unprinted records that would be context to a match at this row. */
	#skippedBefore(batch: Batch, index: number): string[] {
		const wanted = Math.min(this.#skipped, this.#sizes.before);
		const texts = this.#held.slice(this.#held.length - Math.max(0, wanted - index));
		for (let row = Math.max(0, index - wanted); row < index; row++) {
			texts.push(this.#printer.format(batch, row, {context: true}));
		}

		return texts;
	}
}
