import {createFileSource} from './files/index.ts';
import {createFlagSources, createStreamSource} from './stream-kinds.ts';
import type {Source} from './types.ts';

type Options = Parameters<typeof createFileSource>[1] & Parameters<typeof createStreamSource>[1];

/** The sources that the user named, by argument or by flag. */
export async function createSources(names: readonly string[], options: Options): Promise<Source[]> {
	const streams: Source[] = [];
	const paths: string[] = [];
	for (const name of new Set(names)) {
		const source = await createStreamSource(name, options);
		if (source) {
			streams.push(source);
		} else {
			paths.push(name);
		}
	}

	const files = paths.length > 0 ? [await createFileSource(paths, options)] : [];
	return [...files, ...streams, ...(await createFlagSources(options))];
}
