/** Whether a name is a glob. */
export function isPattern(text: string): boolean {
	return /[*?[{]/.test(text);
}

/** A test for the names of units or containers. Unlike in a path, `*` stands for any characters. */
export async function compileNamePattern(pattern: string): Promise<(name: string) => boolean> {
	if (!isPattern(pattern)) {
		return name => name === pattern;
	}

	const {default: picomatch} = await import('picomatch');
	// Unit names hold backslashes, as in `mnt-my\x2ddisk.mount`.
	return picomatch(pattern.replaceAll('\\', '\\\\'), {bash: true, dot: true, posix: true, nonegate: true});
}

/** The other names of the same kind, such as `docker:`, that come before this one. They get what both would select. */
export function namesBefore(name: string, prefix: string, all: readonly string[] = []): string[] {
	return all.slice(0, Math.max(0, all.indexOf(name))).filter(other => other.startsWith(prefix));
}
