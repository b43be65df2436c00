import {isUtf8} from 'node:buffer';
import {posix} from 'node:path';
import {formatCount} from '../../../support/numbers.ts';
import {shellQuote} from '../../../support/shell.ts';
import {withoutCompression} from '../../decoding/compressions.ts';
import {isPlainlyOld, isScratchName, rotatedFromAny} from '../../files/disk/rotated-names.ts';
import {isContainerMetadata} from '../../files/finding/container-names.ts';
import {isJournalFile, isNoLog} from '../../files/finding/not-logs.ts';
import type {Root} from '../../files/finding/root.ts';
import {MOST_ENTRIES} from '../connection/functions.ts';
import type {RemoteShell} from '../connection/shell.ts';
import type {RemoteHost} from '../host.ts';

const MOST_DIRECTORIES = 1000;
/** Is part of the cause wherever a limit leaves something out. */
export const PAST_LIMIT = 'after the first';

/** `f` is a file, `d` a directory, a capital a symlink to one, and `o` anything else. */
type Entry = {readonly kind: string; readonly name: string; readonly isUtf8: boolean};

/** One search under a remote directory or glob, by the rules for local ones. */
export class RemoteSearch {
	/** The paths of the logs. Symlinks come last, so that a file is read under its own name. */
	logs: string[] = [];
	readonly directories: string[] = [];
	/** The paths of old rotations, which are no logs of their own. */
	readonly rotations: string[] = [];
	/** By path, why something is left out. */
	readonly skipped = new Map<string, string>();
	/** Why the top directory cannot be listed. */
	fault: string | undefined;
	readonly #shell: RemoteShell;
	readonly #root: Root;
	readonly #host: RemoteHost;
	readonly #isWholeMachine: boolean;
	readonly #links: string[] = [];

	constructor(shell: RemoteShell, root: Root, host: RemoteHost, isWholeMachine: boolean) {
		this.#shell = shell;
		this.#root = root;
		this.#host = host;
		this.#isWholeMachine = isWholeMachine;
	}

	async run(): Promise<this> {
		await this.#searchIn('');
		this.logs = [...this.logs.sort(), ...this.#links.sort()];
		this.directories.sort();
		return this;
	}

	async #searchIn(relative: string): Promise<void> {
		const directory = this.#pathOf(relative);
		if (this.directories.length >= MOST_DIRECTORIES) {
			this.skipped.set(this.#pathOf(''), `the directories ${PAST_LIMIT} ${formatCount(MOST_DIRECTORIES)}`);
			return;
		}

		this.directories.push(directory);
		const answer =
			(await this.#shell.ask(`list_directory ${shellQuote(directory)}`)) ?? Buffer.from('!cannot be listed');
		if (answer.indexOf('!') === 0) {
			const cause = answer.toString('utf8', 1).toLowerCase();
			if (relative === '') {
				this.fault = cause;
			} else if (!cause.startsWith('no such file')) {
				this.skipped.set(directory, cause);
			}

			return;
		}

		const entries = entriesOf(answer);
		if (entries.length >= MOST_ENTRIES) {
			this.skipped.set(directory, `its entries ${PAST_LIMIT} ${formatCount(MOST_ENTRIES)}`);
		}

		const names = new Set(entries.map(({name}) => name));
		await Promise.all(entries.map(entry => this.#take(entry, relative, names)));
	}

	async #take(entry: Entry, parent: string, names: ReadonlySet<string>): Promise<void> {
		const {kind, name} = entry;
		const root = this.#root;
		const relative = posix.join(parent, name);
		const path = this.#pathOf(relative);
		const isDirectory = kind === 'd' || kind === 'D';
		const isMeant = !root.excludes(relative) && (isDirectory ? root.enters(relative) : root.selects(relative));
		const isOtherThanLog = this.#isWholeMachine && (isDirectory ? name === 'journal' : isNoLog(name));
		if (!isMeant || isOtherThanLog || isContainerMetadata(path)) {
			return;
		}

		if (!entry.isUtf8) {
			this.skipped.set(path, 'its name is not valid UTF-8');
		} else if (kind === 'o') {
			this.skipped.set(path, 'not a regular file');
		} else if (kind === 'D' && !root.followsLink(relative)) {
			this.skipped.set(path, 'a symlink to a directory; name it to read it');
		} else if (isDirectory) {
			await this.#searchIn(relative);
		} else if (isJournalFile(name)) {
			this.skipped.set(this.#pathOf(parent), "its .journal files; name that machine's /journal: to read its journal");
		} else {
			this.#takeFile(entry, parent, names);
		}
	}

	#takeFile({kind, name}: Entry, parent: string, names: ReadonlySet<string>): void {
		const root = this.#root;
		const {paths, options} = this.#host;
		const beside = (other: string): string => posix.join(parent, other);
		const exists = (other: string): boolean => names.has(other) || paths.has(this.#pathOf(beside(other)));
		const logs = rotatedFromAny(name).filter(log => isPlainlyOld(name) || exists(log));
		// While a file is being compressed, it is there twice.
		const plain = withoutCompression(name);
		const isBeingCompressed = plain !== name && names.has(plain) && root.selects(beside(plain));
		if (isScratchName(name, exists) || isBeingCompressed || logs.some(log => root.excludes(beside(log)))) {
			return;
		}

		// A pattern that takes a rotation and not its log, as `*.gz` does, asks for old files.
		const selectedLogs = logs.filter(log => !isPlainlyOld(log) && root.selects(beside(log)));
		const isOwnSource = options.rotated ? !selectedLogs.some(exists) : selectedLogs.length === 0;
		const path = this.#pathOf(beside(name));
		if (!isOwnSource) {
			this.rotations.push(path);
		} else if (kind === 'F') {
			this.#links.push(path);
		} else {
			this.logs.push(path);
		}
	}

	/** Not `posix.join`, which would drop the `./` of a path in the home directory. */
	#pathOf(relative: string): string {
		const {base} = this.#root;
		return relative === '' ? base : `${base.replace(/\/+$/, '')}/${relative}`;
	}
}

function entriesOf(answer: Buffer): Entry[] {
	const rows = answer.toString('latin1').split('\0').slice(0, -1);
	return rows.map(row => {
		const name = Buffer.from(row.slice(1), 'latin1');
		return {kind: row[0]!, name: name.toString(), isUtf8: isUtf8(name)};
	});
}
