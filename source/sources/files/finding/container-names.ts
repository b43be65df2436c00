import fs from 'node:fs';
import path from 'node:path';
import {attempt} from '../../../support/errors.ts';

// /var/lib/docker/containers/ID/ID-json.log
const dockerLog = /\/([\da-f]{64})\/\1-json\.log[^/]*$/;
// /var/log/pods/NAMESPACE_POD_UID/CONTAINER/0.log
const podLog = /\/([a-z\d-]+)_([a-z\d.-]+)_[\da-f-]{32,36}\/([a-z\d-]+)\/\d+\.log[^/]*$/;
// /var/log/containers/POD_NAMESPACE_CONTAINER-ID.log
const podLink = /\/([a-z\d.-]+)_([a-z\d-]+)_([a-z\d-]+)-[\da-f]{64}\.log$/;
const LARGEST_CONFIG = 4 * 1024 * 1024;
const SHORT_ID = 12;

/** The container whose log is at this absolute path: its name under Docker, or `namespace/pod/container`. */
export function containerNameOf(file: string): string | undefined {
	const [, id] = dockerLog.exec(file) ?? [];
	if (id) {
		return dockerNameIn(path.dirname(file)) ?? id.slice(0, SHORT_ID);
	}

	const log = podLog.exec(file);
	if (log) {
		return `${log[1]}/${log[2]}/${log[3]}`;
	}

	const link = podLink.exec(file);
	return link ? `${link[2]}/${link[1]}/${link[3]}` : undefined;
}

/** Whether it is one of the files that Docker keeps beside a container's log, such as `hosts` and `config.v2.json`. */
export function isContainerMetadata(file: string): boolean {
	return /\/containers\/[\da-f]{64}\/(?![\da-f]{64}-json\.log)/.test(file);
}

function dockerNameIn(directory: string): string | undefined {
	const file = path.join(directory, 'config.v2.json');
	const stats = attempt(() => fs.statSync(file));
	const text =
		stats?.isFile() && stats.size <= LARGEST_CONFIG ? attempt(() => fs.readFileSync(file, 'utf8')) : undefined;
	try {
		const {Name: name} = JSON.parse(text ?? '{}') as {Name?: unknown};
		// Docker allows no other characters.
		return /^\/?(\w[\w.-]{0,254})$/.exec(typeof name === 'string' ? name : '')?.[1];
	} catch {
		return undefined;
	}
}
