/** Where something next stands in the bytes, from an offset on, or -1. */
export type ByteSearch = (bytes: Buffer, from: number) => number;

const lower = Uint8Array.from({length: 256}, (_, byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte));

/** Finds ASCII text in bytes, with no string made of them. */
export function textFinder(text: string, ignoreCase: boolean): ByteSearch {
	const wanted = Buffer.from(ignoreCase ? text.toLowerCase() : text);
	if (!ignoreCase || !/[a-z]/i.test(text)) {
		return (bytes, from) => bytes.indexOf(wanted, from);
	}

	// Horspool's search: the byte under the text's last letter says how far the text can move on.
	const last = wanted.length - 1;
	const jumps = Int32Array.from(lower, byte => last - (last === 0 ? -1 : wanted.lastIndexOf(byte, last - 1)));
	const lastByte = wanted[last]!;
	return (bytes, from) => {
		for (let at = from + last; at < bytes.length; at += jumps[bytes[at]!]!) {
			if (lower[bytes[at]!] === lastByte) {
				let back = 1;
				while (back <= last && lower[bytes[at - back]!] === wanted[last - back]) {
					back++;
				}

				if (back > last) {
					return at - last;
				}
			}
		}

		return -1;
	};
}

/** Finds a byte that is not printable ASCII or a newline: text that holds such a character needs one. */
export const unusualFinder: ByteSearch = (bytes, from) => {
	for (let at = from; at < bytes.length; at++) {
		if (bytes[at]! > 126 || (bytes[at]! < 32 && bytes[at] !== 10)) {
			return at;
		}
	}

	return -1;
};
