import * as z from 'zod';
import {DAY, formatDuration, parseDuration} from '../duration.ts';
import {parseSize} from '../numbers.ts';
import {keepSecret} from '../secrets.ts';
import {describeIssue} from './problems.ts';

/** Each schema is used about once, so compiling it would cost more than it saves. */
export const parseOptions = {error: describeIssue, jitless: true};

/** A value read from its text, since `${NAME}` gives text even for a number. `read` gives undefined for a wrong one. */
export function readAs<Value>(expected: string, read: (text: string) => Value | undefined): z.ZodType<Value> {
	return z.unknown().transform((input, context) => {
		const value = typeof input === 'string' || typeof input === 'number' ? read(String(input)) : undefined;
		if (value === undefined) {
			context.addIssue(input === undefined ? 'is missing' : `must be ${expected}`);
		}

		return value as Value;
	});
}

/** In milliseconds. */
export function span(least = 1, most = 366 * DAY): z.ZodType<number> {
	const range = `${least > 1 ? `from ${formatDuration(least)} ` : ''}up to ${formatDuration(most)}`;
	return readAs(`a span with its unit, such as 30s or 5m, ${range}`, text =>
		between(text === '0' ? 0 : parseDuration(text), least, most),
	);
}

export function whole(least: number, most = 1e9): z.ZodType<number> {
	return readAs(`a whole number from ${least}${most < 1e9 ? ` to ${most}` : ' up'}`, text =>
		between(/^\d+$/.test(text) ? Number(text) : undefined, least, most),
	);
}

/** In bytes. */
export const size = readAs('a size such as 10MB', text => between(parseSize(text), 1, Number.MAX_SAFE_INTEGER));

export const name = z
	.string()
	.min(1)
	.max(100)
	.regex(/^\P{Cc}*$/u, 'must be one line');

export const secret = z
	.string()
	.min(1)
	.transform(text => {
		keepSecret(text);
		return text;
	});

/** One item needs no brackets. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
	return z.preprocess(input => (input === undefined || Array.isArray(input) ? input : [input]), z.array(item).min(1));
}

/**
 * An object whose kind is told by the one key of `kinds` that it has. A union would report every kind's complaints.
 * Only the schemas of kinds that are met are made, since that is much of the time that a configuration takes.
 */
export function oneKindOf<Value>(kinds: Readonly<Record<string, () => z.ZodType<Value>>>, fallback?: string) {
	const schemas = new Map<string, z.ZodType<Value>>();
	return z.record(z.string(), z.unknown()).transform((input, context) => {
		const keys = Object.keys(kinds).filter(key => key !== fallback);
		const given = keys.filter(key => key in input);
		const kind = given[0] ?? fallback;
		if (given.length > 1 || kind === undefined) {
			context.addIssue(kind ? `can have only one of ${given.join(', ')}` : `needs one of the keys ${keys.join(', ')}`);
			return z.NEVER;
		}

		const schema = schemas.get(kind) ?? kinds[kind]!();
		schemas.set(kind, schema);
		return passOn(schema.safeParse(input, parseOptions), context);
	});
}

/** A value that may be absent, and whose schema is loaded only where it is not. */
export function loadedOnUse<Value>(load: () => Promise<z.ZodType<Value>>) {
	return z
		.unknown()
		.transform(async (input, context) =>
			input === undefined || input === null
				? undefined
				: passOn(await (await load()).safeParseAsync(input, parseOptions), context),
		)
		.optional();
}

function passOn<Value>(result: z.ZodSafeParseResult<Value>, context: z.RefinementCtx): Value {
	for (const issue of result.error?.issues ?? []) {
		context.addIssue({...issue});
	}

	return result.data as Value;
}

export function between(value: number | undefined, least: number, most: number): number | undefined {
	return value !== undefined && value >= least && value <= most ? value : undefined;
}
