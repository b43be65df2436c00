import type {RE2JS} from 're2js';
import type {Groups} from '../groups.ts';

// Matching costs the line's length times the program's size at worst.
const PROGRAM_LIMIT = 2000;
const MATCHED_LIMIT = 16 * 1024;

let engine: typeof RE2JS | undefined;

/** RE2 never backtracks, so no pattern can freeze the program. It is loaded only when there is a regex to run. */
export async function loadRegexEngine(): Promise<void> {
	engine ??= (await import('re2js')).RE2JS;
}

/** A search that gives the named groups of the first match. Throws an error that says what is wrong with the pattern. */
export function compileSearch(source: string): (text: string) => Groups | undefined {
	const regex = compile(source);
	const names = Object.keys(regex.namedGroups());
	return text => {
		const matcher = regex.matcher(text);
		return matcher.find() ? Object.fromEntries(names.map(name => [name, matcher.group(name) ?? undefined])) : undefined;
	};
}

/** As `compileSearch`, for a format: what follows the match is the message, unless a group is. */
export function compileRegex(source: string): (text: string) => Groups | undefined {
	const regex = compile(source);
	const names = Object.keys(regex.namedGroups());
	if (names.length === 0) {
		throw new Error('has no named group, such as (?<time>…), (?<level>…) or (?<message>…)');
	}

	return text => {
		const seen = text.slice(0, MATCHED_LIMIT);
		const matcher = regex.matcher(seen);
		if (!matcher.find()) {
			return undefined;
		}

		// A group that runs to the end of what was matched runs to the end of the line.
		const value = (name: string): string | undefined =>
			matcher.end(name) === seen.length ? text.slice(matcher.start(name)) : (matcher.group(name) ?? undefined);
		const groups: Record<string, string | undefined> = Object.fromEntries(names.map(name => [name, value(name)]));
		const rest = text.slice(matcher.end());
		return 'message' in groups || 'msg' in groups || 'status' in groups || rest.trim() === ''
			? groups
			: {...groups, message: rest};
	};
}

function compile(source: string): RE2JS {
	if (engine === undefined) {
		throw new Error('prepareReaders has to run before a reader is made');
	}

	if (/(?<!\\)(?:\\\\)*(?:\(\?<?[=!]|\\[1-9]|\\k<)/.test(source)) {
		throw new Error('look-around and back-references are not supported, since they can take for ever');
	}

	const regex = engine.compile(source);
	if (regex.programSize() > PROGRAM_LIMIT) {
		throw new Error('is too large; shorten it or its repeat counts');
	}

	return regex;
}
