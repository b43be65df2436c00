import fs from 'node:fs';
import path from 'node:path';
import {attempt, causeOf} from '../../support/errors.ts';
import {namesIn} from '../directory-names.ts';
import {isJournalFile} from '../files/finding/not-logs.ts';
import {isNamespace, JOURNAL_DIRECTORIES} from '../journal-paths.ts';
import {outputOf, textOf} from '../pipes/tool.ts';
import {entryOf, type JournalEntry} from './entry.ts';
import {ExportParser, FIELD_NAMES} from './export-format.ts';
import type {JournalTarget} from './target.ts';

export const JOURNAL_REMEDY = 'join the group systemd-journal, or use sudo';

/** Runs journalctl with these arguments, as `outputOf` runs a program. */
export type RunJournalctl = (
	words: readonly string[],
	signal: AbortSignal,
	onWarning?: (text: string) => void,
) => AsyncGenerator<Buffer>;

const SEES_ONLY_OWN = /not seeing messages from|insufficient permissions/;
const NO_FILES = /No journal files were found/;
const DAMAGE = /(?:No data available|Bad message)$/;
const IGNORED_FILE = /(\/.*\.journal~?)\b.*ignoring file/;

/** Options that an old journalctl lacks, and does without, with the words by which it refuses each. */
const NEWER_OPTIONS = [
	{option: '--output-fields', refusal: '--output-fields'}, // systemd 236
	{option: '--boot=all', refusal: 'boot descriptor'}, // 242
	{option: '--namespace', refusal: '--namespace'}, // 245
];

/** Runs `journalctl` on one journal. */
export class Journalctl {
	readonly #target: JournalTarget;
	readonly #signal: AbortSignal;
	readonly #remote: RunJournalctl | undefined;
	readonly #unsupported = new Set<string>();
	#warnings: Promise<string> | undefined;

	constructor(target: JournalTarget, signal: AbortSignal, remote?: RunJournalctl) {
		this.#target = target;
		this.#signal = signal;
		this.#remote = remote;
	}

	async findsNoFiles(): Promise<boolean> {
		return NO_FILES.test(await this.#askForWarnings());
	}

	/** Whether the user may read only their own part of the journal. */
	async seesOnlyOwn(): Promise<boolean> {
		return SEES_ONLY_OWN.test(await this.#askForWarnings());
	}

	/** A sentence about each file that journalctl leaves out, such as a truncated one. */
	async ignoredFiles(): Promise<string[]> {
		const warnings = (await this.#askForWarnings()).split('\n').filter(line => line.includes('ignoring file'));
		if (warnings.length === 0 || this.#remote) {
			return warnings;
		}

		// It names only one file for each kind of damage. The others are those that it has not opened.
		const named = warnings.flatMap(line => IGNORED_FILE.exec(line)?.[1] ?? []);
		const {text: headers} = await textOf(this.#run(['--header'], this.#signal));
		const opened = [...headers.matchAll(/^File path: (.+)$/gim)].map(match => match[1]!);
		const known = new Set([...named, ...opened]);
		const directories = new Set([...known].map(file => path.dirname(file)));
		const files = [...directories].flatMap(directory => namesIn(directory).map(name => path.join(directory, name)));
		const others = files.filter(file => isJournalFile(file) && !known.has(file));
		return [...warnings, ...others.map(file => `Journal file ${file} cannot be read, ignoring file.`)];
	}

	/** None when journalctl fails. Reading then names the cause. */
	async hosts(): Promise<string[]> {
		const {text} = await textOf(this.#run(['--field=_HOSTNAME'], this.#signal));
		return text.split('\n').filter(Boolean);
	}

	/** Yields the entries as they come, a few at a time. */
	async *entries(options: readonly string[], signal = this.#signal): AsyncGenerator<JournalEntry[]> {
		// Choosing the fields can take journalctl longer than writing them all, so it pays only across a network.
		const fields = this.#remote ? [`--output-fields=${FIELD_NAMES.join(',')}`] : [];
		const format = ['--all', '--output=export', ...fields];
		const parser = new ExportParser();
		for await (const bytes of this.#run([...format, ...options, '--', ...this.#target.matches], signal)) {
			const entries = parser.push(bytes.toString('latin1')).map(entryOf);
			if (entries.length > 0) {
				yield entries;
			}
		}
	}

	/** The same, waiting for more. It ends without a fault when a namespace is added, which journalctl would not see. */
	async *follow(options: readonly string[]): AsyncGenerator<JournalEntry[]> {
		const {location} = this.#target;
		// Since systemd 250, following shows one boot unless journals are merged, and up to 253 merging needs `--boot=all`.
		// The system's journal is not merged, since that would add other machines' entries.
		const allBoots = location ? ['--merge', '--boot=all'] : [];
		const restart = new AbortController();
		const watchers = location || this.#remote ? [] : watchNamespaces(() => restart.abort());
		const signal = AbortSignal.any([this.#signal, restart.signal]);
		try {
			yield* this.entries(['--follow', '--lines=all', ...allBoots, ...options], signal);
		} finally {
			for (const watcher of watchers) {
				watcher.close();
			}
		}

		if (!signal.aborted) {
			throw new Error('journalctl ended');
		}
	}

	/** journalctl keeps its warnings to itself when it writes the export format, so it is run once without that. */
	#askForWarnings(): Promise<string> {
		let warnings = '';
		// If it fails, so does the reading, which names the cause.
		this.#warnings ??= textOf(this.#run(['--lines=0'], this.#signal, text => (warnings = text))).then(({fault}) =>
			fault ? '' : warnings,
		);
		return this.#warnings;
	}

	async *#run(
		options: readonly string[],
		signal: AbortSignal,
		onWarning?: (text: string) => void,
	): AsyncGenerator<Buffer> {
		const isSupported = (word: string): boolean => ![...this.#unsupported].some(option => word.startsWith(option));
		const words = ['--no-pager', locationOption(this.#target), ...options].filter(isSupported);
		try {
			yield* this.#remote?.(words, signal, onWarning) ?? outputOf('journalctl', words, signal, onWarning);
		} catch (error) {
			const cause = causeOf(error);
			const refused = NEWER_OPTIONS.find(({refusal}) => cause.includes(refusal))?.option;
			if (refused === undefined || !words.some(word => word.startsWith(refused))) {
				throw explained(error);
			}

			this.#unsupported.add(refused);
			yield* this.#run(options, signal, onWarning);
		}
	}
}

function explained(error: unknown): unknown {
	const cause = causeOf(error);
	if (SEES_ONLY_OWN.test(cause)) {
		return new Error(`permission denied; ${JOURNAL_REMEDY}`);
	}

	return DAMAGE.test(cause) ? new Error(`${cause} (a journal file is truncated or damaged)`) : error;
}

function watchNamespaces(onChange: () => void): fs.FSWatcher[] {
	const watch = (directory: string): fs.FSWatcher =>
		fs.watch(directory, (_, name) => isNamespace(name ?? '') && onChange()).on('error', onChange);
	return JOURNAL_DIRECTORIES.flatMap(directory => attempt(() => watch(directory)) ?? []);
}

function locationOption({location}: JournalTarget): string {
	if (!location) {
		return '--namespace=*';
	}

	if (location.kind === 'directory') {
		return `--directory=${location.path}`;
	}

	// journalctl takes a file's name as a glob.
	return `--file=${location.path.replace(/[*?[\\]/g, '\\$&')}`;
}
