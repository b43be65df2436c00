import fs from 'node:fs';
import path from 'node:path';
import {attempt} from '../support/errors.ts';
import {namesIn} from './directory-names.ts';
import {peek} from './files/disk/peek.ts';
import {isJournalFile} from './files/finding/not-logs.ts';

const SIGNATURE = 'LPKSHHRH';
// journald keeps its files in a directory named after the machine's id.
const MACHINE_ID = /^[\da-f]{32}(?:\..+)?$/;
/** A large directory is judged by this many of its entries. */
const MOST_ENTRIES = 256;

export const JOURNAL_DIRECTORIES = ['/run/log/journal', '/var/log/journal'];

/** Whether a path is a journal, a directory with both journal files and others, or neither. */
export function journalContent(name: string): 'journal' | 'mixed' | 'none' {
	try {
		const stats = fs.statSync(name);
		if (!stats.isDirectory()) {
			return stats.isFile() && isJournalFile(name) && hasSignature(name) ? 'journal' : 'none';
		}

		const entries = namesIn(name, MOST_ENTRIES);
		const journals = entries.filter(entry => isJournalEntry(path.join(name, entry)));
		if (journals.length === 0) {
			return 'none';
		}

		return journals.length === entries.length ? 'journal' : 'mixed';
	} catch {
		// The file source says what is wrong with a path.
		return 'none';
	}
}

export function isNamespace(name: string): boolean {
	return MACHINE_ID.test(name) && name.includes('.');
}

/** The journals of namespaces in a directory. journalctl leaves them out unless it is given each by name. */
export function namespacesIn(directory: string): string[] {
	const names = namesIn(directory, MOST_ENTRIES).filter(isNamespace);
	return names.map(name => path.join(directory, name)).filter(journal => journalContent(journal) !== 'none');
}

function isJournalEntry(file: string): boolean {
	const name = path.basename(file);
	return (MACHINE_ID.test(name) || isJournalFile(name)) && journalContent(file) !== 'none';
}

/** A text file may have such a name too. One that cannot be read is left to journalctl to complain of. */
function hasSignature(file: string): boolean {
	const head = attempt(() => peek(file).head.bytes);
	return head?.toString('latin1').startsWith(SIGNATURE) ?? true;
}
