import type * as z from 'zod';

export type Problem = {readonly path: readonly PropertyKey[]; readonly cause: string};

const typeNames: Readonly<Record<string, string>> = {
	string: 'text',
	number: 'a number',
	int: 'a whole number',
	boolean: 'true or false',
	array: 'a list',
	object: 'keys with values',
	record: 'keys with values',
};

/** Zod's findings in plain words. They never quote the value, which may be a secret. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
	if (issue.input === undefined) {
		return 'is missing';
	}

	switch (issue.code) {
		case 'invalid_type': {
			const hint = issue.expected === 'string' && typeof issue.input !== 'object' ? ': put it in quotes' : '';
			return `must be ${typeNames[issue.expected] ?? issue.expected}${hint}`;
		}

		case 'invalid_value':
			return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}`;
		case 'too_small':
			return issue.origin === 'number'
				? `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`
				: 'must not be empty';
		case 'too_big':
			return `must be at most ${issue.maximum}${issue.origin === 'string' ? ' characters' : ''}`;
		case 'unrecognized_keys': {
			const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
			return known.length > 0 ? `unknown key; the keys here are ${known.join(', ')}` : 'unknown key';
		}

		default:
			return undefined;
	}
}

export function problemsOf(error: z.ZodError): Problem[] {
	return error.issues.flatMap(issue =>
		issue.code === 'unrecognized_keys'
			? issue.keys.map(key => ({path: [...issue.path, key], cause: issue.message}))
			: {path: issue.path, cause: issue.message},
	);
}

/** `alerts[0].within` */
export function keyOf(path: readonly PropertyKey[]): string {
	const parts = path.map(part => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`));
	return parts.join('').slice(1);
}
