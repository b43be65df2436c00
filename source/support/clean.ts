// C0 and C1 controls, DEL, line and paragraph separators, and every bidi mark, embedding, override and isolate.
const unsafe = /[\0-\x08\n-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const unsafeInJson = /[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** One line that a terminal can only display: whatever would steer it is spelled out, as `\x1b`. Tabs stay. */
export function cleanLine(text: string): string {
	return text.replace(unsafe, spellOut);
}

/** As `cleanLine`, but newlines stay too. */
export function cleanText(text: string): string {
	return text.replace(unsafe, character => (character === '\n' ? character : spellOut(character)));
}

/** JSON that parses to the same value, and is safe to show. `JSON.stringify` leaves C1 and bidi controls as they are. */
export function cleanJson(value: unknown): string {
	return JSON.stringify(value).replace(unsafeInJson, character => `\\u${hex(character, 4)}`);
}

/** The first characters, as a string of their own: a mere slice would keep all of a long text alive. */
export function startOf(text: string, length: number): string {
	return Buffer.from(text.slice(0, length)).toString();
}

function spellOut(character: string): string {
	return character <= '\xff' ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`;
}

function hex(character: string, digits: number): string {
	return character.charCodeAt(0).toString(16).padStart(digits, '0');
}
