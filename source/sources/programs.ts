import fs from 'node:fs';
import path from 'node:path';

/** Whether a program of this name is on the PATH. */
export function isInstalled(program: string): boolean {
	const directories = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
	return directories.some(directory => fs.existsSync(path.join(directory, program)));
}
