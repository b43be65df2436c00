import {eastAsianWidth} from 'get-east-asian-width';

const narrow = /^[ -~\u00ae-\u02ff\u2026\u2190-\u2193\u2248\u2500-\u25cf]*$/;
const zeroWidth = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/** Whether each UTF-16 unit of the text takes one column, as in nearly every log line. */
export function isNarrow(text: string): boolean {
	return narrow.test(text);
}

/** The columns one character takes, as `wcwidth` counts them. */
export function characterWidth(character: string): number {
	const code = character.codePointAt(0)!;
	if (code < 0x3_00) {
		return 1;
	}

	return zeroWidth.test(character) ? 0 : eastAsianWidth(code);
}

/** The columns that clean text takes. */
export function textWidth(text: string): number {
	if (isNarrow(text)) {
		return text.length;
	}

	let width = 0;
	for (const character of text) {
		width += characterWidth(character);
	}

	return width;
}

/** The columns from `start` up to `end`. A wide character that is cut in half leaves a space. */
export function sliceColumns(text: string, start: number, end: number): string {
	if (isNarrow(text)) {
		return text.slice(Math.max(0, start), Math.max(0, end));
	}

	let result = '';
	let column = 0;
	for (const character of text) {
		const next = column + characterWidth(character);
		if (column >= start && next <= end) {
			result += next > start ? character : '';
		} else if (column >= end) {
			break;
		} else if (next > start) {
			result += ' ';
		}

		column = next;
	}

	return result;
}

export function stripStyles(text: string): string {
	return text.replace(/\x1b\[[\d;]*m/g, '');
}
