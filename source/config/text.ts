/** The text of a configuration, as an editor, a web page or a chat may have left it. Line numbers stay as they are. */
export function configText(bytes: Buffer): string {
	const text = decode(bytes).replace(/^\ufeff+/, '');
	return withoutFence(withPlainSpaces(text.replace(/\r+\n|\r/g, '\n')));
}

/** YAML starts with an ASCII character, so a NUL beside the first byte tells UTF-16 even without its mark. */
function decode(bytes: Buffer): string {
	const [first, second] = bytes;
	const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
	const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
	if (isBigEndian) {
		return Buffer.from(bytes.subarray(0, bytes.length & ~1))
			.swap16()
			.toString('utf16le');
	}

	return bytes.toString(isLittleEndian ? 'utf16le' : 'utf8');
}

/**
 * YAML takes no-break spaces for letters. Where they indent a line, follow a colon or a dash, or end a line, they came
 * with a paste and replaced ordinary ones, and then all of them go. Otherwise they are part of some value, and stay.
 */
function withPlainSpaces(text: string): string {
	const standsForSyntax =
		/^ *-? *[\u00a0\u202f]|^[ {,-]*"?\w+"?: *[\u00a0\u202f]|[,{] *"?\w+"?: *[\u00a0\u202f]|[\u00a0\u202f] *$/m;
	return standsForSyntax.test(text) ? text.replace(/[\u00a0\u202f]/g, ' ') : text;
}

/** Takes the one fenced block out of a piece of Markdown. A fence inside a YAML text is indented, and so does not count. */
function withoutFence(text: string): string {
	const lines = text.split('\n');
	const fences = lines.flatMap((line, index) => (/^(?:```|~~~)[\w`~ ]*$/.test(line) ? [index] : []));
	if (fences.length !== 2) {
		return text;
	}

	return lines.map((line, index) => (index > fences[0]! && index < fences[1]! ? line : '')).join('\n');
}
