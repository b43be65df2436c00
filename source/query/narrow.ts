import {decodeText} from '../formats/text.ts';
import type {Batch} from '../records/batch.ts';
import {OPAQUE} from '../records/rows.ts';
import {textFinder, unusualFinder} from './finder.ts';
import type {Pattern} from './patterns.ts';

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
	return byRow((batch, index) => matchesText(pattern, batch, index));
}

/**
 * Keeps the rows that may hold the text, by one search over the batch's bytes. For ASCII text that is the whole answer,
 * except in rows that are opaque, which `confirm` decides.
 */
export function byBytes(text: string, ignoreCase: boolean, confirm?: Pattern): Narrow {
	const ascii = /^[ -~]*$/.test(text);
	const find = ascii ? textFinder(text, ignoreCase) : unusualFinder;
	const length = ascii ? text.length : 1;
	return (batch, mask) => {
		const {start, end, flags} = batch.rows;
		const bytes = batch.bytes.subarray(0, end[batch.count - 1]);
		let matchStart = -1;
		for (let index = 0; index < batch.count; index++) {
			if (mask[index] === 0) {
				continue;
			}

			if (matchStart < start[index]!) {
				matchStart = find(bytes, start[index]!);
				matchStart = matchStart < 0 ? bytes.length + 1 : matchStart;
			}

			const found = matchStart + length <= end[index]!;
			const unsure = (flags[index]! & OPAQUE) !== 0 || (found && !ascii);
			mask[index] = Number(unsure ? !confirm || matchesText(confirm, batch, index) : found);
		}
	};
}

function matchesText(pattern: Pattern, batch: Batch, index: number): boolean {
	const {start, end, flags} = batch.rows;
	if ((flags[index]! & OPAQUE) === 0) {
		const text = decodeText(batch.bytes, start[index]!, end[index]!);
		return pattern.test(text.includes('\r') ? text.replace(/\r+$/gm, '').replace(/\n$/, '') : text.replace(/\n$/, ''));
	}

	const {raw, message, body, fields} = batch.record(index);
	return [raw, message, ...body, ...Object.values(fields)].some(text => pattern.test(text));
}
