import {causeOf} from '../../support/errors.ts';
import {outputOf} from '../pipes/tool.ts';
import {entryOf, FIELD_NAMES, type JournalEntry} from './entry.ts';
import {ExportParser} from './export-format.ts';
import type {JournalTarget} from './target.ts';

export const JOURNAL_REMEDY = 'join the group systemd-journal, or use sudo';

const SEES_ONLY_OWN = /not seeing messages from|insufficient permissions/;
const NO_FILES = /No journal files were found/;

/** Runs the system's `journalctl` on one journal. */
export class Journalctl {
	readonly #target: JournalTarget;
	readonly #signal: AbortSignal;
	#fieldOptions = [`--output-fields=${FIELD_NAMES.join(',')}`];
	#warnings: Promise<string> | undefined;

	constructor(target: JournalTarget, signal: AbortSignal) {
		this.#target = target;
		this.#signal = signal;
	}

	async findsNoFiles(): Promise<boolean> {
		return NO_FILES.test(await this.#askForWarnings());
	}

	/** Whether the user may read only their own part of the journal. */
	async seesOnlyOwn(): Promise<boolean> {
		return process.getuid?.() !== 0 && SEES_ONLY_OWN.test(await this.#askForWarnings());
	}

	/** Yields the entries as they come, a few at a time. */
	async *entries(options: readonly string[]): AsyncGenerator<JournalEntry[]> {
		const fieldOptions = this.#fieldOptions;
		try {
			yield* this.#run([...fieldOptions, ...options]);
		} catch (error) {
			const cause = causeOf(error);
			// The option came with systemd 236.
			if (fieldOptions.length > 0 && cause.includes('--output-fields')) {
				this.#fieldOptions = [];
				yield* this.#run(options);
			} else {
				throw SEES_ONLY_OWN.test(cause) ? new Error(`permission denied; ${JOURNAL_REMEDY}`) : error;
			}
		}
	}

	/** journalctl keeps its warnings to itself when it writes the export format, so it is run once without that. */
	#askForWarnings(): Promise<string> {
		const ask = async (): Promise<string> => {
			let warnings = '';
			const words = ['--no-pager', '--lines=0', ...this.#target.location];
			const output = outputOf('journalctl', words, this.#signal, text => {
				warnings = text;
			});
			while (!(await output.next()).done) {
				// It says "-- No entries --".
			}

			return warnings;
		};

		// If it fails, so does the reading, which names the cause.
		this.#warnings ??= ask().catch(() => '');
		return this.#warnings;
	}

	async *#run(options: readonly string[]): AsyncGenerator<JournalEntry[]> {
		const {location, matches} = this.#target;
		const words = ['--no-pager', '--all', '--output=export', ...location, ...options, '--', ...matches];
		const parser = new ExportParser();
		for await (const text of outputOf('journalctl', words, this.#signal)) {
			const entries = parser.push(text).map(entryOf);
			if (entries.length > 0) {
				yield entries;
			}
		}
	}
}
