import fs from 'node:fs';
import {homedir} from 'node:os';
import path from 'node:path';
import {codeOf} from './errors.ts';

export function stateDirectory(): string {
	return xdg('XDG_STATE_HOME', '.local/state');
}

export function configDirectory(): string {
	return xdg('XDG_CONFIG_HOME', '.config');
}

/** Makes a private directory, and its parents. Node's own recursive mkdir never returns under /proc. */
export function makeDirectory(name: string): void {
	if (fs.existsSync(name)) {
		return;
	}

	makeDirectory(path.dirname(name));
	try {
		fs.mkdirSync(name, 0o700);
	} catch (error) {
		if (codeOf(error) !== 'EEXIST') {
			throw error;
		}
	}
}

// The XDG specification says to ignore a relative path, which also keeps the working directory out of it.
function xdg(variable: string, fallback: string): string {
	const value = process.env[variable];
	return path.join(value && path.isAbsolute(value) ? value : path.join(homedir() || '/', fallback), 'logvisor');
}
