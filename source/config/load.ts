import fs from 'node:fs';
import path from 'node:path';
import {causeOf, UsageError} from '../support/errors.ts';
import {configDirectory} from '../support/paths.ts';
import type {Settings} from './schema.ts';

/** `file` is where it was read from, when there is one. */
export type Config = Settings & {readonly file?: string};

const SIZE_LIMIT = 1024 * 1024;

/** The named configuration, or else the user's own if there is one. Throws a `UsageError` when it is wrong. */
export async function loadConfig(named?: string): Promise<Config> {
	const file = named ?? defaultConfigFile();
	// Also under `sudo -u`, where HOME is often one that cannot be entered.
	if (named === undefined && !fs.existsSync(file)) {
		return {formats: {}, subscribers: {}, alerts: [], reports: []};
	}

	let bytes: Buffer;
	try {
		bytes = await readStart(file);
	} catch (error) {
		throw new UsageError(`${file}: cannot read the configuration: ${causeOf(error)}`);
	}

	if (bytes.length > SIZE_LIMIT) {
		throw new UsageError(`${file}: a configuration can have at most 1 MiB`);
	}

	// Most runs have no configuration, and so never pay for zod and yaml.
	const {parseConfig} = await import('./parse.ts');
	return parseConfig(bytes, file);
}

/** The paths that the subscribers write. */
export function ownFiles(config: Config): string[] {
	return Object.values(config.subscribers).flatMap(({writes}) => writes ?? []);
}

export function defaultConfigFile(): string {
	return path.join(configDirectory(), 'config.yaml');
}

/** Stops just past the limit, so that a log named by mistake is not read whole. It may be a pipe. */
async function readStart(file: string): Promise<Buffer> {
	const handle = await fs.promises.open(file);
	return Buffer.concat(await handle.createReadStream({end: SIZE_LIMIT}).toArray());
}
