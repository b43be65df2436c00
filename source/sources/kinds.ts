import fs from 'node:fs';
import type {StreamOptions} from './stream-options.ts';
import type {Source} from './types.ts';

export const JOURNAL_PREFIX = 'journal:';
export const DOCKER_PREFIX = 'docker:';
export const K8S_PREFIX = 'k8s:';
export const SSH_PREFIX = 'ssh://';

export type SourceKind = {
	/** How its names start: a URL's scheme such as `tcp://`, or a word such as `journal:`. */
	readonly prefix: string;
	/** For the help: what follows the prefix, and what the source reads. */
	readonly usage: string;
	readonly help: string;
	/** Each is loaded on use, so that reading a file pays for none of them. */
	load(): Promise<{createSource(name: string, options: StreamOptions): Source | Promise<Source>}>;
};

export const JOURNAL_KIND: SourceKind = {
	prefix: JOURNAL_PREFIX,
	usage: '[UNIT]',
	help: "systemd's journal; also a .journal file",
	load: () => import('./journal/index.ts'),
};

/** Every kind of source that is not named by a path. */
export const SOURCE_KINDS: readonly SourceKind[] = [
	JOURNAL_KIND,
	{
		prefix: DOCKER_PREFIX,
		usage: '[NAME]',
		help: 'Containers, by a glob of their names',
		load: () => import('./containers/index.ts'),
	},
	{
		prefix: K8S_PREFIX,
		usage: '[[NAMESPACE/]POD]',
		help: 'Kubernetes pods, by a glob of their names',
		load: () => import('./kubernetes/index.ts'),
	},
	{
		prefix: SSH_PREFIX,
		usage: 'HOST[/PATH]',
		help: 'Another machine, or its files or /journal:',
		load: () => import('./ssh/index.ts'),
	},
	{
		prefix: 'tcp://',
		usage: '[HOST]:PORT',
		help: 'Listens for syslog or lines',
		load: () => import('./network/tcp.ts'),
	},
	{prefix: 'udp://', usage: '[HOST]:PORT', help: 'The same over UDP', load: () => import('./network/udp.ts')},
	{
		prefix: 'otlp://',
		usage: '[HOST]:PORT',
		help: "Listens for OpenTelemetry's logs over HTTP",
		load: () => import('./otlp/index.ts'),
	},
	{prefix: 'kafka://', usage: 'HOST:PORT/TOPIC', help: 'A Kafka topic', load: () => import('./kafka/index.ts')},
];

/** A URL's scheme in lower case, with its `://`. */
export function schemeOf(name: string): string | undefined {
	return /^[a-z][a-z\d+]*:\/\//i.exec(name)?.[0].toLowerCase();
}

/** Undefined for a path, and for an unknown scheme. A file that is called `journal:x` is still a file. */
export function kindOf(name: string): SourceKind | undefined {
	const scheme = schemeOf(name);
	if (scheme) {
		return SOURCE_KINDS.find(({prefix}) => prefix === scheme);
	}

	return SOURCE_KINDS.find(({prefix}) => name.startsWith(prefix) && !fs.existsSync(name));
}

export function isPathName(name: string): boolean {
	return !name.includes('://') && kindOf(name) === undefined;
}

/** What follows the prefix in a channel's name: `web` for `docker:web`. Undefined for a path or a URL. */
export function withoutPrefix(channel: string): string | undefined {
	const kind = SOURCE_KINDS.find(({prefix}) => channel.startsWith(prefix));
	if (!kind || schemeOf(channel) || channel === kind.prefix) {
		return undefined;
	}

	return channel.slice(kind.prefix.length);
}
