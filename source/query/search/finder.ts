import type {ByteSearch} from '../../spans/search.ts';

/** Finds a byte that is not printable ASCII or a newline: text that holds such a character needs one. */
export const unusualFinder: ByteSearch = (bytes, from, to) => {
	for (let at = from; at < to; at++) {
		if (bytes[at]! > 126 || (bytes[at]! < 32 && bytes[at] !== 10)) {
			return at;
		}
	}

	return -1;
};

/** The text's longest run of ASCII letters and digits, which no quoting or escaping changes. Empty if it has none. */
export function longestWordOf(text: string): string {
	return text.split(/[^A-Za-z\d]+/).reduce((longest, word) => (word.length > longest.length ? word : longest));
}
