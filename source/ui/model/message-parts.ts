import {escapeRegex} from '../../query/patterns.ts';

/** A part of a message that is likely to vary from record to record. */
export type MessagePart = {
	readonly value: string;
	/** The words that lead up to it. */
	readonly lead: string;
	readonly suggestedName: string;
	/** A regex that takes it from messages like this one. */
	regexFor(name: string): string;
};

type Piece = {readonly start: number; readonly end: number; readonly pattern: string};

const LONGEST_MESSAGE = 500;
const LEAD_WORDS = 2;
const quotedOrWord = /(?<!\w)(["'])([^"'\s][^"']*)\1|[-+]?[\p{L}\d_/](?:[\p{L}\d_./:@%+-]*[\p{L}\d_/%])?/gu;
/** A unit belongs to the value, so that `took>1s` can compare it. */
const UNIT = String.raw`(?: ?(?:[mun]?s|[kKMGT]i?B)\b)`;
const NUMBER = String.raw`-?\d+(?:\.\d+)?`;
/** A template may take `depth` in `queue depth 42` for a name, but it says what the number is. */
const namesAmount = /^[a-z]+:? -?\d+(?:\.\d+)?(?![\d.:/-])/;
const WORD = String.raw`[^\s,;()"'\]]+`;

/** `template` is the message's `@template`, which has left out what varies. */
export function partsOf(whole: string, template: string): MessagePart[] {
	const message = whole.slice(0, LONGEST_MESSAGE);
	const pieces = piecesOf(message, template);
	return pieces.map((piece, index) => {
		const lead = message.slice(startOfLead(message, pieces, index), piece.start);
		const before = regexBefore(message, pieces, index);
		return {
			value: message.slice(piece.start, piece.end),
			lead,
			suggestedName: /([A-Za-z_]\w*)\W*$/.exec(lead)?.[1]?.toLowerCase() ?? 'value',
			regexFor: name => `${before}(?<${name}>${piece.pattern})`,
		};
	});
}

function piecesOf(message: string, template: string): Piece[] {
	const fixedWords = new Set(template.match(/[\p{L}\d_]+/gu));
	const isFixed = (text: string): boolean => (text.match(/[\p{L}\d_]+/gu) ?? []).every(word => fixedWords.has(word));
	const pieces: Piece[] = [];
	for (const {0: text, 1: quote, 2: quoted, index: start} of message.matchAll(quotedOrWord)) {
		const amount = new RegExp(`^${NUMBER}(${UNIT})?(?![\\w/:-]|\\.\\w)`).exec(message.slice(start));
		if (start < (pieces.at(-1)?.end ?? 0)) {
			continue;
		}

		if (quote) {
			pieces.push({start: start + 1, end: start + 1 + quoted!.length, pattern: `[^${quote}]*`});
		} else if (amount) {
			pieces.push({start, end: start + amount[0].length, pattern: amount[1] ? `${NUMBER}${UNIT}?` : NUMBER});
		} else if (!isFixed(text) && !namesAmount.test(message.slice(start))) {
			const next = message[start + text.length];
			// A word may hold dots and colons, but does not end in the one that follows it.
			pieces.push({start, end: start + text.length, pattern: next === '.' || next === ':' ? `${WORD}\\b` : WORD});
		}
	}

	return pieces;
}

/** Where the last few words before a piece start. They reach past earlier pieces only where nothing fixed is between. */
function startOfLead(message: string, pieces: readonly Piece[], index: number): number {
	for (let place = index; place >= 0; place--) {
		const from = pieces[place - 1]?.end ?? 0;
		const words = [...message.slice(from, pieces[place]!.start).matchAll(/\p{L}[\p{L}\d_]*/gu)];
		if (words.length > 0) {
			return from + words.slice(-LEAD_WORDS)[0]!.index;
		}
	}

	return 0;
}

/** The lead as a regex, or all of the message up to the piece where the lead also fits an earlier place. */
function regexBefore(message: string, pieces: readonly Piece[], index: number): string {
	const piece = pieces[index]!;
	const regexFrom = (start: number): string => {
		let regex = start === 0 && !/^\p{L}/u.test(message.slice(0, pieces[0]!.start)) ? '^' : '';
		let at = start;
		for (const earlier of pieces.slice(0, index).filter(other => other.start >= start)) {
			regex += escaped(message.slice(at, earlier.start)) + earlier.pattern;
			at = earlier.end;
		}

		return regex + escaped(message.slice(at, piece.start));
	};

	const short = regexFrom(startOfLead(message, pieces, index));
	const found = new RegExp(`${short}(?=${piece.pattern})`).exec(message);
	return found && found.index + found[0].length === piece.start ? short : regexFrom(0);
}

function escaped(text: string): string {
	return escapeRegex(text).replace(/ {2,}/g, ' +');
}
