import * as z from 'zod';
import {compileQuery} from './index.ts';
import {QueryError} from './parse.ts';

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
