import type {Batch} from '../records/batch.ts';
import {endOfRows} from '../records/columns/reader.ts';
import {OPAQUE} from '../records/rows.ts';
import {type ByteSearch, textFinder} from '../spans/search.ts';
import {literalPattern, type Pattern} from './patterns.ts';
import {longestWordOf, unusualFinder} from './search/finder.ts';
import {matchesRow, spellsOutWords} from './search/rows.ts';

/** Clears the entries of `mask` whose rows do not match, and looks at no row that is cleared already. */
export type Narrow = (batch: Batch, mask: Uint8Array) => void;

export function byRow(test: (batch: Batch, index: number) => boolean): Narrow {
	return (batch, mask) => {
		for (let index = 0; index < batch.count; index++) {
			if (mask[index] !== 0 && !test(batch, index)) {
				mask[index] = 0;
			}
		}
	};
}

export function allOf(parts: readonly Narrow[]): Narrow {
	return (batch, mask) => {
		for (const part of parts) {
			if (mask.includes(1)) {
				part(batch, mask);
			}
		}
	};
}

export function noneOf(parts: readonly Narrow[]): Narrow {
	return (batch, mask) => {
		for (const part of parts) {
			const matched = mask.slice();
			part(batch, matched);
			for (let index = 0; index < batch.count; index++) {
				mask[index]! ^= matched[index]!;
			}
		}
	};
}

export function anyOf(parts: readonly Narrow[]): Narrow {
	return parts.length === 1 ? parts[0]! : noneOf([noneOf(parts)]);
}

/** Keeps the rows whose text the pattern finds something in. */
export function byPattern(pattern: Pattern): Narrow {
	const exact = byRow((batch, index) => matchesRow(pattern, batch, index));
	const {literals} = pattern;
	return literals ? allOf([anyOf(literals.map(text => mayHold(text, true))), exact]) : exact;
}

/** Keeps the rows that hold the text. For ASCII one search over the bytes decides, except in rows that are opaque. */
export function byBytes(text: string, ignoreCase: boolean, pattern: Pattern = literalPattern(text)): Narrow {
	const isAscii = /^[ -~]*$/.test(text);
	const candidates = isAscii ? mayHold(text, ignoreCase) : bySearch(unusualFinder, 1);
	return (batch, mask) => {
		candidates(batch, mask);
		const {flags} = batch.rows;
		for (let index = mask.indexOf(1); index >= 0 && index < batch.count; index++) {
			if (mask[index] !== 0 && (!isAscii || (flags[index]! & OPAQUE) !== 0)) {
				mask[index] = Number(matchesRow(pattern, batch, index));
			}
		}
	};
}

/** Keeps the rows whose bytes hold this ASCII text, and the opaque rows that may hold it once they are decoded. */
export function mayHold(text: string, ignoreCase: boolean): Narrow {
	return bySearch(textFinder(text, ignoreCase), text.length, textFinder(longestWordOf(text), ignoreCase));
}

/** Keeps the rows in which `find` finds `length` bytes. An opaque row stays, unless it would have to hold a word. */
function bySearch(find: ByteSearch, length: number, findWord?: ByteSearch): Narrow {
	return (batch, mask) => {
		const {bytes, count} = batch;
		const {start, end, flags} = batch.rows;
		const last = endOfRows(batch);
		// Each search runs on past its row, and its result then serves all the rows up to the next match.
		let nextMatch = -1;
		let nextWord = -1;
		for (let index = 0; index < count; index++) {
			if (mask[index] === 0) {
				continue;
			}

			if ((flags[index]! & OPAQUE) === 0) {
				if (nextMatch < start[index]!) {
					nextMatch = placeOrEnd(find, bytes, start[index]!, last);
				}

				mask[index] = nextMatch + length <= end[index]! ? 1 : 0;
			} else if (findWord && spellsOutWords(batch, index)) {
				if (nextWord < start[index]!) {
					nextWord = placeOrEnd(findWord, bytes, start[index]!, last);
				}

				mask[index] = nextWord < end[index]! ? 1 : 0;
			}
		}
	};
}

function placeOrEnd(find: ByteSearch, bytes: Buffer, from: number, to: number): number {
	const place = find(bytes, from, to);
	return place < 0 ? to + 1 : place;
}
