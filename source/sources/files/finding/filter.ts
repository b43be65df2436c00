import path from 'node:path';
import {causeOf, UsageError} from '../../../support/errors.ts';
import type {FileOptions} from '../options.ts';

/** Takes a path from the top of a directory or glob, with `/` between its parts. */
export type Matcher = (relative: string) => boolean;

export type PathFilter = {
	/** Undefined when no flag narrows the choice. */
	readonly includes: Matcher | undefined;
	readonly excludes: Matcher;
};

/** The `--include` and `--exclude` flags. */
export async function createFilter(options: FileOptions): Promise<PathFilter> {
	const {include = [], exclude = [], includeRegex = [], excludeRegex = [], ignoreCase = false} = options;
	const includes = [
		...(await globs('--include', include, {nocase: ignoreCase})),
		...includeRegex.map(source => regex('--include-regex', source, ignoreCase)),
	];
	const excludes = [
		...(await globs('--exclude', exclude, {nocase: ignoreCase, dot: true})),
		...excludeRegex.map(source => regex('--exclude-regex', source, ignoreCase)),
	];
	return {includes: includes.length > 0 ? anyOf(includes) : undefined, excludes: anyOf(excludes)};
}

export async function compileGlob(pattern: string, options: {nocase: boolean; dot?: boolean}): Promise<Matcher> {
	const {default: picomatch} = await import('picomatch');
	// `posix` makes `[!a]` mean what it does in the shell.
	const {source, flags} = picomatch.makeRe(pattern, {...options, posix: true});
	// With `s`, since a name can hold a newline.
	const expression = new RegExp(source, `${flags}s`);
	return relative => expression.test(relative);
}

function globs(
	flag: string,
	patterns: readonly string[],
	options: {nocase: boolean; dot?: boolean},
): Promise<Matcher[]> {
	return Promise.all(
		patterns.map(async written => {
			const pattern = written.replace(/\/+$/, '');
			if (pattern === '') {
				throw new UsageError(`${flag} needs a pattern, such as '*.log'`);
			}

			const matches = await compileGlob(pattern.replace(/^\.?\//, ''), options);
			return pattern.includes('/') ? matches : (relative: string) => matches(path.posix.basename(relative));
		}),
	);
}

function regex(flag: string, source: string, ignoreCase: boolean): Matcher {
	try {
		const expression = new RegExp(source, ignoreCase ? 'i' : '');
		return relative => expression.test(path.posix.basename(relative));
	} catch (error) {
		throw new UsageError(`${flag}: ${causeOf(error)}`);
	}
}

function anyOf(matchers: readonly Matcher[]): Matcher {
	return relative => matchers.some(matches => matches(relative));
}
