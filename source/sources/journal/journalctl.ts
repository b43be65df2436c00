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
	/** Whether the last run said that there is no journal at all. */
	foundNoFiles = false;
	readonly #target: JournalTarget;
	readonly #signal: AbortSignal;
	readonly #onDenied: () => void;
	#fieldOptions = [`--output-fields=${FIELD_NAMES.join(',')}`];

	/** `onDenied` is called when the user may read only part of the journal, or none of it. */
	constructor(target: JournalTarget, signal: AbortSignal, onDenied: () => void) {
		this.#target = target;
		this.#signal = signal;
		this.#onDenied = onDenied;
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

	async *#run(options: readonly string[]): AsyncGenerator<JournalEntry[]> {
		const {location, matches} = this.#target;
		const words = ['--no-pager', '--all', '--output=export', ...location, ...options, '--', ...matches];
		const parser = new ExportParser();
		const onWarning = (text: string): void => {
			this.foundNoFiles = NO_FILES.test(text);
			if (SEES_ONLY_OWN.test(text)) {
				this.#onDenied();
			}
		};

		for await (const text of outputOf('journalctl', words, this.#signal, onWarning)) {
			const entries = parser.push(text).map(entryOf);
			if (entries.length > 0) {
				yield entries;
			}
		}
	}
}
