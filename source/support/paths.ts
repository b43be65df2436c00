import {homedir} from 'node:os';
import path from 'node:path';

export function stateDirectory(): string {
	return xdg('XDG_STATE_HOME', '.local/state');
}

export function configDirectory(): string {
	return xdg('XDG_CONFIG_HOME', '.config');
}

// The XDG specification says to ignore a relative path, which also keeps the working directory out of it.
function xdg(variable: string, fallback: string): string {
	const value = process.env[variable];
	return path.join(value && path.isAbsolute(value) ? value : path.join(homedir() || '/', fallback), 'logvisor');
}
