const DEEPEST_INDENT = 20;
// Beyond this the rows would take many times the memory of the text, which is then shown as written.
const LONGEST = 64 * 1024;
const token = /"[^"\\]*(?:\\.[^"\\]*)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;

/** A JSON object as indented lines, or undefined when it is none. Its tokens stay as written, so no digit is rounded. */
export function prettyJson(text: string): string[] | undefined {
	if (text.length > LONGEST || !isObject(text)) {
		return undefined;
	}

	const lines: string[] = [];
	let line = '';
	let depth = 0;
	const breakLine = (): void => {
		lines.push(line);
		line = '  '.repeat(Math.min(depth, DEEPEST_INDENT));
	};

	for (const [part] of text.matchAll(token)) {
		if (part === '}' || part === ']') {
			depth--;
			breakLine();
		}

		line += part === ':' ? ': ' : part;
		if (part === '{' || part === '[' || part === ',') {
			depth += part === ',' ? 0 : 1;
			breakLine();
		}
	}

	return [...lines, line];
}

function isObject(text: string): boolean {
	try {
		return text.trimStart().startsWith('{') && JSON.parse(text) !== undefined;
	} catch {
		return false;
	}
}
