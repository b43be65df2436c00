import {UsageError} from '../../../support/errors.ts';

export const FILE_VARIABLE = 'LOGVISOR_FILE';
// One word both inside and outside double quotes.
const REFERENCE = `\${${FILE_VARIABLE}+"$${FILE_VARIABLE}"}`;
const pieces = /\\.|'[^']*'|"(?:\\.|[^"\\])*"|{}/gs;
const takesProgram = /(?:\s-[a-z]*[ce]|\s--(?:command|eval)|\beval)[\s=]*$/;

/** The shell script for `--on-change`. Each `{}` becomes a variable, so the shell never parses a file's name. */
export function scriptOf(command: string): string {
	if (command.trim() === '') {
		throw new UsageError(`--on-change needs a command, such as 'yamllint {}'`);
	}

	return command.replace(pieces, (piece: string, at: number) => {
		if (piece.includes('{}') && takesProgram.test(command.slice(0, at)) && !/^["']?{}["']?$/.test(piece)) {
			throw new UsageError(
				`--on-change: {} in ${piece} would make a file's name part of a program; pass it after the quotes, or use $${FILE_VARIABLE}`,
			);
		}

		return piece.replaceAll('{}', () => (piece.startsWith("'") ? `'${REFERENCE}'` : REFERENCE));
	});
}

/** A name that no program takes for an option, a URL or an assignment. */
export function argumentOf(name: string): string {
	return /^\.{0,2}\//.test(name) ? name : `./${name}`;
}
