import {cleanLine} from '../../support/clean.ts';
import {excerpt} from '../message.ts';

export type Labels = Readonly<Record<string, string>>;

/** The value of every label in the series that takes what lies past the limit. */
export const OVERFLOW = '(other)';
const VALUE_LIMIT = 200;

/** Log text as a label's value: one short line, without secrets. The library escapes quotes and backslashes. */
export function labelValue(text: string): string {
	return cleanLine(excerpt(Buffer.from(text).toString(), VALUE_LIMIT));
}

/** The label sets of one metric, up to a limit. */
export class BoundedLabels {
	readonly overflow: Labels;
	readonly #names: readonly string[];
	readonly #limit: number;
	readonly #known = new Map<string, Labels>();

	constructor(names: readonly string[], limit: number) {
		this.#names = names;
		this.#limit = limit;
		this.overflow = Object.fromEntries(names.map(name => [name, OVERFLOW]));
	}

	/** `values` go with the names. New ones past the limit give `overflow`. */
	get(values: readonly string[]): Labels {
		const key = keyOf(values);
		const known = this.#known.get(key);
		if (known || this.#known.size >= this.#limit) {
			return known ?? this.overflow;
		}

		const labels = Object.fromEntries(this.#names.map((name, index) => [name, labelValue(values[index]!)]));
		this.#known.set(Buffer.from(key).toString(), labels);
		return labels;
	}

	/** Frees a place. */
	delete(values: readonly string[]): void {
		this.#known.delete(keyOf(values));
	}
}

function keyOf(values: readonly string[]): string {
	// One more than a label keeps, so that a value that is cut differs from one that just fits.
	return values.map(value => value.slice(0, VALUE_LIMIT + 1).replaceAll('\0', '\\x00')).join('\0');
}
