import {shellQuote} from '../../../support/shell.ts';
import type {PathFilter} from '../../files/finding/filter.ts';
import {directoryRoot, globRoot, isGlob, type Root} from '../../files/finding/root.ts';
import type {FileOptions} from '../../files/options.ts';
import type {RemoteShell} from '../connection/shell.ts';

/** The directory or glob that a remote path names. Undefined for a single file, whether or not that exists. */
export async function remoteRootOf(
	shell: RemoteShell,
	path: string,
	filter: PathFilter,
	options: FileOptions,
): Promise<Root | undefined> {
	const parts = path.split('/');
	const leadingParts = isGlob(path) ? parts.map((_, index) => parts.slice(0, index + 1).join('/')) : [path];
	const [isDirectory, ...answers] = await Promise.all([
		shell.ask(`[ -d ${shellQuote(path)} ]`),
		...leadingParts.map(each => shell.ask(`[ -e ${shellQuote(each)} ] || [ -h ${shellQuote(each)} ]`)),
	]);
	const existing = new Set(leadingParts.filter((_, index) => answers[index]));
	if (isDirectory) {
		return directoryRoot(path, filter, options);
	}

	// A file that exists is never a pattern, whatever is in its name.
	if (isGlob(path) && !existing.has(path)) {
		return globRoot(path, filter, options, each => existing.has(each));
	}

	return path.endsWith('/') ? directoryRoot(path, filter, options) : undefined;
}
