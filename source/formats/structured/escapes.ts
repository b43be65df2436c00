const escapes: Readonly<Record<string, string>> = {
	n: '\n',
	r: '\r',
	t: '\t',
	b: '\b',
	f: '\f',
	'"': '"',
	'\\': '\\',
	'/': '/',
};

/** The text of a quoted string. Unlike `JSON.parse`, this leaves a wrong escape as it is. */
export function unescaped(text: string): string {
	return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (whole, code: string | undefined, letter: string) =>
		code === undefined ? (escapes[letter] ?? whole) : String.fromCharCode(Number.parseInt(code, 16)),
	);
}
