import * as z from 'zod';
import {levelOfName, levels} from '../../records/levels.ts';
import type {CustomMessage} from '../../records/types.ts';
import {causeOf} from '../../support/errors.ts';
import {readAs} from '../../support/schema/values.ts';
import {compileSearch, loadRegexEngine} from '../custom/regex.ts';

const MOST_ENTRIES = 200;

const entrySchema = z
	.strictObject({
		app: z
			.string()
			.regex(
				/^[!-~]{1,100}(?: [!-~]{1,100}){0,2}$/,
				'must be the name of a program, or up to three with spaces between',
			)
			.optional(),
		pattern: z.string().min(1),
		level: readAs(`one of ${levels.join(', ')}`, name => levels[levelOfName(name) ?? -1]).optional(),
		fields: z.record(z.string(), z.coerce.string()).optional(),
		sample: z.string().optional(),
	})
	.superRefine(async (entry, context) => {
		await loadRegexEngine();
		const problem = problemOf(entry);
		if (problem !== undefined) {
			context.addIssue({code: 'custom', path: [problem.key], message: problem.message});
		}
	});

/** `messages` in the configuration. */
export const customMessagesSchema: z.ZodType<CustomMessage[]> = z.array(entrySchema).max(MOST_ENTRIES);

type Problem = {readonly key: string; readonly message: string};

function problemOf({pattern, level, fields = {}, sample}: CustomMessage): Problem | undefined {
	let search: ReturnType<typeof compileSearch>;
	try {
		search = compileSearch(pattern);
	} catch (error) {
		return {key: 'pattern', message: causeOf(error).replace(/^error parsing regexp: /, '')};
	}

	if (level === undefined && !/\(\?P?</.test(pattern)) {
		return {key: 'level', message: 'is missing, and the pattern has no named group either, so the entry gives nothing'};
	}

	if (sample === undefined) {
		const message = 'is missing; fields lists what the sample should give, and named groups in the pattern make them';
		return Object.keys(fields).length > 0 ? {key: 'sample', message} : undefined;
	}

	const found = search(sample);
	if (found === undefined) {
		return {
			key: 'sample',
			message: 'does not match the pattern; it is the message alone, without time, host or program',
		};
	}

	const wrong = Object.keys(fields).find(name => found[name] !== fields[name]);
	return wrong === undefined
		? undefined
		: {key: 'fields', message: `for ${wrong}, the sample gives ${found[wrong] ? `"${found[wrong]}"` : 'nothing'}`};
}
