import fs from 'node:fs';
import {UsageError} from '../support/errors.ts';
import {prepareEncoding} from './decoding/index.ts';
import {createPipeSource} from './pipes/index.ts';
import type {StreamOptions} from './stream-options.ts';
import type {Source} from './types.ts';

type Kind = () => Promise<{createSource(name: string, options: StreamOptions): Source | Promise<Source>}>;

// Each is loaded on use, so that reading a file pays for none of them.
const schemes: Readonly<Record<string, Kind>> = {
	ssh: () => import('./ssh/index.ts'),
	tcp: () => import('./network/tcp.ts'),
	udp: () => import('./network/udp.ts'),
	kafka: () => import('./kafka/index.ts'),
};

const prefixes: Readonly<Record<'journal' | 'docker', Kind>> = {
	journal: () => import('./journal/index.ts'),
	docker: () => import('./containers/index.ts'),
};

const flags: Readonly<Record<'exec' | 'connect', Kind>> = {
	exec: () => import('./pipes/exec.ts'),
	connect: () => import('./network/connect.ts'),
};

/** The source for a pipe, a URL, the journal or containers, or undefined for an ordinary path. */
export async function createStreamSource(name: string, options: StreamOptions): Promise<Source | undefined> {
	await prepareEncoding(options.encoding);
	const prefix = prefixOf(name);
	if (prefix) {
		return (await prefixes[prefix]()).createSource(name, options);
	}

	const scheme = /^([a-z][a-z\d+]*):\/\//i.exec(name)?.[1]?.toLowerCase();
	if (scheme === undefined) {
		return createPipeSource(name, options);
	}

	if (!Object.hasOwn(schemes, scheme)) {
		const known = [...Object.keys(schemes).map(key => `${key}://`), 'journal:UNIT', 'docker:NAME'];
		throw new UsageError(`${scheme}:// is no kind of source; there are ${known.join(', ')}`);
	}

	return (await schemes[scheme]!()).createSource(name, options);
}

/** The source for a journal file, or a directory of them. */
export async function createJournalSource(path: string, options: StreamOptions): Promise<Source> {
	return (await prefixes.journal()).createSource(path, options);
}

/** The sources that flags name. */
export async function createFlagSources(options: StreamOptions): Promise<Source[]> {
	await prepareEncoding(options.encoding);
	const sources: Source[] = [];
	for (const [flag, load] of Object.entries(flags)) {
		for (const value of new Set(options[flag as keyof typeof flags])) {
			sources.push(await (await load()).createSource(value, options));
		}
	}

	return sources;
}

/** Whether a source's name is a path, and not a URL, `journal:UNIT` or `docker:NAME`. */
export function isPathName(name: string): boolean {
	return !name.includes('://') && prefixOf(name) === undefined;
}

/** A file of such a name is still a file. */
function prefixOf(name: string): 'journal' | 'docker' | undefined {
	const prefix = /^(journal|docker):(?!\/\/)/.exec(name)?.[1] as 'journal' | 'docker' | undefined;
	return prefix && !fs.existsSync(name) ? prefix : undefined;
}
