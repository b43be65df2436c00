import fs from 'node:fs';
import path from 'node:path';
import {attempt, causeOf, codeOf, Failure} from '../../support/errors.ts';
import {makeDirectory, stateDirectory} from '../../support/paths.ts';
import {digest} from '../message.ts';

/** The named state file, or else the default one. Its directory is made and tried here. */
export function stateFile(named: string | undefined, configFile: string): string {
	const file = path.resolve(named ?? defaultStateFile(configFile));
	try {
		makeDirectory(path.dirname(file));
		fs.accessSync(path.dirname(file), fs.constants.R_OK | fs.constants.W_OK);
		return fs.existsSync(file) ? fs.realpathSync(file) : file;
	} catch (error) {
		// Each save tries again.
		if (isDiskFull(error)) {
			return file;
		}

		throw new Failure(`${file}: cannot keep the state there: ${causeOf(error)}`);
	}
}

/** One for each configuration, so that adding a source loses nothing. */
export function defaultStateFile(configFile: string): string {
	const stateOf = (name: string): string => path.join(stateDirectory(), `watch-${digest(name).slice(0, 8)}.json`);
	const asNamed = stateOf(path.resolve(configFile));
	// A link to the configuration finds the state that its real name has.
	const asReal = stateOf(realPathOf(path.resolve(configFile)));
	return !fs.existsSync(asNamed) && fs.existsSync(asReal) ? asReal : asNamed;
}

/** The path without links, where it exists. */
export function realPathOf(file: string): string {
	return attempt(() => fs.realpathSync(file)) ?? file;
}

/** Whether there is no room for a file: no blocks, no inodes or no quota. */
export function isDiskFull(error: unknown): boolean {
	return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
}
