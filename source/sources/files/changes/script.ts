import {UsageError} from '../../../support/errors.ts';

export const FILE_VARIABLE = 'LOGVISOR_FILE';
// One word both inside and outside double quotes.
const REFERENCE = `\${${FILE_VARIABLE}+"$${FILE_VARIABLE}"}`;
const pieces = /\\.|'[^']*'|"(?:\\.|[^"\\])*"|{}/gs;

/** The shell script for `--on-change`. Each `{}` becomes a variable, so the shell never parses a file's name. */
export function scriptOf(command: string): string {
	if (command.trim() === '') {
		throw new UsageError(`--on-change needs a command, such as 'yamllint {}'`);
	}

	return command.replace(pieces, (piece: string, at: number) => {
		if (piece.includes('{}') && isProgramText(piece, command.slice(0, at))) {
			throw new UsageError(
				`--on-change: ${piece} would make a file's name part of a program; pass {} as an argument, or use "$${FILE_VARIABLE}"`,
			);
		}

		return piece.replaceAll('{}', () => (piece.startsWith("'") ? `'${REFERENCE}'` : REFERENCE));
	});
}

/** A name that no program takes for an option, a URL or an assignment. */
export function argumentOf(name: string): string {
	return /^\.{0,2}\//.test(name) ? name : `./${name}`;
}

// As in `sh -c 'cat {}'`, where it is the inner shell that would parse the name. `wc -c {}` is none.
function isProgramText(piece: string, before: string): boolean {
	const isInLongerString = !/^["']?{}["']?$/.test(piece);
	return (
		/(?:^|[;&|(])\s*eval\s[^;&|]*$/.test(before) ||
		(isInLongerString && /\s(?:-[a-z]*[ce]|--command|--eval)[\s=]*$/.test(before))
	);
}
