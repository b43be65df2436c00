import type {Operator} from './parse.ts';
import type {Pattern} from './patterns.ts';

/** What the terms of one query share while it is compiled. */
export type QueryContext = {
	/** What `-15m` and `today` count from. */
	readonly now: number;
	fail(at: number, reason: string): never;
	regex(source: string, at: number): Pattern;
};

export const orders: Partial<Record<Operator, (a: number, b: number) => boolean>> = {
	'>': (a, b) => a > b,
	'>=': (a, b) => a >= b,
	'<': (a, b) => a < b,
	'<=': (a, b) => a <= b,
};

/** Clears the entries of `mask` whose numbers do not compare so with the bound. NaN compares with nothing. */
export function keepWhere(numbers: Float64Array, operator: Operator, bound: number, mask: Uint8Array): void {
	const below = Number(operator.startsWith('<'));
	const above = Number(operator.startsWith('>'));
	const equal = Number(operator.endsWith('='));
	for (let row = 0; row < mask.length; row++) {
		const number = numbers[row]!;
		// Without a branch, since the processor cannot foresee which rows match.
		mask[row]! &= (below & +(number < bound)) | (above & +(number > bound)) | (equal & +(number === bound));
	}
}
