import type {Problem} from '../support/schema/problems.ts';
import {keepSecret} from '../support/secrets.ts';

const reference = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Replaces `${NAME}` and `${NAME:-default}` in every text. It runs after parsing, so a value cannot add YAML. */
export function expand(value: unknown, path: readonly PropertyKey[], problems: Problem[]): unknown {
	if (Array.isArray(value)) {
		return value.map((item, index) => expand(item, [...path, index], problems));
	}

	// A pasted nginx log_format has `${name}` variables of its own.
	if (typeof value === 'object' && value !== null && path[0] !== 'formats') {
		return Object.fromEntries(
			Object.entries(value).map(([key, item]) => [key, expand(item, [...path, key], problems)]),
		);
	}

	if (typeof value !== 'string') {
		return value;
	}

	return value.replace(reference, (whole, escaped: string, name: string, fallback: string | undefined) => {
		if (escaped) {
			return whole.slice(1);
		}

		const found = process.env[name];
		if (found === undefined && fallback === undefined) {
			problems.push({path, cause: `the environment variable ${name} is not set`});
		}

		keepSecret(found ?? '');
		return found || (fallback ?? '');
	});
}
