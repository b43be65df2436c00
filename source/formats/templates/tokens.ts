import {decodeText} from '../text.ts';
import {isStateWord} from './states.ts';
import {BREAK, byteKinds, DIGIT, isValue, SLASH, WIDE, wideLength} from './words.ts';

export const WILDCARD = '<*>';

/**
 * `value` stands for anything. `name` is a word that is likely to vary, by its shape or by what comes before it.
 * `word` is prose, and `mark` punctuation.
 */
export type TokenKind = 'value' | 'name' | 'word' | 'mark';

export type MessageToken = {text: string; kind: TokenKind; readonly spaced: boolean};

// Words after which a program puts the name of a thing.
const naming = new Set(
	`user username account login host hostname server node peer domain table column database db schema index queue topic
	channel bucket key id name named file directory module package class job task service container pod tenant customer
	group role device interface`.split(/\s+/),
);
// Prose that can follow those words too: "user unknown" is not a user.
const prose = new Set(
	`is was has had does did not no cannot can could will must may and or of to in on at by for from with the a an unknown
	true false failed started stopped created deleted removed added updated found exists already closed opened error
	request timeout timed starting stopping finished completed succeeded`.split(/\s+/),
);
const calendar = /^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)$/;
const unit = /^(?:[kKMGT]i?B|B|[mnuµ]s|s|sec|min|[AP]M|UTC|GMT)\.?$/;
const nameShape = /\d|@|^[a-f]{8,}$|[\w-]\.[a-z][a-z-]*$|\w\.\w+\.\w/;
// The kind of an exception is what its message is about.
const exception = /(?:Exception|Error)\.?$/;
const measure = /^(?:bytes|(?:milli|micro|nano)?seconds)$/;
const host = /^localhost$|\w\.[a-z]{2,}$/;
const address = /(?<![\w:])(?:[\da-f]{0,4}:){2,7}(?:\d+(?:\.\d+){3}|[\da-f]{1,4})(?![\w.])/gi;
const quotes = '"\'`';

/** Splits a message into tokens, with each run of values as one wildcard. */
export function tokenize(bytes: Buffer, start: number, end: number): MessageToken[] {
	const tokens = dropRestated(joinValues(joinQuoted(split(bytes, start, end))));
	for (const [index, token] of tokens.entries()) {
		if (token.kind === 'word' && isName(tokens, index)) {
			token.kind = 'name';
		}
	}

	return tokens;
}

export function templateOf(tokens: readonly MessageToken[]): string {
	return tokens.map(({text, spaced}, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}

function split(bytes: Buffer, start: number, end: number): MessageToken[] {
	const tokens: MessageToken[] = [];
	const addresses = addressesIn(bytes, start, end);
	let spaced = true;
	for (let index = start; index < end; ) {
		if (addresses.has(index)) {
			tokens.push({text: WILDCARD, kind: 'value', spaced});
			index = addresses.get(index)!;
			spaced = false;
			continue;
		}

		const from = index;
		const kind = byteKinds[bytes[index]!]!;
		let digits = 0;
		let slashes = 0;
		for (; index < end && byteKinds[bytes[index]!]! < BREAK; index++) {
			digits += Number(byteKinds[bytes[index]!] === DIGIT);
			slashes += Number(byteKinds[bytes[index]!] === SLASH);
		}

		if (index === from) {
			index = Math.min(end, index + (kind === WIDE ? wideLength(bytes[index]!) : 1));
		}

		if (kind < BREAK && isValue(bytes, from, index, digits, slashes)) {
			tokens.push({text: WILDCARD, kind: 'value', spaced});
		} else if (bytes[from]! > 32) {
			const text = decodeText(bytes, from, index);
			// Empty brackets are a place where a value is sometimes given.
			if (text === ')' && tokens.at(-1)?.text === '(' && tokens.at(-1)!.spaced) {
				tokens.push({text: '', kind: 'name', spaced});
			}

			tokens.push({text, kind: kind === BREAK ? 'mark' : 'word', spaced});
		}

		spaced = bytes[from]! <= 32;
	}

	return tokens;
}

/** Where IPv6 and MAC addresses start and end. Their parts alone may look like words. */
function addressesIn(bytes: Buffer, start: number, end: number): Map<number, number> {
	const found = bytes.toString('latin1', start, end).matchAll(address);
	return new Map([...found].map(({index, 0: text}) => [start + index, start + index + text.length]));
}

/** A quoted word is one name. A quotation with spaces is usually the error or the request itself, so it stays prose. */
function joinQuoted(tokens: MessageToken[]): MessageToken[] {
	const result: MessageToken[] = [];
	for (let index = 0; index < tokens.length; index++) {
		const token = tokens[index]!;
		const opens =
			token.kind === 'mark' && quotes.includes(token.text) && (token.spaced || result.at(-1)?.kind === 'mark');
		result.push(token);
		const close = opens ? tokens.findIndex((other, place) => place > index && other.text === token.text) : -1;
		const inside = tokens.slice(index + 1, Math.max(0, close));
		if (close > 0 && (inside.every(({kind}) => kind !== 'word') || !inside.some(({spaced}) => spaced))) {
			const valued = inside.some(({kind}) => kind === 'value');
			const text = valued ? WILDCARD : templateOf(inside);
			result.push({text, kind: valued ? 'value' : 'name', spaced: false}, tokens[close]!);
			index = close;
		}
	}

	return result;
}

/** Dates, lists, `host:port` and amounts with their units vary in length, so each becomes a single value. */
function joinValues(tokens: MessageToken[]): MessageToken[] {
	for (let index = tokens.length - 2; index >= 0; index--) {
		if (startsValue(tokens, index)) {
			Object.assign(tokens[index]!, {text: WILDCARD, kind: 'value'});
		}
	}

	const result: MessageToken[] = [];
	for (const token of tokens) {
		const last = result.at(-1);
		if (last?.kind === 'value' && (token.kind === 'value' || unit.test(token.text))) {
			continue;
		}

		const joins = last?.text === ',' || (last?.text === ':' && !token.spaced);
		if (token.kind === 'value' && joins && result.at(-2)?.kind === 'value') {
			result.pop();
		} else {
			result.push(token);
		}
	}

	return result;
}

/** `Jan` before a day, a host before its port, or `<` before an amount. */
function startsValue(tokens: readonly MessageToken[], index: number): boolean {
	const [{text, kind}, next, after] = [tokens[index]!, tokens[index + 1]!, tokens[index + 2]];
	if (next.text === ':') {
		return kind === 'word' && host.test(text) && after?.kind === 'value' && !after.spaced;
	}

	return (
		next.kind === 'value' && (calendar.test(text) || (text === '<' && !next.spaced && unit.test(after?.text ?? '')))
	);
}

/** `2048 bytes (2 KB)`: programs restate an amount only when it is large, which must not split the group. */
function dropRestated(tokens: MessageToken[]): MessageToken[] {
	for (let index = tokens.length - 3; index >= 2; index--) {
		const [amount, noun, open, value, close] = tokens.slice(index - 2, index + 3) as [
			MessageToken,
			MessageToken,
			MessageToken,
			MessageToken,
			MessageToken,
		];
		const bracketed = open.text === '(' && value.kind === 'value' && close.text === ')';
		if (bracketed && amount.kind === 'value' && measure.test(noun.text)) {
			tokens.splice(index, 3);
			index -= 2;
		}
	}

	return tokens;
}

function isName(tokens: readonly MessageToken[], index: number): boolean {
	const {text, spaced} = tokens[index]!;
	const before = tokens[index - 1]?.text ?? '';
	const after = tokens[index + 1]?.text;
	if (nameShape.test(text)) {
		return (index > 0 || after !== ':') && !exception.test(text);
	}

	if (prose.has(text.toLowerCase()) || isStateWord(text) || after === '=') {
		return false;
	}

	const label = before === ':' ? tokens[index - 2] : tokens[index - 1];
	const labelled = label?.kind === 'word' && naming.has(label.text.toLowerCase());
	return (before === '=' && !spaced) || labelled || (before === 'for' && after === 'from');
}
