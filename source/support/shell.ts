/** Makes any text one word of a command, in which a POSIX shell acts on nothing. */
export function shellQuote(text: string): string {
	return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A command that a POSIX shell reads as exactly these words. */
export function commandLine(words: readonly string[]): string {
	return words.map(word => (/^[\w@%+=:,./-]+$/.test(word) ? word : shellQuote(word))).join(' ');
}
