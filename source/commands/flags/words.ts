import {spelling} from '../arguments.ts';
import type {SessionFlags} from '../session.ts';

const readingNames = [
	'config',
	'format',
	'tz',
	'displayTz',
	'dateOrder',
	'statedLevels',
	'encoding',
	'extract',
] as const;
const fileNames = [
	'poll',
	'rotated',
	'depth',
	'include',
	'exclude',
	'includeRegex',
	'excludeRegex',
	'ignoreCase',
] as const;
const streamNames = ['exec', 'connect', 'sshConfig', 'selector', 'kubeContext'] as const;

/** The flags that another command needs to read the same records from the same sources. */
export function readingWords(flags: SessionFlags): string[] {
	return [...readingNames, ...fileNames, ...streamNames].flatMap(name => {
		const flag = spelling(name);
		const values = [flags[name] ?? []].flat().filter(value => value !== false);
		return values.map(value => (value === true ? flag : `${flag}=${value}`));
	});
}
