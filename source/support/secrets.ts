const MOST_SECRETS = 1000;
// Anything shorter would blank out ordinary words and numbers.
const SHORTEST_SECRET = 4;
const secrets = new Set<string>();

/** Registers a value that `redact` must take out. */
export function keepSecret(value: string): void {
	if (value.length >= SHORTEST_SECRET && secrets.size < MOST_SECRETS) {
		secrets.add(value);
	}
}

/** Takes registered secrets and the passwords of URLs out of the program's own messages. */
export function redact(text: string): string {
	let result = text;
	for (const secret of [...secrets].sort((a, b) => b.length - a.length)) {
		result = result.replaceAll(secret, '***');
	}

	return result.replace(/(:\/\/[^\s/:@]{0,256}:)[^\s/@]{1,256}@/g, '$1***@');
}
