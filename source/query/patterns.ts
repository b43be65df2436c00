import type {RE2JS} from 're2js';
import {requireRe2js} from '../support/bundle.ts';
import {causeOf, UsageError} from '../support/errors.ts';
import {Automaton} from './search/automaton.ts';
import {requiredLiterals} from './search/literals.ts';
import {isAnchored, type RegexProgram} from './search/program.ts';

/** Finds text, in time that is linear in its length. */
export type Pattern = {
	test(text: string): boolean;
	/** Where it matches, as start and end, for highlighting. */
	spans(text: string): [number, number][];
	/** As `test`, without making a string. Undefined where it cannot tell. */
	testBytes?(bytes: Buffer, start: number, end: number): boolean | undefined;
	/** Texts in ASCII, one of which is in every match if case is ignored. */
	readonly literals?: readonly string[] | undefined;
	/** Whether a match depends on where the text starts or ends. */
	readonly anchored?: boolean;
};

// Matching costs the text's length times the program's size at worst.
const PROGRAM_LIMIT = 600;
const MOST_SPANS = 200;

/** Text matches ignore case unless the term has a capital. */
export function ignoresCase(text: string): boolean {
	return text === text.toLowerCase();
}

/** As `RegExp.escape`, which Node 20 lacks. */
export function escapeRegex(text: string): string {
	return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

export function literalPattern(text: string): Pattern {
	const regex = new RegExp(escapeRegex(text), ignoresCase(text) ? 'gi' : 'g');
	return {
		test: subject => subject.search(regex) >= 0,
		spans: subject =>
			[...subject.matchAll(regex)].slice(0, MOST_SPANS).map(({index, 0: match}) => [index, index + match.length]),
	};
}

/** Compiles for RE2, which never backtracks. Throws a `UsageError` that says what is wrong with the pattern. */
export function compileLinearRegex(source: string, ignoreCase: boolean): RE2JS {
	if (/(?<!\\)(?:\\\\)*(?:\(\?<?[=!]|\\[1-9]|\\k<)/.test(source)) {
		throw new UsageError('look-around and back-references are not supported, since they can take for ever');
	}

	const {RE2JS} = requireRe2js();
	let regex: RE2JS;
	try {
		regex = RE2JS.compile(source, RE2JS.MULTILINE | (ignoreCase ? RE2JS.CASE_INSENSITIVE : 0));
	} catch (error) {
		throw new UsageError(causeOf(error).replace('error parsing regexp', 'wrong regex'));
	}

	if (regex.programSize() > PROGRAM_LIMIT) {
		throw new UsageError('this regex is too large; shorten it or its repeat counts');
	}

	return regex;
}

/** Throws a `UsageError` that says what is wrong with the pattern. */
export function regexPattern(source: string, forceIgnoreCase: boolean): Pattern {
	const ignoreCase = forceIgnoreCase || ignoresCase(source.replace(/\\[pP]\{\w*\}|\\.|\(\?P/g, ''));
	const regex = compileLinearRegex(source, ignoreCase);
	const program: RegexProgram = regex.re2().prog;
	const automaton = new Automaton(program);
	return {
		test: subject => regex.test(subject),
		testBytes: (bytes, start, end) => automaton.test(bytes, start, end),
		literals: requiredLiterals(program),
		anchored: isAnchored(program),
		spans(subject) {
			const spans: [number, number][] = [];
			const matcher = regex.matcher(subject);
			while (spans.length < MOST_SPANS && matcher.find()) {
				spans.push([matcher.start(), matcher.end()]);
			}

			return spans;
		},
	};
}

/** Whether the whole of `text` is these parts in order, with anything between them. */
export function matchesGlob(parts: readonly string[], text: string): boolean {
	if (parts.length === 1) {
		return text === parts[0];
	}

	let at = text.startsWith(parts[0]!) ? parts[0]!.length : -1;
	for (let index = 1; at >= 0 && index < parts.length - 1; index++) {
		const found = text.indexOf(parts[index]!, at);
		at = found < 0 ? -1 : found + parts[index]!.length;
	}

	return at >= 0 && text.length - parts.at(-1)!.length >= at && text.endsWith(parts.at(-1)!);
}
