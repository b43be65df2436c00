import path from 'node:path';
import {z} from 'zod';

export function subscriberSchema(directory: string) {
	return z
		.looseObject({file: z.string().optional()})
		.transform(({file}) => ({writes: file && path.resolve(directory, file)}));
}
