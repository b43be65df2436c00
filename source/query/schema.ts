import * as z from 'zod';
import {compileQuery} from './index.ts';
import {QueryError} from './parse.ts';

/** The configuration's `durations`: the fields that hold a duration, the best first, with the unit of their bare numbers. */
export const durations = z.record(z.string().min(1), z.enum(['ns', 'us', 'ms', 's']));

/** A query in the configuration. */
export const query = z.string().superRefine((text, context) => {
	try {
		compileQuery(text);
	} catch (error) {
		if (!(error instanceof QueryError)) {
			throw error;
		}

		context.addIssue(`wrong query at column ${error.at + 1}: ${error.reason}`);
	}
});
