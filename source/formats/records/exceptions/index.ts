import type {LogRecord} from '../../../records/types.ts';
import {startOf} from '../../../support/clean.ts';
import {languages, type StackFrame} from './languages.ts';

type Exception = NonNullable<LogRecord['exception']>;

const MOST_LINES = 600;
const LONGEST_LINE = 600;
const LONGEST_NAME = 160;
/** What a stack is said to be of when it names nothing, as those that Go's loggers attach. */
const UNNAMED = 'error';
const typeField = /(?:^|\.)(?:exception|error|err|exc)[._]?(?:type|class|kind|name)$/i;

/** The exception in a record's stack, which may be in the lines under its heading, in that heading, or in a field. */
export function findException(heading: string, {raw, body, fields}: LogRecord): Exception | undefined {
	const typeInField = Object.entries(fields).find(([name, value]) => value !== '' && typeField.test(name))?.[1];
	// The `Error:` of `TIME Error: no pool` has been taken for the level, and is no part of the heading.
	const statedType = typeInField ?? (raw.includes(` Error: ${heading}`) ? 'Error' : undefined);
	const own = readStack([...heading.split(/\r?\n|#012/, MOST_LINES), ...body], statedType);
	if (own) {
		return own;
	}

	for (const value of Object.values(fields)) {
		const found = value.includes('\n') ? readStack(value.split(/\r?\n/), statedType) : undefined;
		if (found) {
			return found;
		}
	}

	return undefined;
}

function readStack(allLines: readonly string[], statedType: string | undefined): Exception | undefined {
	// Python ends with what matters, and all others start with it.
	const kept =
		allLines.length > 2 * MOST_LINES ? [...allLines.slice(0, MOST_LINES), ...allLines.slice(-MOST_LINES)] : allLines;
	const lines = kept.map(text => text.slice(0, LONGEST_LINE).replaceAll('#011', '\t'));
	for (const language of languages) {
		const stack = language(lines);
		if (stack) {
			const type = stack.type ?? statedType ?? UNNAMED;
			return {type: withoutNumbers(type), frame: withoutNumbers(topFrame(stack.frames))};
		}
	}

	return undefined;
}

function topFrame(frames: readonly StackFrame[]): string {
	return (frames.find(({isLibrary}) => !isLibrary) ?? frames[0])?.name ?? '';
}

/** Numbers and hashes in a name, as in `main.3f2a9c.js`, change with each build. */
function withoutNumbers(name: string): string {
	const numbered = /(?<![a-z\d])(?:\d[a-z\d]*|[a-f]+\d[a-f\d]*(?![a-z\d]))/gi;
	return startOf(name.slice(0, LONGEST_LINE).replace(numbered, '*').replace(/\s+/g, ' '), LONGEST_NAME);
}
